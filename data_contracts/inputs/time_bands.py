from collections.abc import Iterator
from datetime import date, timedelta

import numpy as np
import pandas as pd
import pandera.pandas as pa

from cdcm_pipeline.rules.facts import rule_table
from cdcm_pipeline.rules.tariffs import user_type_names
from cdcm_pipeline.rules.years import latest_known_year
from data_contracts.batch import Batch, Finding
from data_contracts.contract import Contract, field
from data_contracts.row_rules import at_rows, by_year, every_row_of

SCHEMES = rule_table("scheme_bands").column("scheme")
DAYS = ["weekdays", "weekends"]
# Every date of a charging year that has a 29 February.
MONTH_DAYS = [f"{date(2023, 4, 1) + timedelta(offset):%m-%d}" for offset in range(366)]
CLOCK_TIMES = [f"{half_hour // 2:02d}:{half_hour % 2 * 30:02d}" for half_hour in range(49)]
_SCHEME_BANDS = [f"{row['scheme']}|{row['band']}" for row in rule_table("scheme_bands").rows]
_BANDS = rule_table("scheme_bands").column("band")
_YEAR_HOURS = 8760


class TimeBandHours(pa.DataFrameModel):
    """Hours a year in each time band. Each scheme is scaled to the length of the year."""

    scheme: str = field("Metered or unmetered supplies.", choices=SCHEMES)
    band: str = field("Red, amber or green; for unmetered, black, yellow or green.", choices=_BANDS)
    hours: float = field("Hours in the band.", unit="hours", gt=0)


class Spans(pa.DataFrameModel):
    days: str = field("Bank holidays are ordinary days.", noun="kind of day", choices=DAYS)
    from_date: str = field("First date, MM-DD.", kind="month_day")
    to_date: str = field("Last date, MM-DD. It may be earlier in the calendar year.", kind="month_day")
    start: str = field("UK clock time, on the half hour.", kind="clock_time")
    end: str = field("UK clock time, up to 24:00. The span stops just before it.", kind="clock_time")


class _Banded(pa.DataFrameModel):
    scheme: str = field("Metered or unmetered supplies.", choices=SCHEMES)
    band: str = field("Red, amber or green; for unmetered, black, yellow or green.", choices=_BANDS)


class TimeBands(Spans, _Banded):
    """When each time band applies. The hours are counted from it if they are not given."""


def _schemes_in(year: str) -> list[str]:
    return [scheme for scheme in SCHEMES if user_type_names(year, scheme=scheme)]


def bands_belong_to_their_scheme(rows: pd.DataFrame, batch: Batch) -> Iterator[Finding]:
    """Each scheme has its own three bands, and no others. The unmetered scheme is needed from 2013/14."""
    named = rows[rows["scheme"].isin(SCHEMES) & rows["band"].isin(_BANDS)]
    yield from at_rows(
        named[~(named["scheme"] + "|" + named["band"]).isin(_SCHEME_BANDS)],
        "band",
        "Found {band!r}, which is not a {scheme} band. Metered: red, amber, green. Unmetered: black, yellow, green.",
    )
    # A schedule of charges is checked without a year.
    for year, of_year in by_year(rows, batch) if "rules_year" in batch.scenarios else [(latest_known_year(), rows)]:
        needed = [pair for pair in _SCHEME_BANDS if pair.split("|")[0] in _schemes_in(year)]
        yield from every_row_of(of_year, ["scheme", "band"], needed)


def hours_make_a_year(rows: pd.DataFrame, _: Batch) -> Iterator[Finding]:
    """A scheme whose hours are over 1% from a year's is a warning."""
    totals = rows.groupby(["scenario", "scheme"], as_index=False).agg(hours=("hours", "sum"), bands=("hours", "count"))
    wrong = totals[((totals["hours"] / _YEAR_HOURS - 1).abs() > 0.01) & (totals["bands"] == 3)]
    for total in wrong.to_dict("records"):
        message = f"The {total['scheme']} hours sum to {total['hours']:g}, not a year. They are scaled: check them."
        yield Finding(total["scenario"], message, "warning", column="hours")


def span_mask(from_date: str, to_date: str, start: str, end: str) -> np.ndarray:
    """Which of the year's dates and half hours a span covers."""
    dates = np.array(MONTH_DAYS)
    after, before = dates >= from_date, dates <= to_date
    half_hours = np.arange(48)
    in_hours = (half_hours >= CLOCK_TIMES.index(start)) & (half_hours < CLOCK_TIMES.index(end))
    return np.outer(after & before if from_date <= to_date else after | before, in_hours)


def coverage_faults(spans: pd.DataFrame, subject: str) -> Iterator[tuple[int | None, str]]:
    """Each overlap, with the index of its row, and each gap, in spans that should cover the year once."""
    records = list(zip(spans.index, spans.to_dict("records"), strict=True))
    for days in DAYS:
        covered = np.zeros((len(MONTH_DAYS), 48), dtype=bool)
        for index, span in records:
            if span["days"] == days:
                mask = span_mask(span["from_date"], span["to_date"], span["start"], span["end"])
                if (mask & covered).any():
                    yield index, f"The {subject} overlap on {days}, {_first_stretch(mask & covered)}. Shorten a span."
                covered |= mask
        if not covered.all():
            yield None, f"The {subject} leave a gap on {days}, {_first_stretch(~covered)}. Cover every half hour."


def _first_stretch(mask: np.ndarray) -> str:
    day, start = np.argwhere(mask)[0]
    end = start + np.argmin(np.append(mask[day, start:], False))
    return f"{CLOCK_TIMES[start]} to {CLOCK_TIMES[end]}, first on {MONTH_DAYS[day]}"


def spans_cover_the_year_once(rows: pd.DataFrame, _: Batch) -> Iterator[Finding]:
    """The spans (of each scheme, if there are two) cover every half hour exactly once."""
    yield from at_rows(
        rows[rows["start"] >= rows["end"]],
        "end",
        "Found {end}, which is not after the start, {start}. Write midnight as 24:00, and split a span that passes it.",
    )
    schemes = rows["scheme"] if "scheme" in rows else pd.Series("", index=rows.index)
    is_readable = (
        rows["days"].isin(DAYS) & (rows["start"] < rows["end"]) & rows[["from_date", "to_date"]].notna().all(axis=1)
    )
    for _group, spans in rows.groupby([rows["scenario"], schemes]):
        if is_readable[spans.index].all():
            subject = f"{schemes[spans.index[0]]} time bands".strip()
            for index, message in coverage_faults(spans, subject):
                yield Finding(int(spans["scenario"].iloc[0]), message, column="start", index=index)


CONTRACTS = [
    Contract(
        "time_band_hours",
        TimeBandHours,
        key=("scheme", "band"),
        rules=(bands_belong_to_their_scheme, hours_make_a_year),
        required=True,
        inherited_within=_schemes_in,
        derived_by="counted_band_hours",
    ),
    Contract(
        "time_bands",
        TimeBands,
        rules=(bands_belong_to_their_scheme, spans_cover_the_year_once),
        inherited_within=_schemes_in,
    ),
]
