"""What a spreadsheet offers and questions as a cell is typed: drop-down lists, limits and a prompt."""

from collections.abc import Sequence
from typing import Any

from cdcm_pipeline.files.workbook_reading import column_letters
from cdcm_pipeline.input_workbook.columns import allowed_words, is_number
from data_contracts.contract import Column
from data_contracts.forms import choices_in

LISTS_SHEET = "Lists"
# Excel's limit on a prompt, and on a list that is written out in a cell's rule.
_LONGEST_TEXT = 255
_LARGEST_NUMBER = 1e15


class DropDowns:
    """A workbook's drop-down lists. Those too long for a cell's rule are kept on a hidden sheet, one a column."""

    def __init__(self, year: str) -> None:
        self.year = year
        self.long_lists: list[Sequence[str]] = []

    def rule(self, column: Column, prompt: str = "") -> dict[str, Any]:
        """A column's data validation, for XlsxWriter. It only warns, since `cdcm check` allows some exceptions."""
        rule: dict[str, Any] = {"validate": "any", "error_type": "warning", "input_message": prompt[:_LONGEST_TEXT]}
        if choices := ["yes", "no"] if column.kind == "yes_no" else choices_in(column, self.year):
            return rule | {"validate": "list", "source": self._source(choices)}
        if is_number(column):
            low = column.limits.get("gt", column.limits.get("ge", -_LARGEST_NUMBER))
            high = column.limits.get("lt", column.limits.get("le", _LARGEST_NUMBER))
            limits = {"criteria": "between", "minimum": round(low, 6) + 0, "maximum": round(high, 6)}
            return rule | limits | {"validate": "decimal", "error_message": f"Type a number. {allowed_words(column)}"}
        return rule

    def _source(self, choices: list[str]) -> list[str] | str:
        if len(",".join(choices)) < _LONGEST_TEXT and not any("," in each for each in choices):
            return choices
        if choices not in self.long_lists:
            self.long_lists.append(choices)
        letters = column_letters(self.long_lists.index(choices))
        return f"={LISTS_SHEET}!${letters}$1:${letters}${len(choices)}"

    def write_lists(self, workbook: Any) -> None:
        sheet = workbook.add_worksheet(LISTS_SHEET)
        for place, choices in enumerate(self.long_lists):
            sheet.write_column(0, place, choices)
        sheet.hide()
