"""Words the rows of `input_shapes` as slips, each with what would put it right."""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from cdcm_pipeline.engine.fingerprints import digest
from cdcm_pipeline.engine.workspace import Workspace
from cdcm_pipeline.method.input_cells import row_names
from cdcm_pipeline.method.plausibility.input_values import tables_of_year_before
from cdcm_pipeline.method.plausibility.slips import Slip
from cdcm_pipeline.method.trials import MONEY_LISTS, Edit
from cdcm_pipeline.problems import counted, money_text, quoted
from data_contracts.batch import Batch
from data_contracts.inputs import INPUTS

Record = dict[Any, Any]

# Up to this many rows of one shape in one table are a finding each. More are one finding.
_MOST_LISTED_APART = 3
# Figures that were left in are priced as if they should have grown by this much.
_USUAL_GROWTH = 0.03


class Shape(NamedTuple):
    """`statement` is filled in with the largest row's `row`, `amount` and `other`. `undo` gives a row's right cells."""

    description: str
    statement: str
    cause: str
    undo: Callable[[Record, Record], Record | None]
    needs_year_before: bool = True
    is_always_one_finding: bool = False


def _grown(record: Record, _: Record) -> Record:
    return {name: value * (1 + _USUAL_GROWTH) for name, value in record.items() if isinstance(value, float)}


SHAPES = {
    "figures_are_new": Shape(
        "A table that is never inherited does not repeat last year's figures.",
        "{row} has just what it had last year.",
        "Were last year's figures left in?",
        _grown,
        is_always_one_finding=True,
    ),
    "rows_continue": Shape(
        "Every row that last year had is still here, unless the rules withdrew it.",
        "Last year had the row {row}{amount}, and this year does not.",
        "Was it lost, or renamed?",
        lambda record, _: record,
    ),
    "lines_keep_their_names": Shape(
        "Most of last year's lines of revenue keep their names.",
        "Most of last year's lines have gone, and others have come: {row}{amount} has gone.",
        "They cannot be compared one by one, so check that none was lost.",
        lambda record, _: record,
        is_always_one_finding=True,
    ),
    "lines_keep_their_kind": Shape(
        "Each line of revenue is of the kind that it was last year.",
        "Last year {row} was of the kind {other}.",
        "Was the wrong kind chosen?",
        lambda _, found: {"kind": found["other"]},
    ),
    "no_line_is_a_subtotal": Shape(
        "No line of revenue is the sum of its neighbours.",
        "{row}{amount} is the sum of {other}.",
        "If it is their subtotal, delete it: they would count twice.",
        lambda *_: None,
        needs_year_before=False,
    ),
    "amounts_differ": Shape(
        "No amount of revenue is given under two names.",
        "{row}{amount} has the same amount as {other!r}.",
        "Is one line given twice?",
        lambda *_: None,
        needs_year_before=False,
    ),
    "rows_differ": Shape(
        "No row of a table without a key is wholly repeated.",
        "This row repeats an earlier one in every cell, and both are used.",
        "Was it pasted twice?",
        lambda *_: None,
        needs_year_before=False,
    ),
}
_OF_LAST_YEARS_ROWS = ("rows_continue", "lines_keep_their_names")


def shape_slips(workspace: Workspace) -> Iterator[Slip]:
    found = workspace.db.frame("from input_shapes order by abs(size) desc nulls last, row_key")
    for _, rows in found.groupby(["scenario", "input_table", "expectation"]):
        listed = rows.to_dict("records")
        is_one = len(listed) > _MOST_LISTED_APART or SHAPES[listed[0]["expectation"]].is_always_one_finding
        yield from (_slip(workspace, group) for group in ([listed] if is_one else [[each] for each in listed]))


def _records(batch: Batch, scenario: int, table: str) -> dict[str, Record]:
    """A scenario's rows of a table, by their names."""
    own = Batch(batch.scenarios, {table: batch.tables[table]}).only([scenario])
    return dict(
        zip(row_names(own, table), own.tables[table][list(INPUTS[table].columns)].to_dict("records"), strict=True)
    )


def _slip(workspace: Workspace, found: list[Record]) -> Slip:
    first = found[0]
    scenario, table, expectation = first["scenario"], first["input_table"], first["expectation"]
    shape, contract, last_year = SHAPES[expectation], INPUTS[table], workspace.once(tables_of_year_before)
    records = _records(last_year if expectation in _OF_LAST_YEARS_ROWS else workspace.batch, scenario, table)
    edits = [Edit(table, each["row_key"], shape.undo(records[each["row_key"]], each)) for each in found]
    amount = f" ({money_text(first['size'])})" if table in MONEY_LISTS else ""
    statements = [shape.statement.format(row=quoted(first["row_key"]), amount=amount, other=first["other"])]
    if found[1:]:
        named = ", ".join(quoted(each["row_key"]) for each in found[1 : _MOST_LISTED_APART + 1])
        statements.append(f"So too for {counted(len(found) - 1, 'more row')}, such as {named}.")
    column = "kind" if expectation == "lines_keep_their_kind" else [*contract.number_columns, *contract.columns][0]
    year = workspace.batch.scenarios.set_index("scenario").at[scenario, "year"]
    slip = Slip(
        scenario,
        table,
        first["row_key"],
        column,
        statements,
        shape.cause,
        {expectation},
        {(each["row_key"], column): each["size"] for each in found},
        edits=edits,
        is_always_reported=expectation == "lines_keep_their_names",
        rests_on_year_before=shape.needs_year_before,
        shape_code=digest(year, expectation, *(records[each["row_key"]] for each in found)),
    )
    if table in MONEY_LISTS and expectation != "lines_keep_their_kind":
        slip.moved_gbp = sum(abs(each["size"]) for each in found) * (_USUAL_GROWTH if shape.undo is _grown else 1)
    elif first["other"] == "outside_cdcm" and workspace.db.rows(
        "from ehv_outside_revenue where scenario = ?", [scenario]
    ):
        slip.moved_gbp = abs(first["size"])  # The EHV tables now give that revenue, so the line should go.
    if expectation == "lines_keep_their_names":
        now, then = (_records(batch, scenario, table) for batch in (workspace.batch, last_year))
        totals = [
            sum(row["amount_gbp"] for name, row in rows.items() if name not in others)
            for rows, others in ((now, then), (then, now))
        ]
        slip.moved_gbp = abs(totals[0] - totals[1])
    return slip
