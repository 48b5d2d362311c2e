"""A year's tariffs, one a row."""

import pandas as pd

from cdcm_pipeline.rules.tariffs import COMPONENTS, DECIMALS
from cdcm_pipeline.terminal.headings import unit_rate_headings
from cdcm_pipeline.terminal.summaries import all_the_way, as_many_as_fit, left_out
from cdcm_pipeline.terminal.tables import table_text
from cdcm_pipeline.terminal.text import paragraph


def tariffs_text(rows: pd.DataFrame, *, in_full: bool) -> str:
    """One year's tariffs, as text. The summary has only the all-the-way tariffs."""
    area, year = rows[["area", "year"]].iloc[0]

    def text_of(names: list[str]) -> str:
        shown = rows.loc[rows["tariff"].isin(names), ["tariff", *COMPONENTS]]
        table = table_text(shown, DECIMALS, unit_rate_headings(names, year))
        unmetered = "\n" + paragraph("Black and yellow are the time bands of unmetered supplies.")
        return (
            f"{paragraph(f'{area} {year}')}\n{table}\n"
            + (unmetered if "or black" in unit_rate_headings(names, year)[COMPONENTS[0]][0] else "")
            + left_out(rows["tariff"].tolist(), names)
        )

    if in_full:
        return text_of(rows["tariff"].tolist())
    names = all_the_way(rows["tariff"])
    return as_many_as_fit(lambda count: text_of(names[:count]), len(names), least=len(names) // 2)
