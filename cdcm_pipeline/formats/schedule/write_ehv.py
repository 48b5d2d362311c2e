"""Writes Annex 2 in its long layout with the residual band, and Annexes 2a and 2b, which list one side each."""

from collections.abc import Collection, Iterator
from dataclasses import replace

import pandas as pd

from cdcm_pipeline.files.workbook_writing import Book
from cdcm_pipeline.formats.schedule.layout import (
    BAND_SHADES,
    CLOCK_NOTE,
    CODES,
    GREY_NOTE,
    GREYED,
    Column,
    SchedulePage,
    name_column,
    rate_column,
)
from cdcm_pipeline.formats.schedule.read_time_bands import SUPER_RED_COLUMN
from cdcm_pipeline.formats.schedule.write_time_bands import BandRow
from cdcm_pipeline.problems import counted
from cdcm_pipeline.rules.ehv_rates import SIDE_RATES, SIDES, SITE_RATES
from cdcm_pipeline.rules.tariffs import BANDS
from cdcm_pipeline.study.identity import Identity

ANNEX_2 = "Annex 2 EHV charges"
SIDE_ANNEXES = {"import": "Annex 2a Import", "export": "Annex 2b Export"}

_RATE_WORDS = {
    "super_red": "Super Red\nunit charge",
    "fixed": "fixed\ncharge",
    "capacity": "capacity\ncharge",
    "exceeded_capacity": "exceeded\ncapacity\ncharge",
}
_NOTES = (
    GREY_NOTE,
    "Units outside the super red time band are not charged, nor is reactive power. Band 0 pays no residual charge.",
)
_EARLIEST_HEADING_ROW = 8
_MPAN_WIDTH, _MPAN_LINES = 15.5, 8


def write_ehv_annexes(book: Book, identity: Identity, sites: pd.DataFrame, periods: list[BandRow]) -> None:
    band = [BANDS.index(each) if each in BANDS else None for each in sites["band"]]
    # A site with no tariff has a dash, so that its row is not taken for a note.
    has_no_tariff = sites[list(SITE_RATES)].isna().all(axis=1)
    rates = [replace(column, width=12) for side in SIDES for column in _rate_columns(sites, side)]
    dashed = ["-" if is_bare else rate for rate, is_bare in zip(rates[0].values, has_no_tariff, strict=True)]
    columns = [
        *(column for side in SIDES for column in _code_columns(sites, side)),
        name_column("Name", sites["site"], 18),
        Column(
            "Residual\nCharging\nBand", 10, band, [GREYED if each is None else {"align": "center"} for each in band]
        ),
        replace(rates[0], values=dashed),
        *rates[1:],
    ]
    page = SchedulePage.annex(book, identity, ANNEX_2, [column.width for column in columns])
    page.title("EDCM charges")
    note = CLOCK_NOTE if periods else "The times are published separately"
    places = {"super red": SUPER_RED_COLUMN}
    end = page.time_bands("Time Periods for Designated EHV Properties", periods, 0, places, SUPER_RED_COLUMN + 2, note)
    page.notes(page.long_table(max(end + 1, _EARLIEST_HEADING_ROW), columns) + 1, *_NOTES)
    for side in SIDES:
        _write_side(book, identity, sites[_has_side(sites, side)], side)


def _write_side(book: Book, identity: Identity, sites: pd.DataFrame, side: str) -> None:
    columns = [*_code_columns(sites, side), name_column("Name", sites["site"]), *_rate_columns(sites, side)]
    page = SchedulePage.annex(book, identity, SIDE_ANNEXES[side], [column.width for column in columns])
    page.sheet.set_portrait()
    page.title(f"EDCM {side} charges")
    if sites.empty:
        page.notes(3, f"No Designated EHV Property has an {side} tariff this year.")
        return
    page.sheet.freeze_panes(4, 0)
    page.notes(page.long_table(3, columns) + 1, GREY_NOTE, "The super red time band is in Annex 2.")


def _has_side(sites: pd.DataFrame, side: str) -> pd.Series:
    """Which sites have an import, or an export. An exempt export has codes but no tariff, and counts."""
    return sites[[f"{side}_fixed", f"{side}_llfc", f"{side}_mpans"]].notna().any(axis=1)


def _code_columns(sites: pd.DataFrame, side: str) -> list[Column]:
    styles = [CODES if each else GREYED for each in _has_side(sites, side)]
    llfcs = sites[f"{side}_llfc"].tolist()
    mpans = [text.split() if text[:1].isdigit() else [text] for text in sites[f"{side}_mpans"].fillna("")]
    abreast = min(-(-max(map(len, mpans), default=1) // _MPAN_LINES), 4)
    lines = ["\n".join(", ".join(each[at : at + abreast]) for at in range(0, len(each), abreast)) for each in mpans]
    return [
        Column(f"{side.title()}\nUnique\nIdentifier", 10, llfcs, styles),
        Column("LLFC", 7, llfcs, styles),
        Column(f"{side.title()} MPANs/MSIDs", _MPAN_WIDTH * abreast, lines, styles),
    ]


def _rate_columns(sites: pd.DataFrame, side: str) -> list[Column]:
    return [
        rate_column(
            f"{side.title()}\n{_RATE_WORDS[name]}\n({unit})",
            sites[f"{side}_{name}"],
            decimals,
            [BAND_SHADES["super red"]] * len(sites) if name == "super_red" else None,
        )
        for name, (unit, decimals) in SIDE_RATES.items()
    ]


def ehv_omissions(sites: pd.DataFrame, periods: list[BandRow], other_llfcs: Collection[str]) -> Iterator[str]:
    """A message for each omission that would stop a billing system from using Annex 2."""
    if not periods:
        yield "The super-red periods are blank, so no EHV site's units can be billed. Add super_red_periods.csv."
    for period in (each for each in periods if not each.is_standard):
        yield (
            f"The billing system Chellow has no label for the super-red period {period.label!r}, and will leave it "
            "out. Add it there by hand."
        )
    is_uncoded = pd.concat(
        [
            sites[f"{side}_fixed"].notna() & sites[[f"{side}_llfc", f"{side}_mpans"]].isna().all(axis=1)
            for side in SIDES
        ],
        axis=1,
    ).any(axis=1)
    if uncoded := sites.loc[is_uncoded, "site"].tolist():
        yield (
            f"Annex 2 has no LLFC, MPAN or MSID for a tariff of {counted(len(uncoded), 'site')}, from {uncoded[0]} on, "
            "so a supplier cannot tell whose it is. Add them to edcm_sites.csv."
        )
    codes = pd.concat([sites[f"{side}_llfc"] for side in SIDES]).dropna()
    if shared := sorted(set(codes[codes.duplicated() | codes.isin(other_llfcs)])):
        yield (
            f"An EHV tariff shares its LLFC with another tariff ({', '.join(shared[:8])}), so a billing system may "
            "take one for the other. Give each its own in edcm_sites.csv."
        )
