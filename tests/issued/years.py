"""An area that is used year after year, in a folder that has `study` and `out`."""

from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from tests.billing.made_up import AGGREGATED, REGISTER, mpan, readings
from tests.support import call_cdcm, table, write

RATE = ["tariff", "component"]


def rates_in(tariffs):
    """The rates of a tariffs.csv, by tariff and component."""
    return (
        tariffs.drop(columns=["area", "year"], errors="ignore")
        .melt("tariff", var_name="component")
        .dropna()
        .set_index(RATE)["value"]
    )


def unlocked(path):
    path.chmod(0o644)
    return path


@dataclass
class Years:
    folder: Path

    @property
    def area(self):
        return self.folder / "study" / "north"

    def outputs(self, year):
        return self.folder / "out" / "north" / year

    def issue(self, year, label):
        return self.outputs(year) / "issued" / label

    def issued_rates(self, year, label):
        return rates_in(table(self.issue(year, label) / "tariffs.csv"))

    def cdcm(self, *arguments, expect=0):
        return call_cdcm(*arguments, expect=expect, cwd=self.folder)

    def add_customers(self):
        """A site with readings in the red band of a Monday, and a supplier's day, in June 2026."""
        write(self.area / "sites.csv", f"{REGISTER}Mill,2026-06-01,2026-06-01,LV Site Specific,1,100,{mpan(1)},yes,,\n")
        day = readings(1, "2026-06-01", "2026-06-01", 10.0)
        write(self.area / "settlement" / "day.csv", pd.concat([day, day.assign(quantity="RI")]).to_csv(index=False))
        write(self.folder / "data.csv", f"{AGGREGATED}ONE,2026-06-01,SF,001,,,1000,2000,3000,4000\n")

    def site_bills(self, *options, expect=0):
        return self.cdcm("bill", "sites", self.area, "--month", "2026-06", "--format", "csv", *options, expect=expect)

    def aggregated_bills(self, *options, expect=0):
        return self.cdcm("bill", "aggregated", self.area, "data.csv", "--format", "csv", *options, expect=expect)

    def status(self, *options):
        return self.cdcm("status", "study", "--format", "csv", *options).rows.set_index("year")
