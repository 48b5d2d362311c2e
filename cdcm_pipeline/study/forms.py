"""Reads the sheets of an input workbook, on which rows are listed before anyone has filled them in.

A sheet is such a form if one of its headings ends "(not read)". Any other table means just what it says.
"""

from collections.abc import Sequence
from typing import Any

from cdcm_pipeline.files.cells import plain, text_of
from cdcm_pipeline.problems import Problem, counted, number_text, quoted
from cdcm_pipeline.study.stray_rows import NumberedRows
from data_contracts.contract import Column, Contract
from data_contracts.forms import label_columns

NOT_READ = "(not read)"
_LAST_YEAR = "Last year's"


def last_year_heading(heading: str) -> str:
    return f"{_LAST_YEAR} {heading} {NOT_READ}"


def is_aside(heading: object) -> bool:
    """Whether a column is there only to help whoever fills the form in."""
    return text_of(heading).endswith(NOT_READ)


def _labels(contract: Contract) -> tuple[str, ...]:
    return ("parameter",) if contract.by_parameter else label_columns(contract)


def is_untouched(row: Sequence[Any], places: dict[str, int], contract: Contract) -> bool:
    return not any(text_of(row[place]) for name, place in places.items() if name not in _labels(contract))


def filled_rows(body: NumberedRows, places: dict[str, int], contract: Contract) -> NumberedRows:
    """The body, less the rows that the form listed from the law and that are still blank.

    A row that its user named is kept, so that its blanks are refused. So is one that may be wholly blank.
    """
    labels = label_columns(contract)
    is_listed = labels and all(contract.columns[name].choices for name in labels)
    if not is_listed or all(each.nullable for name, each in contract.columns.items() if name not in labels):
        return body
    return [(number, row) for number, row in body if not is_untouched(row, places, contract)]


def _may_be_blank(column: Column) -> bool:
    return column.nullable or column.blank is not None


def forgotten_cells(
    file: str, headings: Sequence[Any], body: NumberedRows, places: dict[str, int], contract: Contract
) -> list[Problem]:
    """A warning if a cell is blank beside a figure of last year's, unless its contract refuses a blank anyway."""
    spelled = [plain(text_of(heading)) for heading in headings]
    written = {name: "value" if contract.by_parameter else contract.columns[name].heading for name in places}
    beside = {
        name: spelled.index(plain(last_year_heading(heading)))
        for name, heading in written.items()
        if name not in _labels(contract) and plain(last_year_heading(heading)) in spelled
    }
    parameters = {plain(name): column for name, column in contract.columns.items()}

    def is_forgotten(row: Sequence[Any], name: str) -> bool:
        last_years = row[beside[name]]
        if text_of(row[places[name]]) or text_of(last_years) in ("", "0"):
            return False
        if not contract.by_parameter:
            return _may_be_blank(contract.columns[name])
        # A name or a status among the parameters moves no rate.
        column = parameters.get(plain(text_of(row[places["parameter"]])))
        return column is not None and _may_be_blank(column) and not isinstance(last_years, str)

    blanks = [(number, name, row[beside[name]]) for number, row in body for name in beside if is_forgotten(row, name)]
    if not blanks or not _labels(contract):
        return []
    number, name, last_years = blanks[0]
    shown = number_text(last_years) if isinstance(last_years, int | float) else quoted(last_years)
    others = f", and so with {counted(len(blanks) - 1, 'more cell')} on this sheet" if blanks[1:] else ""
    message = (
        f"This is blank, though last year had {shown}{others}. Last year's figure is not used. "
        "Fill it in; or, if there is none this year, clear last year's beside it."
    )
    return [Problem(message, "warning", file=file, row=number, column=written[name])]
