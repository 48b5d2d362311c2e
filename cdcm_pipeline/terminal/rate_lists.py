"""Results that have a row for each rate, listed under their tariffs: comparisons and simulations."""

from collections.abc import Callable, Iterator

import pandas as pd

from cdcm_pipeline.problems import counted
from cdcm_pipeline.rules.ehv_rates import SITE_DECIMALS
from cdcm_pipeline.rules.tariffs import BANDS, COMPONENTS, DECIMALS
from cdcm_pipeline.terminal.layout import Column, laid_out
from cdcm_pipeline.terminal.summaries import (
    MOST_LINES,
    all_the_way,
    as_many_as_fit,
    fits,
    left_out,
    main_first,
    tariff_facts,
)
from cdcm_pipeline.terminal.tables import change_cell, rate_cell, rate_words, units_of
from cdcm_pipeline.terminal.text import paragraph

Figures = Callable[[pd.DataFrame], list[Column]]

_PLACES = DECIMALS | SITE_DECIMALS


def spreads_text(rows: pd.DataFrame, *, in_full: bool) -> str:
    """One year's percentiles, as text."""
    area, year = rows[["area", "year"]].iloc[0]
    title = paragraph(f"{area} {year}: the spread of each rate over the draws")
    headings = {"p10": "10th percentile", "p50": "Median", "p90": "90th percentile"}

    def figures(shown: pd.DataFrame) -> list[Column]:
        return [Column(heading, _rate_cells(shown, name), is_number=True) for name, heading in headings.items()]

    return _listed(title, rows.assign(word=rate_words(rows, year)), figures, in_full=in_full)


def changes_text(rows: pd.DataFrame, year: str | None, *, in_full: bool) -> str:
    """A comparison of rates, as text. `year` is that of the old rates, if it is known."""
    rows = _bands_against_their_user_type(rows.assign(word=rate_words(rows, year)))
    if "successor" in rows:
        rows["title"] = rows["tariff"] + (", against " + rows["successor"]).fillna("")
    return _listed("", rows, _changes, in_full=in_full)


def _bands_against_their_user_type(rows: pd.DataFrame) -> pd.DataFrame:
    """The changes, with each new residual band's rates set against those of the tariff that was split."""
    rates = pd.MultiIndex.from_arrays([_family_names(rows), rows["component"]])
    is_banded = rows["tariff"] != _family_names(rows)
    is_new_band, is_withdrawn = is_banded & (rows["status"] == "added"), ~is_banded & (rows["status"] == "withdrawn")
    is_split = is_withdrawn & rates.isin(rates[is_new_band])
    old = pd.Series(rows["old"].to_numpy(), rates)[is_split.to_numpy()].reindex(rates).set_axis(rows.index)
    bands = rows.assign(old=old, change=rows["new"] - old, status="changed")
    return rows.mask(is_new_band & old.notna(), bands, axis=0)[~is_split]


def site_changes_text(rows: pd.DataFrame, *, in_full: bool) -> str:
    """A comparison of EHV sites, as text. The summary has the sites whose rates changed by the largest share."""
    rows = rows.assign(word=rate_words(rows), title=rows["site"])
    if in_full:
        return _table(rows, _changes)
    sizes = (rows["change"] / rows["old"]).abs().fillna(float("inf")).groupby(rows["site"], sort=False).max()
    sites = sizes.sort_values(ascending=False, kind="stable").index

    def text_of(count: int) -> str:
        others = f"Not shown: {counted(len(sites) - count, 'site')} with smaller changes. Use --all, or --tariff NAME."
        table = _table(rows[rows["site"].isin(sites[:count])], _changes)
        return table + (f"\n\n{paragraph(others)}" if count < len(sites) else "")

    return as_many_as_fit(text_of, len(sites))


def _changes(rows: pd.DataFrame) -> list[Column]:
    places = rows["component"].map(_PLACES)
    # A credit that grows is a fall, so the percentage takes the sign of the change.
    percentages = 100 * rows["change"] / rows["old"].abs().where(rows["old"] != 0)
    columns = [
        Column("Old", _rate_cells(rows, "old"), is_number=True),
        Column("New", _rate_cells(rows, "new"), is_number=True),
        Column("Change", list(map(change_cell, rows["change"], places)), is_number=True),
        Column("Change", [change_cell(each, 1) + "%" if pd.notna(each) else "" for each in percentages], "%", True),
        Column("Note", rows["status"].replace("changed", "").tolist()),
    ]
    return [column for column in columns if any(column.cells)]


def _rate_cells(rows: pd.DataFrame, name: str) -> list[str]:
    return list(map(rate_cell, rows[name], rows["component"].map(_PLACES)))


def _listed(title: str, rows: pd.DataFrame, figures: Figures, *, in_full: bool) -> str:
    """A list of rates: all of them if asked for or few, or else the all-the-way tariffs that fit, main ones first."""
    rows = rows.assign(title=rows.get("title", rows["tariff"]))
    above = f"{title}\n" if title else ""
    if in_full or (len(rows) < MOST_LINES and fits(above + _table(rows, figures))):
        return above + _table(rows, figures)
    tariffs = rows["tariff"].unique().tolist()
    candidates = main_first(all_the_way(tariffs) or tariffs)
    families = [pd.concat(_family_rows(family)) for family in _families(rows[rows["tariff"].isin(candidates)])]
    families.sort(key=lambda family: min(map(candidates.index, family["tariff"])))

    def text_of(count: int) -> str:
        shown = pd.concat(sorted(families[:count], key=lambda family: family.index.min()))
        covered = rows.loc[_family_names(rows).isin(_family_names(shown)), "tariff"].tolist()
        return f"{above}{_table(shown, figures)}\n{left_out(tariffs, covered)}"

    return as_many_as_fit(text_of, len(families))


def _family_names(rows: pd.DataFrame) -> pd.Series:
    """A tariff's name without its residual band."""
    return rows["tariff"].map(lambda name: name.removesuffix(f" {tariff_facts()[name]['band']}"))


def _families(rows: pd.DataFrame) -> list[pd.DataFrame]:
    return [family for _, family in rows.groupby(_family_names(rows), sort=False)]


def _family_rows(family: pd.DataFrame) -> Iterator[pd.DataFrame]:
    """The residual bands of one user type, under one title. A rate that is the same in every band is listed once."""
    named_by = family.get("successor", family["tariff"]).fillna(family["tariff"])
    bands = named_by.map(lambda name: tariff_facts()[name]["band"])
    is_banded = bands.isin(BANDS)
    yield family[~is_banded]
    family, bands = family[is_banded], bands[is_banded]
    family = family.assign(
        title=[title.removesuffix(f" {band}") for title, band in zip(family["title"], bands, strict=True)]
    )
    for component in COMPONENTS:
        rates = family[family["component"] == component]
        if len(rates) == len(BANDS) and len(rates.select_dtypes("number").drop_duplicates()) == 1:
            yield rates.iloc[:1]
        elif len(rates):
            yield rates.assign(word=rates["word"] + ", " + bands[rates.index])


def _table(rows: pd.DataFrame, figures: Figures) -> str:
    rows = pd.concat([each for _, each in rows.groupby("title", sort=False)], ignore_index=True)
    titles = dict(rows["title"].drop_duplicates().items())
    rates = Column("Rate", ("  " + rows["word"]).tolist())
    return laid_out([rates, Column("Unit", units_of(rows["component"])), *figures(rows)], titles=titles)  # type: ignore[arg-type]
