"""How one table of readings was understood, and what it holds. `cdcm inspect` and the run's report both show this."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field

import pyarrow as pa

# The column that holds the sum of each quantity.
TOTALS = {"AI": "import_kwh", "AE": "export_kwh", "RI": "reactive_import_kvarh", "RE": "reactive_export_kvarh"}
SUMMARY_TYPES = {
    "shape": pa.string(),
    "column_roles": pa.string(),
    "units": pa.string(),
    "clock": pa.string(),
    "series_count": pa.int64(),
    "series_names": pa.string(),
    "first_date": pa.string(),
    "last_date": pa.string(),
    "readings": pa.int64(),
    "estimated_readings": pa.int64(),
    **dict.fromkeys(TOTALS.values(), pa.float64()),
    "notes": pa.string(),
}
_SERIES_NAMED = 5


@dataclass(frozen=True)
class Description:
    shape: str
    clock: str
    # Pairs of a column's name and its role.
    roles: list[tuple[str, str]] = field(default_factory=list)


@dataclass
class Contents:
    """What a table holds, before any reading is replaced by a later one. Amounts are millionths of a kWh."""

    series: set[str] = field(default_factory=set)
    # The first and last date of each block.
    dates: set[str] = field(default_factory=set)
    amounts: Counter[str] = field(default_factory=Counter)
    readings: int = 0
    estimated_readings: int = 0

    def add(self, other: "Contents") -> None:
        self.series |= other.series
        self.dates |= other.dates
        self.amounts.update(other.amounts)
        self.readings += other.readings
        self.estimated_readings += other.estimated_readings


def summary_of(
    description: Description, contents: Contents, units: Iterable[str], notes: Iterable[str]
) -> dict[str, object]:
    """A table's summary, with a value for each of SUMMARY_TYPES."""
    series = sorted(contents.series)
    unnamed = len(series) - _SERIES_NAMED
    return {
        "shape": description.shape,
        "column_roles": "\n".join(f"{name}: {role}" for name, role in description.roles),
        "units": ", ".join(sorted(units)),
        "clock": description.clock,
        "series_count": len(series),
        "series_names": ", ".join(series[:_SERIES_NAMED]) + f" and {unnamed:,} more" * (unnamed > 0),
        "first_date": min(contents.dates, default=None),
        "last_date": max(contents.dates, default=None),
        "readings": contents.readings,
        "estimated_readings": contents.estimated_readings,
        **{name: contents.amounts[code] / 1e6 if code in contents.amounts else None for code, name in TOTALS.items()},
        "notes": "; ".join(sorted(notes)),
    }


def summary_lines(row: dict[str, object]) -> list[tuple[str, str]]:
    """A summary as labelled lines of text, for a person to read. A line with nothing to say is left out."""
    totals = {
        "Active import": ("import_kwh", "kWh"),
        "Active export": ("export_kwh", "kWh"),
        "Reactive import": ("reactive_import_kvarh", "kVArh"),
        "Reactive export": ("reactive_export_kvarh", "kVArh"),
    }
    lines = {
        "Shape": row["shape"],
        "Columns": row["column_roles"],
        "Unit": row["units"],
        "Clock": row["clock"],
        "Series": row["series_names"],
        "Dates": row["first_date"] and f"{row['first_date']} to {row['last_date']}",
        "Readings": f"{row['readings']:,}, of which {row['estimated_readings']:,} are estimated",
        **{label: f"{row[name]:,.3f} {unit}" for label, (name, unit) in totals.items() if row[name] is not None},
        "Assumed": row["assumed"],
        "Notes": row["notes"],
    }
    return [(label, str(text)) for label, text in lines.items() if text]
