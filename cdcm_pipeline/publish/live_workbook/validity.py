"""Turns the guards into a sheet of checks, and those into one sentence: whether the workbook is still valid."""

from collections.abc import Iterable
from dataclasses import dataclass

from cdcm_pipeline.formulas.context import Guard
from cdcm_pipeline.formulas.grid import Block, Sheet
from cdcm_pipeline.formulas.values import Formula, result_of, text_of

VALID = "Valid: these are the tariffs that cdcm calculates from the inputs in this workbook."
NOT_VALID = "NOT VALID: do not use these tariffs. "


@dataclass(frozen=True)
class Validity:
    checks: Sheet
    is_valid: Formula
    sentence: Formula


def validity_of(guards: Iterable[Guard], tests: Sheet) -> Validity:
    """The workbook's validity. Each guard gets a row of `tests`, and each subject a row of the checks."""
    by_subject: dict[str, dict[str, Guard]] = {}
    for guard in guards:
        by_subject.setdefault(guard.subject, {}).setdefault(guard.test.text, guard)
    rows = Block(tests, "tests", ["check", "row", "holds"])
    checks = Block(Sheet("Checks"), "checks", ["check", "condition", "holds", "first_failure"])
    for number, (subject, of_subject) in enumerate(by_subject.items(), start=1):
        top = len(rows.rows)
        for guard in of_subject.values():
            rows.add_row(
                [number, guard.row, Formula(f"IFERROR({guard.test.text},FALSE)", result_of(guard.test) is True)]
            )
        failed = [name for _, name, test in rows.rows[top:] if not test.result]
        checks.add_row([number, subject])
        holds = checks.add_cell(Formula(f"AND({rows.range(2, top)})", not failed))
        first_failure = f'INDEX({rows.range(1, top)},MATCH(FALSE,{rows.range(2, top)},0))&""'
        checks.add_cell(Formula(f'IF({holds.text},"",{first_failure})', failed[0] if failed else ""))

    failures = [f"{subject} {row.result}" for _, subject, holds, row in checks.rows if not holds.result]
    is_valid = Formula(f"IFERROR(AND({checks.range(2)}),FALSE)", not failures)
    subject, row = (f"INDEX({checks.range(column)},MATCH(FALSE,{checks.range(2)},0))" for column in (1, 3))
    reason = f'IFERROR({subject}&IF({row}="",""," See: "&{row}&"."),"See the sheet Checks.")'
    sentence = f"IF({is_valid.text},{text_of(VALID)},{text_of(NOT_VALID)}&{reason})"
    return Validity(checks.sheet, is_valid, Formula(sentence, NOT_VALID + failures[0] if failures else VALID))
