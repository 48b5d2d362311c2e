"""The result, the years worth showing, the commentary and the warnings."""

import re
from dataclasses import dataclass
from typing import Any

import pandas as pd

from cdcm_pipeline.engine.workspace import Workspace
from cdcm_pipeline.method.plausibility.findings import accepted_findings
from cdcm_pipeline.publish.presentation.wording import pounds, printed_year, span_of, without_code_names
from cdcm_pipeline.publish.review_pack.tables import ReviewPack, basis_of, review_pack, warnings_of
from cdcm_pipeline.rules.tariffs import ALL_THE_WAY, UNBANDED, tariff_names

# Of a user type's residual bands, the second stands for them all.
_HEADLINE_TARIFFS = [
    name for band in (UNBANDED, "Band 2") for name in tariff_names(is_headline=True, boundary=ALL_THE_WAY, band=band)
]
_HEADLINES = 4
_YEARS_ON_A_PAGE = 6
_LINE_BREAK_IN_SENTENCE = re.compile(r"(?<=[\w,])\n(?=[a-z]{2})")
_ACCEPTED = " Accepted: "

NO_FORECAST = "No forecast was given, so no later year is shown."


@dataclass(frozen=True)
class Summary:
    pack: ReviewPack
    has_forecast: bool
    # With no forecast the later years only hold this year's inputs, so they are left out.
    years: list[str]
    revenue: dict[Any, Any]
    headlines: list[dict[Any, Any]]
    commentary: pd.DataFrame
    own_commentary: str
    warnings: list[str]
    accepted: list[str]

    @property
    def year(self) -> str:
        return self.pack.identity.year

    @property
    def year_before(self) -> str | None:
        return max((each for each in self.years if each < self.year), default=None)

    @property
    def about_year_before(self) -> str:
        """A sentence on where last year's tariffs come from. Empty if there is no earlier year."""
        if not (year := self.year_before):
            return ""
        text = f"The tariffs for {printed_year(year)} are {basis_of(self.pack.records, year)}."
        return text if self.pack.has_inputs(year) else f"{text} There is no bridge without last year's inputs."

    @property
    def years_with_inputs(self) -> list[str]:
        return list(filter(self.pack.has_inputs, self.years))

    @property
    def printed_years_with_inputs(self) -> list[str]:
        return self.years_with_inputs[-_YEARS_ON_A_PAGE:]

    @property
    def printed_years(self) -> list[str]:
        """The latest years, as many as fit across a page."""
        return self.years[-_YEARS_ON_A_PAGE:]

    @property
    def result(self) -> str:
        raised, target = (pounds(self.revenue[name] / 1e6, 1) for name in ("tariff_revenue_gbp", "target_revenue_gbp"))
        text = (
            f"The tariffs for {printed_year(self.year)} raise {raised} million, against a target of {target} million."
        )
        if raised != target and not self.missed_target:
            text += " The difference comes from rounding."
        if adjustments := self.revenue["adjustments_gbp"]:
            text += (
                f" One-off adjustments then {'add' if adjustments > 0 else 'take off'} {pounds(abs(adjustments), 0)}."
            )
        return text

    @property
    def about_bills(self) -> str:
        text = "Each bill is for the same customer in every year, so only prices move."
        if tariff_names(self.years[0]) == tariff_names(self.year):
            return text
        return f"{text} Before a tariff existed, its customer is billed on any that it replaced."

    @property
    def missed_target(self) -> list[str]:
        """The sentence that says that this year's tariffs miss their target, if they do."""
        rows = self.commentary
        return list(rows.loc[(rows["year"] == self.year) & (rows["position"] == 1), "sentence"])

    @property
    def movements(self) -> list[str]:
        """The sentences on how this year's target and bills moved, the most money first."""
        rows = self.commentary
        return list(rows.loc[(rows["year"] == self.year) & rows["topic"].isin(["Target", "Bills"]), "sentence"])

    @property
    def method_notes(self) -> list[str]:
        """The sentences on this year's asset scaling, floors, merged bands and changes of rule."""
        said = {*self.missed_target, *self.movements}
        return [
            each for each in self.commentary.loc[self.commentary["year"] == self.year, "sentence"] if each not in said
        ]

    def notes_on(self, years: list[str]) -> list[tuple[str, list[str]]]:
        """The commentary on other years, with only each one's largest bill movement. What lasts is said once."""
        rows = self.commentary[self.commentary["year"].isin(years)]
        rows = rows[(rows["topic"] != "Bills") | ~rows.duplicated(["year", "topic"])]
        spells: list[tuple[list[str], str]] = []
        for year, sentence in zip(rows["year"], rows["sentence"], strict=True):
            before = self.years[: self.years.index(year)][-1:]
            if lasting := [spell for spell, text in spells if text == sentence and spell[-1:] == before]:
                lasting[0].append(year)
            else:
                spells.append(([year], sentence))
        notes: dict[str, list[str]] = {}
        for spell, sentence in sorted(spells, key=lambda each: (each[0][-1], len(each[0]))):
            notes.setdefault(span_of(spell), []).append(sentence)
        return list(notes.items())

    def bill_totals(self) -> pd.DataFrame:
        """The typical bills, with a row for each tariff and unit, and a column for each year."""
        bills = self.pack.typical_bills
        totals = bills.pivot(index=["tariff", "bill_unit"], columns="year", values="total")
        order = pd.MultiIndex.from_frame(bills[["tariff", "bill_unit"]].drop_duplicates())
        return totals.reindex(index=order, columns=self.years)


def summary_of(workspace: Workspace) -> Summary:
    return workspace.once(_gather)


def _gather(workspace: Workspace) -> Summary:
    pack = review_pack(workspace)
    year, bills = pack.identity.year, pack.typical_bills
    has_forecast = workspace.batch.has_rows("forecast")
    in_pounds = bills[(bills["year"] == year) & (bills["bill_unit"] != "p/kWh")]
    usual = in_pounds[in_pounds["tariff"].isin(_HEADLINE_TARIFFS)]
    # The reason for an acceptance is the analyst's own text.
    accepted = (line.partition(_ACCEPTED) for line in accepted_findings(workspace))
    return Summary(
        pack=pack,
        has_forecast=has_forecast,
        years=[each for each in pack.years if has_forecast or each <= year],
        revenue=workspace.table("revenue_reconciliation").iloc[0].to_dict(),
        headlines=(usual if len(usual) else in_pounds).head(_HEADLINES).to_dict("records"),
        commentary=workspace.table("review_commentary"),
        own_commentary=_LINE_BREAK_IN_SENTENCE.sub(" ", "".join(workspace.table("analyst_commentary")["text"])),
        warnings=[without_code_names(each.line) for each in warnings_of(workspace)],
        accepted=[without_code_names(finding) + mark + reason for finding, mark, reason in accepted],
    )
