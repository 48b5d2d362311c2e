"""Makes seeded slips in real studies, and measures how many of those that move money are named.

python -m benchmarks.slips STUDY [DRAWS] [SEED]
"""

import csv
import random
import re
import shutil
import sys
import tempfile
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from cdcm_pipeline.method.calculate import Calculation, calculate_with_warnings
from cdcm_pipeline.study.folders import Area, AreaYear, find_years

MATERIAL_SHARE = 0.02
_FACTORS = [factor**sign for factor in (10.0, 100.0, 1e3, 1e6) for sign in (1, -1)]
_CHANGES: list[float | str] = [*_FACTORS, "blank", "sign", "swap"]
_COLUMN_SHARE = 0.25
_YEARS_IN_A_PASS = 150


@dataclass(frozen=True)
class MadeSlip:
    year: AreaYear
    file: str
    description: str
    rows: list[list[str]]


def is_number(text: str) -> bool:
    try:
        return float(text) != 0
    except ValueError:
        return False


def files_in(folder: Path) -> dict[str, list[list[str]]]:
    paths = sorted(folder.glob("*.csv"))
    return {path.name: list(csv.reader(path.read_text(encoding="utf-8").splitlines())) for path in paths}


def number_cells(rows: list[list[str]]) -> list[tuple[int, int]]:
    return [(row, column) for row, texts in enumerate(rows) for column, text in enumerate(texts) if is_number(text)]


def made_slips(years: Sequence[AreaYear], draws: int, seed: int) -> Iterator[MadeSlip]:
    """Seeded slips. Half pick a file and then a cell; half pick among all cells, most of which are volumes."""
    chance = random.Random(seed)
    for draw in range(draws):
        year = chance.choice(years)
        files = files_in(year.area.years[year.year])
        cells = {name: number_cells(rows) for name, rows in files.items()}
        [file] = chance.choices(list(cells), [len(each) if draw % 2 else bool(each) for each in cells.values()])
        rows, (row, column), change = files[file], chance.choice(cells[file]), chance.choice(_CHANGES)
        others = sorted({place for _, place in cells[file]} - {column})
        other = chance.choice(others) if others else column
        is_whole_column = chance.random() < _COLUMN_SHARE
        for texts in rows[1:] if is_whole_column else [rows[row]]:
            if change == "swap":
                texts[column], texts[other] = texts[other], texts[column]
            elif is_number(texts[column]):
                factor = -1 if isinstance(change, str) else change
                texts[column] = "" if change == "blank" else repr(float(texts[column]) * factor)
        place = (
            "every row"
            if is_whole_column
            else "|".join(text for text in rows[row][:2] if text[:1].isalpha() or "kV" in text)
        )
        what = f"swapped with {rows[0][other]}" if change == "swap" else change
        yield MadeSlip(year, file, f"{place}, {rows[0][column]}: {what}", rows)


def copied(year: AreaYear, folder: Path, *, with_year_before: bool, slip: MadeSlip | None = None) -> AreaYear:
    for name, source in year.area.years.items():
        if name == year.year or (with_year_before and name < year.year):
            shutil.copytree(source, folder / name, copy_function=shutil.copyfile)
    if slip:
        with (folder / year.year / slip.file).open("w", encoding="utf-8", newline="") as file:
            csv.writer(file).writerows(slip.rows)
    return AreaYear(Area(folder.name, folder), year.year)


def _places(calculation: Calculation) -> dict[str, set[tuple[object, ...]]]:
    places: dict[str, set[tuple[object, ...]]] = {}
    slips = set(calculation.slips)
    for problem in calculation.problems:
        # A row goes by its name, since a slip may move the rows. One that the table lacks is named in the message.
        row = problem.row_name or problem.row or tuple(re.findall("'[^']+'", problem.message))
        places.setdefault(str(problem.area), set()).add((problem.file, row, problem.column, problem in slips))
    return places


def _sizes(calculation: Calculation, clean_areas: dict[str, str]) -> pd.Series:
    """The sum of the absolute changes in each rate's revenue at the clean volumes, as a share of the target."""
    rates = calculation.table("rates")[["area", "tariff", "component", "rate"]]
    clean = rates.merge(calculation.table("tariff_volumes")).merge(calculation.table("components"))
    clean = clean.merge(calculation.table("charging_years")).merge(calculation.table("revenue_targets"))
    both = rates.assign(clean_area=rates["area"].map(clean_areas)).merge(
        clean.rename(columns={"area": "clean_area", "rate": "clean_rate"})
    )
    gbp_per_unit = both["quantity"] * (both["days"] / 100).where(both["is_daily"], 10)
    shares = (both["rate"] - both["clean_rate"]).abs() * gbp_per_unit / both["target_revenue_gbp"]
    return shares.groupby(both["area"]).sum()


def outcomes(slips: Sequence[MadeSlip], *, with_year_before: bool) -> pd.DataFrame:
    """Each slip's size, which is missing if it was refused, and whether it drew a new finding in its own file."""
    rows = []
    for start in range(0, len(slips), _YEARS_IN_A_PASS):
        with tempfile.TemporaryDirectory() as scratch:
            part = {f"slip {number}": slip for number, slip in enumerate(slips[start : start + _YEARS_IN_A_PASS])}
            years = [
                *(
                    copied(year, Path(scratch, str(year)), with_year_before=with_year_before)
                    for year in {each.year for each in part.values()}
                ),
                *(
                    copied(slip.year, Path(scratch, name), with_year_before=with_year_before, slip=slip)
                    for name, slip in part.items()
                ),
            ]
            calculation = calculate_with_warnings(years)
            with calculation.workspace.db:
                places = _places(calculation)
                sizes = _sizes(calculation, {name: str(slip.year) for name, slip in part.items()})
        for name, slip in part.items():
            new = places.get(name, set()) - places.get(str(slip.year), set())
            own = [place for place in new if place[0] == f"{slip.year.year}/{slip.file}"]
            rows.append(
                (
                    slip,
                    str(slip.year),
                    slip.file,
                    slip.description,
                    sizes.get(name),
                    bool(own),
                    sum(bool(place[-1]) for place in new),
                )
            )
    return pd.DataFrame(rows, columns=["slip", "year", "file", "description", "size", "is_named", "findings"])


def material_slips(study: Path, draws: int, seed: int) -> dict[str, pd.DataFrame]:
    """The outcomes of the slips that move 2% of revenue. Slips that the contracts refuse are left out."""
    years = find_years(study)
    alone = outcomes(list(made_slips(years, draws, seed)), with_year_before=False)
    alone = alone[alone["size"] >= MATERIAL_SHARE]
    later = [slip for slip in alone["slip"] if slip.year.year > min(slip.year.area.years)]
    return {"without the year before": alone, "with the year before": outcomes(later, with_year_before=True)}


def main(study: str, draws: str = "1500", seed: str = "1") -> None:
    for name, found in material_slips(Path(study), int(draws), int(seed)).items():
        named = found[found["is_named"]]
        print(f"{name}: {len(named)} of {len(found)} named ({len(named) / len(found):.1%});", end=" ")
        print(f"{(named['findings'] <= 1).mean():.0%} of those by one finding alone. Missed:")
        print(found.loc[~found["is_named"], ["year", "file", "description", "size"]].to_string(index=False))


if __name__ == "__main__":
    main(*sys.argv[1:])
