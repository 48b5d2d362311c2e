"""How well the checks catch ordinary slips in real areas, each of which is left out of the ranges in turn."""

from pathlib import Path

import pandas as pd

from benchmarks.ordinary_slips import TRANSPOSED, material_ordinary_slips
from benchmarks.studies import REAL_CASES
from benchmarks.usual_ranges import leaving_out, observations
from cdcm_pipeline.method.calculate import calculate_with_warnings
from cdcm_pipeline.study.folders import find_years

_SHAPES_AN_AREA, _TRANSPOSITIONS_AN_AREA = 40, 40
_LEAST_SHARES = {"Slips of shape": 0.95, "Transposed digits": 0.9}
_MOST_FINDINGS_A_YEAR = 4


def measure(_: Path) -> None:
    """Prints each figure, and stops with an error if one misses its limit."""
    if not REAL_CASES.is_dir():
        print("The checks were not measured: the real cases are not beside the checkout.")
        return
    studies = [REAL_CASES / "real", REAL_CASES / "profile-classes"]
    cells, parts, counts = observations(studies), [], []
    for area in cells["area"].unique():
        years = [year for study in studies for year in find_years(study, area)]
        with leaving_out(cells, area):
            parts.append(material_ordinary_slips(years, _SHAPES_AN_AREA, _TRANSPOSITIONS_AN_AREA, seed=area))
            for study in studies:
                clean = calculate_with_warnings(own := find_years(study, area)).slips
                counts += [(each.year, sum(slip.year == each.year for slip in clean)) for each in own]
    found, findings = pd.concat(parts), pd.DataFrame(counts, columns=["year", "findings"])
    by_year = findings.groupby("year")["findings"].mean()
    print(f"A clean year draws {by_year.mean():.2f} findings. By year: {by_year.to_dict()}")
    is_transposed, has_missed = found["description"] == TRANSPOSED, by_year.mean() > _MOST_FINDINGS_A_YEAR
    for name, slips in zip(_LEAST_SHARES, (found[~is_transposed], found[is_transposed]), strict=True):
        print(f"{name} that move 1% of revenue: of {len(slips)}, {slips['is_named'].sum()} draw a finding,", end=" ")
        print(f"and {slips['is_shown'].sum()} ({slips['is_shown'].mean():.1%}) do or are among the largest changes.")
        has_missed |= slips["is_shown"].mean() < _LEAST_SHARES[name]
    print(
        "Missed:",
        found.loc[~found["is_shown"], ["year", "file", "description", "size"]].to_string(index=False),
        sep="\n",
    )
    if has_missed:
        raise SystemExit("A figure misses its limit.")
