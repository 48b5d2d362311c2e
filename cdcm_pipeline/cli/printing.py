"""Results, on standard output: a readable table, CSV or JSON."""

import json
import sys
from collections.abc import Iterable, Sequence
from datetime import date
from decimal import Decimal

import pandas as pd

from cdcm_pipeline.cli.options import Format
from cdcm_pipeline.files.csv_writing import Decimals, csv_chunks
from cdcm_pipeline.rules.tariffs import DECIMALS
from cdcm_pipeline.terminal.tables import tables_of


def rate_decimals(rows: pd.DataFrame, *columns: str) -> Decimals:
    """The published decimals, for columns that hold a rate of each row's `component`."""
    return dict.fromkeys(columns, rows["component"].map(DECIMALS))


def show(rows: pd.DataFrame, output: Format, decimals: Decimals | None = None, *, sections: Sequence[str] = ()) -> None:
    """Print a result. In a table, the `sections` columns become headings."""
    show_parts([rows], output, decimals, sections=sections)


def show_parts(
    parts: Iterable[pd.DataFrame], output: Format, decimals: Decimals | None = None, *, sections: Sequence[str] = ()
) -> None:
    """Print one result that comes in several frames."""
    separator = "["
    for number, rows in enumerate(parts):
        if output == Format.CSV:
            sys.stdout.writelines(csv_chunks(rows, decimals, headings=not number))
        elif output == Format.JSON:
            for record in rows.astype(object).where(rows.notna(), None).to_dict("records"):
                sys.stdout.write(f"{separator}\n  {json.dumps(record, ensure_ascii=False, default=_json_value)}")
                separator = ","
        elif len(rows):
            for table in tables_of(rows, decimals, sections):
                print(table)
    if output == Format.JSON:
        print("[]" if separator == "[" else "\n]")


def _json_value(value: object) -> object:
    if isinstance(value, Decimal):
        return float(value)
    return value.isoformat() if isinstance(value, date) else str(value)
