"""How well the checks name slips of units, signs and columns in real areas."""

from pathlib import Path

from benchmarks.slips import material_slips
from benchmarks.studies import REAL_CASES

_LEAST_SHARE_NAMED = {"with the year before": 0.95, "without the year before": 0.85}
_FEWEST_SLIPS = 200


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
