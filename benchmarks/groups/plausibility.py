"""How well the checks name slips in real areas, and how quiet they are in an area that did not set the ranges."""

from pathlib import Path

from benchmarks.slips import material_slips
from benchmarks.studies import REAL_CASES
from benchmarks.usual_ranges import held_out_findings, observations

_LEAST_SHARE_NAMED = {"with the year before": 0.95, "without the year before": 0.85}
_FEWEST_SLIPS = 200
_REAL_YEARS, _MOST_FINDINGS_A_YEAR = 20, 2


def measure(_: Path) -> None:
    """Prints each figure, and stops with an error if one misses its limit."""
    if not REAL_CASES.is_dir():
        print("The checks were not measured: the real cases are not beside the checkout.")
        return
    real = REAL_CASES / "real"
    for name, slips in material_slips(real, draws=1500, seed=1).items():
        share = slips["is_named"].mean()
        print(f"Slips that move 2% of revenue, {name}: {share:.1%} of {len(slips)} are named.")
        if len(slips) <= _FEWEST_SLIPS or share < _LEAST_SHARE_NAMED[name]:
            raise SystemExit(f"At least {_LEAST_SHARE_NAMED[name]:.0%} of over {_FEWEST_SLIPS} must be.")
    cells = observations([real, REAL_CASES / "profile-classes"])
    findings_a_year = len(list(held_out_findings(cells, [real]))) / _REAL_YEARS
    print(f"A clean year of an area that was left out of the ranges draws {findings_a_year:.2f} findings.")
    if findings_a_year > _MOST_FINDINGS_A_YEAR:
        raise SystemExit(f"It may draw at most {_MOST_FINDINGS_A_YEAR}.")
