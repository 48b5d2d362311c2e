"""Reads any distributor's schedule of charges workbook."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import cached_property

import pandas as pd

from cdcm_pipeline.files.cells import number_of, plain
from cdcm_pipeline.files.llfc_lists import llfc_table, misspelt_headings
from cdcm_pipeline.files.schedule_rates import FIRST_RATE_COLUMN, ScheduleRates
from cdcm_pipeline.files.sheets import Sheet, tariff_rows
from cdcm_pipeline.formats.schedule.read_ehv import EhvSites, read_ehv_sites
from cdcm_pipeline.formats.schedule.read_time_bands import (
    read_super_red_periods,
    read_time_bands,
    stray_marks,
    template_periods,
)
from cdcm_pipeline.problems import InputError, Problem, counted, refusal
from cdcm_pipeline.rules.facts import rule_table
from cdcm_pipeline.rules.tariffs import tariff_names
from cdcm_pipeline.rules.years import rules_in_force
from data_contracts.batch import Batch
from data_contracts.inputs.sites import codes_have_one_tariff

ADDERS = {
    "supplier_of_last_resort": "supplieroflast",
    "excess_supplier_of_last_resort": "excesssupplier",
    "bad_debt": "eligiblebad",
}
_ANNEX_2 = r"annex ?2(?!\d| ?[ab]\b)"
_DISTRIBUTORS = re.compile(
    r"western power|national grid|northern powergrid|electricity north west|\bsp (distribution|manweb|energy)"
    r"|scottish (hydro|(and|&) southern)|southern electric|(eastern|london|uk) power networks",
    re.IGNORECASE,
)


class Schedule(ScheduleRates):
    """A published schedule. Reading one of its tables may raise InputError, and the others can still be read."""

    @cached_property
    def time_bands(self) -> pd.DataFrame:
        return read_time_bands(self._annex_1, self._rules_year)

    @property
    def time_band_warnings(self) -> list[Problem]:
        return stray_marks(self._annex_1)

    @cached_property
    def llfcs(self) -> pd.DataFrame:
        """Annex 1's `llfc, tariff, closed, row`. Annex 4 has billing identifiers instead."""
        return llfc_table(self._annex_1)

    @property
    def llfc_heading_warnings(self) -> list[Problem]:
        return misspelt_headings(self._annex_1)

    @property
    def shared_llfc_warnings(self) -> list[Problem]:
        rows = self.llfcs.assign(scenario=0, measurement_class=None)
        return [
            Problem(each.message, "warning", file=self._annex_1.name, row=int(rows["row"].iloc[each.index or 0]))
            for each in codes_have_one_tariff(rows, Batch.of_one({}))
        ]

    @cached_property
    def adders(self) -> pd.DataFrame:
        """Annex 7's unrounded p/MPAN/day, which the fixed charges already include."""
        annex = self._sheet(r"annex ?7(?!\d)")
        if annex is None:
            raise refusal("There is no sheet Annex 7, so the adders are not known.", self.file)
        problems: list[Problem] = []
        heading = annex.find_row("tariffname") or 0
        headings = [plain(annex.text(heading, column)) for column in range(12)]
        columns = {
            name: next((at for at, text in enumerate(headings) if text.startswith(start)), None)
            for name, start in ADDERS.items()
        }
        if columns["supplier_of_last_resort"] is None or columns["bad_debt"] is None:
            problems.append(
                annex.problem("The headings of the adders are not here. Restore them.", heading, FIRST_RATE_COLUMN)
            )
        rows = [
            {"tariff": tariff}
            | {name: (column and annex.number(row, column, problems)) or 0.0 for name, column in columns.items()}
            for row, tariff in tariff_rows(annex, problems)
        ]
        if problems:
            raise InputError(problems)
        return pd.DataFrame(rows, columns=["tariff", *ADDERS])

    @property
    def has_annex_2(self) -> bool:
        return self._sheet_name(_ANNEX_2) is not None

    @cached_property
    def _annex_2(self) -> Sheet:
        annex = self._sheet(_ANNEX_2)
        if annex is None:
            raise refusal("There is no sheet Annex 2, so this has no EHV tariffs. Give a schedule that has.", self.file)
        return annex

    @cached_property
    def ehv_sites(self) -> EhvSites:
        return read_ehv_sites(self._annex_2)

    @cached_property
    def super_red_periods(self) -> pd.DataFrame:
        return read_super_red_periods(self._annex_2)

    @property
    def super_red_warnings(self) -> list[Problem]:
        """Warnings of super-red periods left over from the template. Raises InputError if none can be read."""
        return template_periods(self.super_red_periods)

    @property
    def is_a_distributors_own(self) -> bool:
        """Whether a distributor published this. An independent network's copy often has the wrong super-red periods."""
        return bool(_DISTRIBUTORS.search(f"{self.company} {self._annex_1.text(1, 0)}"))

    def warnings(self) -> list[Problem]:
        """The faults that real schedules have, and that do not stop their tariffs being read."""
        year = self._rules_year
        offered = set(self.tariffs["tariff"])
        warnings = [*self.rounding_warnings, *self.llfc_heading_warnings, *self.time_band_warnings]
        if self.year:
            warnings += self._stale_boundaries(year)
        if missing := [name for name in tariff_names(year) if name not in offered]:
            listed = "; ".join(missing[:8]) + ("; …" if len(missing) > 8 else "")
            warnings.append(
                Problem(f"{counted(len(missing), 'tariff')} missing or blank: {listed}.", "warning", file=self.file)
            )
        if self.year and (unexpected := sorted(offered - set(tariff_names(year)))):
            message = f"{'; '.join(unexpected[:8])}: not among the tariffs of {year}. Check the names, and the year."
            warnings.append(Problem(message, "warning", file=self.file))
        try:
            self.time_bands  # noqa: B018
        except InputError as error:
            warnings += [
                replace(each, message=f"The time bands are broken. {each.message}", severity="warning")
                for each in error.problems
            ]
        return warnings

    def _stale_boundaries(self, year: str) -> Iterator[Problem]:
        sheet = self._sheet("residual")
        if sheet is None:
            return
        in_force = rules_in_force(year)["band_boundary_set"].value
        tops = {row["top"] for row in rule_table("band_boundaries").rows if row["band_boundary_set"] == in_force}
        for row in range(4, min(len(sheet.rows), 30)):
            # The older form gives a band as text, such as `80 to 150`.
            older = re.fullmatch(r"[\d,]+ to ([\d,]+)", sheet.text(row, 1))
            with suppress(ValueError):
                top = number_of(older[1] if older else sheet.cell(row, 4))
                if top and top not in tops and (older or sheet.text(row, 1)[-1:] in ("1", "2", "3")):
                    message = f"The band boundary {top:,g} is stale: it is not one of those for {year}, which prevail."
                    yield sheet.problem(message, row, 1 if older else 4, "warning")
                    return
