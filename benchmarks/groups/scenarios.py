"""What-ifs and random draws."""

from functools import partial
from pathlib import Path

from benchmarks.measure import ONE_TARIFFS, cdcm, compare
from benchmarks.studies import REAL_CASES, plain_year


def measure(root: Path) -> None:
    year = plain_year(root, "plain")
    one = cdcm("tariffs", year)
    for number, target in ((1000, "5"), (10_000, "10 (aim)")):
        rows = (
            f"s{each},parameters,rate_of_return,value,set,{0.03 + 0.02 * each / number}\n" for each in range(number)
        )
        (root / "what.csv").write_text("scenario,file,row,column,change,value\n" + "".join(rows), encoding="ascii")
        what_ifs = cdcm("tariffs", year, "--scenarios", root / "what.csv", "--format", "csv")
        compare(f"{number:,} scenarios", what_ifs, ONE_TARIFFS, one, target, 3)
        if number == 1000 and REAL_CASES.is_dir():
            years = (REAL_CASES / "real" / "wpd-westm" / name for name in ("2021-22", "2022-23"))
            inputs = cdcm("compare", *years, "--inputs", "--format", "csv")
            compare("`compare --inputs` on two real years", inputs, "1,000 scenarios", what_ifs, "1 (aim)", 3)
    draws = partial(cdcm, "simulate", year, "--ranges", root / "example" / "ranges.csv", "--draws")
    compare("10,000 draws", draws(10_000), ONE_TARIFFS, one, "6", 3)
