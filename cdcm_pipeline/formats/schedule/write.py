"""Writes the schedule of charges, in the layout that suppliers' billing systems import."""

import shutil
from collections.abc import Iterator

import pandas as pd

from cdcm_pipeline.engine.workspace import Workspace
from cdcm_pipeline.files import workbook_writing
from cdcm_pipeline.files.workbook_reading import column_letters
from cdcm_pipeline.files.workbook_writing import HEADING, WRAPPED, Book
from cdcm_pipeline.formats.schedule import write_tariffs
from cdcm_pipeline.formats.schedule.layout import FIRST_BAND_ROW, SUBHEADING, SchedulePage
from cdcm_pipeline.formats.schedule.read_time_bands import BAND_COLUMNS
from cdcm_pipeline.formats.schedule.write_ehv import ANNEX_2, SIDE_ANNEXES, ehv_omissions, write_ehv_annexes
from cdcm_pipeline.formats.schedule.write_losses import ANNEX_5, LOSS_TABLES, write_annex_5
from cdcm_pipeline.formats.schedule.write_tariffs import (
    ANNEX_1,
    ANNEX_4,
    ANNEX_7,
    RESIDUAL_BANDS,
    TNUOS_MAPPING,
    uses_scheme,
)
from cdcm_pipeline.formats.schedule.write_time_bands import PADDING_ROW, BandRow, band_rows, super_red_rows
from cdcm_pipeline.rules.tariffs import ALL_THE_WAY
from cdcm_pipeline.rules.years import has_profile_classes
from cdcm_pipeline.study.identity import IDENTITY_TABLES, Identity
from data_contracts.batch import Finding

SCHEDULE_TABLES = (
    *IDENTITY_TABLES,
    "printed_tariffs",
    "band_charges",
    "tnuos_bands",
    "time_bands",
    "unpublished_boundaries",
    "printed_ehv_tariffs",
    "super_red_periods",
    *LOSS_TABLES,
)
_FILE = "schedule_of_charges.xlsx"
_CONTENTS = {
    ANNEX_1: "Charges for low and high voltage properties and for unmetered supplies, with their time bands.",
    ANNEX_2: "Import and export charges for each Designated EHV Property, with the super red time band.",
    SIDE_ANNEXES["import"]: "The import charges of Annex 2 alone.",
    SIDE_ANNEXES["export"]: "The export charges of Annex 2 alone.",
    ANNEX_4: "Charges to licensed distributors (LDNOs) with networks connected to this one, not to suppliers.",
    ANNEX_5: "Illustrative line loss factors, with their time periods.",
    ANNEX_7: "The parts of the fixed charges that recover Supplier of Last Resort costs and Eligible Bad Debt.",
    RESIDUAL_BANDS: "The limits of each residual band, and the residual charge that a site in it pays.",
    TNUOS_MAPPING: "The transmission (TNUoS) residual band that goes with each tariff.",
}


def write_schedule(workspace: Workspace) -> Iterator[Finding]:
    identity = Identity.of(workspace)
    path = workspace.folder_for("schedule_of_charges_xlsx") / _FILE
    time_bands = workspace.table("time_bands")
    bands = {each: band_rows(time_bands, each) if uses_scheme(identity.year, each) else [] for each in BAND_COLUMNS}
    tariffs = write_tariffs.with_given_classes(workspace.table("printed_tariffs"))
    band_charges = workspace.table("band_charges")
    absent_boundaries = workspace.table("unpublished_boundaries")["boundary"].tolist()
    left_out = _left_out(workspace, identity, band_charges)
    warnings = list(_omissions(identity, tariffs, bands, absent_boundaries))
    is_all_the_way = tariffs["boundary"] == ALL_THE_WAY
    with workbook_writing.writing(path, f"Schedule of charges {identity.printed_year}") as book:
        _write_overview(book, identity, left_out, workspace.applies("loss_factors"))
        write_tariffs.write_annex_1(book, identity, tariffs[is_all_the_way], bands)
        if ANNEX_2 not in left_out:
            sites, periods = (
                workspace.table("printed_ehv_tariffs"),
                super_red_rows(workspace.table("super_red_periods")),
            )
            write_ehv_annexes(book, identity, sites, periods)
            warnings += ehv_omissions(sites, periods, ", ".join(tariffs["llfcs"].dropna()).split(", "))
        write_tariffs.write_annex_4(book, identity, tariffs[~is_all_the_way], bands, absent_boundaries)
        write_annex_5(book, identity, workspace)
        if ANNEX_7 not in left_out:
            write_tariffs.write_annex_7(book, identity, tariffs.dropna(subset="bad_debt_p_per_day"))
        if RESIDUAL_BANDS not in left_out:
            write_tariffs.write_residual_bands(book, identity, band_charges)
        if TNUOS_MAPPING not in left_out:
            write_tariffs.write_tnuos_mapping(book, identity, workspace.table("tnuos_bands"))
    if identity.gsp_group:  # Chellow takes the GSP group from the file's name.
        shutil.copyfile(path, path.with_stem(f"{path.stem}_GSP{identity.gsp_group}"))
    for message in warnings:
        yield Finding(0, message, "warning", file=_FILE)


def _left_out(workspace: Workspace, identity: Identity, band_charges: pd.DataFrame) -> dict[str, str]:
    """The sheets that would be empty, each with the reason."""
    reasons = {}
    if not workspace.applies("printed_ehv_tariffs"):
        reasons[ANNEX_2] = "Charges for Designated EHV Properties are issued separately."
    if has_profile_classes(identity.year):
        reasons[ANNEX_7] = "This year's fixed charges have no pass-through adders."
    if band_charges.empty:
        reasons[RESIDUAL_BANDS] = "This year has no residual bands."
    if workspace.table("tnuos_bands").empty:
        reasons[TNUOS_MAPPING] = "This year's schedules do not map tariffs to transmission bands."
    return reasons


def _write_overview(book: Book, identity: Identity, left_out: dict[str, str], has_loss_factors: bool) -> None:
    page = SchedulePage(book, identity, "Overview", [36, 46, 14, 18, 14])
    page.banner(0, "Schedule of charges and other tables")
    details = {
        "": "Use of system charges",
        "Company and Licence name": identity.company,
        "Year": identity.printed_year,
        "Effective From": identity.effective_from,
        "Status": identity.status.capitalize(),
    }
    for column, (heading, text) in enumerate(details.items()):
        page.put_text(2, column, heading, HEADING)
        page.put_text(3, column, text, SUBHEADING)
    if identity.issue:
        page.notes(4, f"This is {identity.issue}.")
    contents = _CONTENTS | ({} if has_loss_factors else {ANNEX_5: "Blank: line loss factors are issued separately."})
    absent = {*left_out, *(SIDE_ANNEXES.values() if ANNEX_2 in left_out else ())}
    sheets = [name for name in contents if name not in absent]
    page.put_text(5, 0, "Worksheet", HEADING)
    page.put_text(5, 1, "Information", HEADING, 4)
    for row, name in enumerate(sheets, 6):
        page.link(row, name, name)
        page.put_text(row, 1, contents[name], WRAPPED, 4)
    others = {"Annexes 3 and 6": "Any preserved charges, and new or amended EHV charges, are issued separately."}
    top = len(sheets) + 7
    page.put_text(top, 0, "Not in this workbook", HEADING)
    page.put_text(top, 1, "Reason", HEADING, 4)
    for row, (name, reason) in enumerate((left_out | others).items(), top + 1):
        page.put_text(row, 0, name, WRAPPED)
        page.put_text(row, 1, reason, WRAPPED, 4)


def _omissions(
    identity: Identity, tariffs: pd.DataFrame, bands: dict[str, list[BandRow]], absent_boundaries: list[str]
) -> Iterator[str]:
    if not bands["metered"]:
        yield "The time bands are blank, so a billing system cannot import this. Add time_bands.csv."
    yield from _unknown_seasons(bands)
    uncoded = tariffs.loc[(tariffs["boundary"] == ALL_THE_WAY) & tariffs["llfcs"].isna(), "tariff"].tolist()
    if len(uncoded) == 1:
        yield f"The LLFCs are blank for {uncoded[0]}, so no MPAN can be billed on that tariff. Add one to llfcs.csv."
    elif uncoded:
        yield (
            f"The LLFCs are blank for {len(uncoded)} tariffs, from {uncoded[0]} on, so "
            "a billing system cannot tell them apart. Add them to llfcs.csv."
        )
    if not identity.gsp_group:
        yield (
            "The billing system Chellow rejects a file whose name has no GSP group. "
            "Add gsp_group to parameters.csv, such as gsp_group,_E, and a copy is written with the group in its name."
        )
    if note := missing_tariffs_note(absent_boundaries):
        yield note


def _unknown_seasons(bands: dict[str, list[BandRow]]) -> Iterator[str]:
    for scheme, (first, columns) in BAND_COLUMNS.items():
        unknown = {row: each for row, each in enumerate(bands[scheme], FIRST_BAND_ROW + 1) if not each.is_standard}
        if unknown:
            labels = " and ".join(f"{column_letters(first)}{row}" for row in unknown)
            start, end = column_letters(min(columns.values())), column_letters(max(columns.values()))
            times = " and ".join(f"{start}{row}:{end}{row}" for row in unknown)
            yield (
                f"The billing system Chellow will reject this whole file, because it has no label for the season "
                f"{next(iter(unknown.values())).label!r}. To import the tariffs, make a copy for Chellow alone: in "
                f"Annex 1, put {PADDING_ROW.label!r} in {labels}, and clear {times}. Chellow will then misread those "
                f"days' {scheme} half hours as green, so correct its time bands by hand."
            )


def missing_tariffs_note(boundaries: list[str]) -> str | None:
    if not boundaries:
        return None
    return (
        f"The LDNO tariffs at {', '.join(boundaries)} are missing: their discounts are not known. "
        "Give the pcdm_ tables, or all 24 discounts."
    )
