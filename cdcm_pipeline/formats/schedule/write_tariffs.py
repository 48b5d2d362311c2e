"""Writes the CDCM's sheets of the schedule: Annexes 1, 4 and 7, the residual bands and the TNUoS mapping."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import pandas as pd

from cdcm_pipeline.files.workbook_writing import PLAIN, RATE_HEADINGS, WRAPPED, Book, Style
from cdcm_pipeline.formats.schedule.layout import (
    BAND_SHADES,
    CLOCK_NOTE,
    CODES,
    FIRST_BAND_ROW,
    GREY_NOTE,
    GREYED,
    HIDDEN,
    Column,
    SchedulePage,
    code_column,
    name_column,
    rate_column,
)
from cdcm_pipeline.formats.schedule.read_time_bands import BAND_COLUMNS
from cdcm_pipeline.formats.schedule.write_time_bands import PADDING_ROW, BandRow
from cdcm_pipeline.rules.facts import rule_table
from cdcm_pipeline.rules.tariffs import ALL_THE_WAY, COMPONENTS, DECIMALS, user_type_names
from cdcm_pipeline.rules.years import has_profile_classes
from cdcm_pipeline.study.identity import Identity
from data_contracts.inputs.sites import profile_classes_in

ANNEX_1, ANNEX_4 = "Annex 1 LV, HV and UMS charges", "Annex 4 LDNO charges"
ANNEX_7, RESIDUAL_BANDS = "Annex 7 Pass-Through Costs", "Residual Charging Bands"
TNUOS_MAPPING = "TNUoS Mapping"

# Annex 4 has no merged amber column, so everything after it stands one to the left.
_ANNEX_4_BAND_COLUMNS = {
    "metered": (0, {"red": 1, "amber": 2, "green": 3}),
    "unmetered": (5, {"black": 7, "yellow": 8, "green": 9}),
}
_ADDER_HEADINGS = {
    "fixed": "Fixed adder p/MPAN/day",
    "unit_rate_1": "Red unit adder p/kWh",
    "unit_rate_2": "Amber unit adder p/kWh",
    "unit_rate_3": "Green unit adder p/kWh",
}
_FAMILIES = {
    "Domestic": "Domestic Aggregated",
    "LV no MIC": "Designated Properties connected at LV, billing with no MIC",
    "LV MIC": "Designated Properties connected at LV, billing with MIC",
    "HV MIC": "Designated Properties connected at HV",
    "EHV": "Designated EHV Properties",
}
_ADDERS = {
    "supplier_of_last_resort_p_per_day": "Supplier of Last Resort",
    "excess_supplier_of_last_resort_p_per_day": "Excess Supplier of Last Resort",
    "bad_debt_p_per_day": "Eligible Bad Debt",
}
_EARLIEST_HEADING_ROW = 10


def uses_scheme(year: str, scheme: str) -> bool:
    return bool(user_type_names(year, scheme=scheme))


def with_given_classes(tariffs: pd.DataFrame) -> pd.DataFrame:
    """The tariffs, with any profile classes given for their LLFCs, or their all-the-way tariff's, in `classes`."""
    if tariffs["given_classes"].isna().all():
        return tariffs
    own = tariffs["given_classes"].map(_classes_text, na_action="ignore")
    hosts = own.where(tariffs["boundary"] == ALL_THE_WAY).groupby([tariffs["user_type"], tariffs["band"]])
    return tariffs.assign(classes=own.fillna(hosts.transform("first")).fillna(tariffs["classes"]))


def _classes_text(given: str) -> str:
    classes = sorted({each for text in given.split("|") for each in profile_classes_in(text)})
    return ", ".join(map(str, classes)).replace("5, 6, 7, 8", "5-8")


def write_annex_1(book: Book, identity: Identity, tariffs: pd.DataFrame, bands: dict[str, list[BandRow]]) -> None:
    columns = [
        *_tariff_columns(identity, tariffs, code_column("Open LLFCs", tariffs["open_llfcs"])),
        code_column("Closed LLFCs", tariffs["closed_llfcs"]),
    ]
    page = SchedulePage.annex(book, identity, ANNEX_1, [column.width for column in columns])
    page.title("LV and HV charges")
    end = _tariff_table(page, columns, bands, BAND_COLUMNS)
    page.fit_on_one_page(page.notes(end + 1, *_notes(identity, tariffs)))


def write_annex_4(
    book: Book, identity: Identity, tariffs: pd.DataFrame, bands: dict[str, list[BandRow]], absent: Sequence[str]
) -> None:
    """Write the LDNO tariffs. `absent` lists the boundaries whose tariffs are not known."""
    columns = _tariff_columns(identity, tariffs, code_column("Unique billing identifier", tariffs["llfcs"]))
    page = SchedulePage.annex(book, identity, ANNEX_4, [column.width for column in columns])
    page.title("LDNO tariffs")
    end = _tariff_table(page, columns, bands, _ANNEX_4_BAND_COLUMNS)
    missing = [f"This schedule has no tariffs for the boundaries {', '.join(absent)}."] if absent else []
    page.notes(end + 1, *_notes(identity, tariffs), *missing)


def _tariff_columns(identity: Identity, tariffs: pd.DataFrame, codes: Column) -> list[Column]:
    headings = RATE_HEADINGS | _numbered_headings(identity.year)
    return [
        name_column("Tariff name", tariffs["name"]),
        codes,
        Column("PCs", 13.5, tariffs["classes"].tolist(), CODES),
        *(rate_column(headings[each], tariffs[each], DECIMALS[each], _shades(tariffs, each)) for each in COMPONENTS),
    ]


def _numbered_headings(year: str) -> dict[str, str]:
    """Headings for the unit rates before 2021/22, which follow the meter's registers and not the time bands."""
    if not has_profile_classes(year):
        return {}
    first, second = ("red/black", "amber/yellow") if uses_scheme(year, "unmetered") else ("red", "amber")
    return {
        "unit_rate_1": f"Unit charge 1\n({first}\nif shaded)\np/kWh",
        "unit_rate_2": f"Unit charge 2\n({second}\nif shaded)\np/kWh",
        "unit_rate_3": "Unit charge 3\n(green)\np/kWh",
    }


def _shades(tariffs: pd.DataFrame, component: str) -> list[Style]:
    """Each tariff's shading for one unit rate: the colour of the time band in which it is charged."""
    rows = rule_table("scheme_bands").rows
    shades = {row["scheme"]: BAND_SHADES[row["band"]] for row in rows if row["component"] == component}
    return [shades.get(scheme, {}) for scheme in tariffs["time_band_scheme"].tolist()]


def _notes(identity: Identity, tariffs: pd.DataFrame) -> Iterator[str]:
    yield GREY_NOTE
    if has_profile_classes(identity.year):
        yield (
            "A unit charge with no colour does not follow the time bands. A tariff with one unit charge pays it on all "
            "its units. With two, they follow the meter's registers: 1 is day, and 2 is night."
        )
    if tariffs["exceeded_capacity"].isna().all():
        yield "Exceeded capacity has no rate of its own this year: it pays the capacity charge."


def _tariff_table(
    page: SchedulePage,
    columns: list[Column],
    bands: dict[str, list[BandRow]],
    band_columns: dict[str, tuple[int, dict[str, int]]],
) -> int:
    """Write the time bands, then the tariffs. Returns the first free row."""
    subjects = {"metered": "LV and HV Designated", "unmetered": "Unmetered"}
    if not uses_scheme(page.identity.year, "unmetered"):
        subjects["metered"] += " and Unmetered"
    # Chellow stops at the metered table's Notes, so both tables are made one length.
    length, end = max(map(len, bands.values())), 0
    for scheme, (first, places) in band_columns.items():
        rows = bands[scheme] + [PADDING_ROW] * (length - len(bands[scheme]))
        if uses_scheme(page.identity.year, scheme):
            note = CLOCK_NOTE if bands[scheme] else "The times are published separately"
            end = page.time_bands(
                f"Time Bands for {subjects[scheme]} Properties", rows, first, places, max(places.values()), note
            )
        else:  # Nothing is shown, but Chellow needs the labels.
            for row, label in enumerate([*(each.label for each in rows), "Notes"], FIRST_BAND_ROW):
                page.put(row, first, label, {**PLAIN, **HIDDEN})
    # Freezing the headings would freeze the time bands above them too, and leave little of a screen to scroll.
    page.sheet.freeze_panes(0, 1)
    return page.long_table(max(end + 1, _EARLIEST_HEADING_ROW), columns)


def write_annex_7(book: Book, identity: Identity, tariffs: pd.DataFrame) -> None:
    adders = dict(_ADDERS)
    if not (tariffs["prints_excess_adder"].any() or tariffs["excess_supplier_of_last_resort_p_per_day"].any()):
        del adders["excess_supplier_of_last_resort_p_per_day"]
    rates = [rate_column(f"{text}\nFixed charge adder*\np/MPAN/day", tariffs[name], 4) for name, text in adders.items()]
    columns = [
        name_column("Tariff name", tariffs["name"]),
        code_column("Open LLFCs / LDNO unique billing identifier", tariffs["open_llfcs"]),
        Column("PCs", 13.5, tariffs["classes"].tolist(), CODES),
        *(replace(column, width=20) for column in rates),
    ]
    page = SchedulePage.annex(book, identity, ANNEX_7, [column.width for column in columns])
    page.sheet.set_portrait()
    page.title("Supplier of Last Resort and Eligible Bad Debt pass-through costs")
    page.sheet.freeze_panes(4, 1)
    page.notes(page.long_table(3, columns) + 1, "* Already included in the fixed charges of Annexes 1 and 4.")


def write_residual_bands(book: Book, identity: Identity, charges: pd.DataFrame) -> None:
    has_limits = charges["unit"].notna()
    centred = {"num_format": "#,##0", "align": "center"}
    limits = [centred if each else GREYED for each in has_limits]
    families = charges["family"].map(_FAMILIES).where(~charges["family"].duplicated())
    bands = [int(band[-1]) if band[-1].isdigit() else "Single band" for band in charges["band"]]
    columns = [
        Column("Voltage of Connection", 56, families.tolist(), WRAPPED),
        Column("Band", 14, bands, centred),
        Column("Units", 10, charges["unit"].tolist(), limits),
        Column("Lower Threshold*", 18, charges["bottom"].tolist(), limits),
        Column("Upper Threshold*", 18, charges["top"].astype(object).fillna("∞").where(has_limits).tolist(), limits),
        replace(rate_column("Residual Charge per MPAN (£)", charges["gbp_per_mpan"], 2), width=18),
    ]
    notes = ["Charges are for the year, and are already included in the fixed charges. A grey charge is not set here."]
    if charges["fixed"].notna().any():
        columns += [rate_column(heading, charges[name], DECIMALS[name]) for name, heading in _ADDER_HEADINGS.items()]
        notes = [
            "Charges are for the year, and are already included in the tariffs. A grey charge is not set here.",
            "Where adders are shown, the fixed charges cannot fall far enough, so the unit rates return the rest. "
            "The charge is then the band's average: a site's own depends on its units.",
        ]
    page = SchedulePage.annex(book, identity, RESIDUAL_BANDS, [column.width for column in columns])
    page.title("residual charging bands")
    page.notes(
        page.table(3, columns) + 1,
        "* A site is in a band if it is above the lower threshold, and at or below the upper.",
        *notes,
    )


def write_tnuos_mapping(book: Book, identity: Identity, bands: pd.DataFrame) -> None:
    columns = [
        name_column("DUoS Tariff name", bands["name"], 56),
        name_column("TNUoS Site Charging Band", bands["tnuos_band"], 36),
    ]
    page = SchedulePage.annex(book, identity, TNUOS_MAPPING, [column.width for column in columns])
    page.title(TNUOS_MAPPING)
    page.fit_on_one_page(page.table(2, columns))
