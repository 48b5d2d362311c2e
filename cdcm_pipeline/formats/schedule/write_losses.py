"""Writes Annex 5: the time periods of the line loss factors, then the generic factors and each site's."""

import pandas as pd

from cdcm_pipeline.engine.workspace import Workspace
from cdcm_pipeline.files.workbook_writing import HEADING, WRAPPED, Book
from cdcm_pipeline.formats.schedule.layout import (
    CLOCK_NOTE,
    FIRST_BAND_ROW,
    SUBHEADING,
    Column,
    SchedulePage,
    code_column,
)
from cdcm_pipeline.formats.schedule.write_time_bands import band_rows
from cdcm_pipeline.study.identity import Identity
from data_contracts.inputs.time_bands import span_mask

ANNEX_5 = "Annex 5 LLFs"
LOSS_TABLES = ("loss_factors", "loss_slots_used", "loss_sites", "loss_llfcs")

# The billing system Chellow rejects a voltage that is not in words that it knows.
_VOLTAGES = {"LV": "Low-voltage network", "HV": "High-voltage network", "EHV": "EHV connected"}
_APPROVED = "Settlement uses the factors that the BSC Panel approves, which Elexon publishes."
_NAME_WIDTH, _PERIOD_WIDTH = 44, 16


def write_annex_5(book: Book, identity: Identity, workspace: Workspace) -> None:
    if not workspace.applies("loss_factors"):
        page = SchedulePage.annex(book, identity, ANNEX_5, [120])
        page.title("line loss factors")
        page.notes(3, "This annex is blank because the line loss factors are issued separately.", _APPROVED)
        return
    factors, spans = workspace.table("loss_factors"), workspace.table("loss_slots_used")
    slots = _shortest_first(spans)
    by_name = factors.pivot(index="name", columns="slot", values="factor")[slots]
    llfcs = workspace.table("loss_llfcs").sort_values("llfc").groupby("name")["llfc"].agg(", ".join)
    widths = [_NAME_WIDTH, *[_PERIOD_WIDTH] * len(slots), code_column("", llfcs, 24).width]
    page = SchedulePage.annex(book, identity, ANNEX_5, widths)
    page.sheet.set_portrait()
    page.notes(1, f"These line loss factors are illustrative. {_APPROVED}")
    page.banner(2, f"{identity.company} - Illustrative LLFs for year beginning {identity.effective_from}")
    row = _periods(page, spans, slots)
    generic = [name for name in _VOLTAGES if name in by_name.index]
    subtitle = "Metered voltage, respective periods and associated LLFCs"
    sections = [("Generic demand and generation LLFs", subtitle, "Metered voltage", generic)]
    sections += [(*titles, "Site", names) for titles, names in _sites(factors, workspace.table("loss_sites")).items()]
    for title, subtitle, heading, names in (section for section in sections if section[-1]):
        page.put_text(row + 1, 0, title, HEADING, len(widths) - 1)
        page.put_text(row + 2, 0, subtitle, SUBHEADING, len(widths) - 1)
        row = page.table(row + 3, _columns(heading, by_name.loc[names], llfcs), SUBHEADING)


def _shortest_first(spans: pd.DataFrame) -> list[str]:
    """The time slots, shortest first, so that the peak is Period 1 as it is in published schedules."""
    lengths = [
        span_mask(span["from_date"], span["to_date"], span["start"], span["end"]).sum()
        * (5 if span["days"] == "weekdays" else 2)
        for span in spans.to_dict("records")
    ]
    return pd.Series(lengths, index=spans["band"]).groupby(level=0).sum().sort_values(kind="stable").index.tolist()


def _periods(page: SchedulePage, spans: pd.DataFrame, slots: list[str]) -> int:
    """Write the table of time periods. Returns the first free row."""
    page.put_text(3, 0, "Time periods", HEADING)
    page.put_text(4, 0, "", SUBHEADING)
    columns = {slot: column for column, slot in enumerate(slots, 1)}
    for slot, column in columns.items():
        page.put_text(3, column, f"Period {column}", HEADING)
        page.put_text(4, column, slot.capitalize(), SUBHEADING)
    return page.times(FIRST_BAND_ROW, band_rows(spans, "losses"), 0, columns, len(slots), CLOCK_NOTE)


def _sites(factors: pd.DataFrame, load_flows: pd.DataFrame) -> dict[tuple[str, str], list[str]]:
    """The sites to list under each title and subtitle. A site whose load is negative is generation."""
    loads = load_flows.groupby("site")["load_mw"].sum()
    is_central = loads.index.isin(factors.loc[factors["registration"] == "CVA", "name"])
    return {
        (f"{kind} site specific LLFs", flow): loads.index[is_of_kind & has_flow].tolist()
        for kind, is_of_kind in (("EHV", ~is_central), ("CVA", is_central))
        for flow, has_flow in (("Demand", loads >= 0), ("Generation", loads < 0))
    }


def _columns(heading: str, factors: pd.DataFrame, llfcs: pd.Series) -> list[Column]:
    style = {"num_format": "0.000", "align": "center"}
    return [
        Column(heading, _NAME_WIDTH, [_VOLTAGES.get(name, name) for name in factors.index], WRAPPED),
        *(Column(f"Period {at}", _PERIOD_WIDTH, factors[slot].tolist(), style) for at, slot in enumerate(factors, 1)),
        code_column("Associated LLFC", llfcs.reindex(factors.index), 24),
    ]
