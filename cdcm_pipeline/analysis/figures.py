"""The figures that were multiplied to make a rate's parts.

No formula is repeated here. Each is taken from its model's SQL, which is run again with every operand as a column.
"""

from collections.abc import Iterator, Mapping
from typing import Any

import pandas as pd
from sqlglot import exp

from cdcm_pipeline.analysis.explain import Explanation
from cdcm_pipeline.engine.sql_files import SqlStep
from cdcm_pipeline.engine.workspace import Workspace
from cdcm_pipeline.formulas.macros import parse, read_macros
from cdcm_pipeline.problems import number_text
from cdcm_pipeline.rules.column_words import words_and_unit
from cdcm_pipeline.rules.tariffs import tariff_list

Row = Mapping[str, Any]

_WEIGHT = "weight, the rate for each £/kW/year of cost"
# For a tariff: each model, its column, and what to call the result.
_TARIFF_FORMULAS = [
    ("unit_rate_weights", "weight", _WEIGHT),
    ("standing_charge_weights", "weight", _WEIGHT),
    ("reactive_weights", "weight", _WEIGHT),
    ("yardstick_terms", "assets", "assets"),
    ("yardstick_terms", "operating", "operating"),
    ("yardstick_terms", "transmission_exit", "transmission exit"),
    ("residual_fixed_adders", "wanted_p_per_day", "fixed residual, before any floor"),
    ("residual_adders", "residual", "residual"),
    ("rates", "unrounded_rate", "rate before rounding"),
    ("original_rates", "unrounded_rate", "rate before rounding"),
]
_OPERATORS: dict[type[exp.Expr], str] = {exp.Mul: "×", exp.Div: "÷", exp.Add: "+", exp.Sub: "-"}
_DIGITS = 7


def figures_of(workspace: Workspace, scenario: int, explained: Explanation) -> pd.DataFrame:
    """Each formula behind a rate, in words and in figures, as `result, level, formula, figures, value`."""
    found = []
    for model, column, result, keys in _formulas(workspace, scenario, explained):
        if workspace.applies(model):
            workspace.build(model, checked=False)
            found += [{"result": result, **row} for row in _worked(workspace, model, column, keys)]
    return pd.DataFrame(found, columns=["result", "level", "formula", "figures", "value"])


def _formulas(workspace: Workspace, scenario: int, explained: Explanation) -> Iterator[tuple[str, str, str, Row]]:
    """Each model and column to show, with the values that pick out this rate's rows."""
    if explained.site_terms:
        model = f"edcm_{explained.component.partition('_')[0]}_tariffs"
        for step, column in explained.site_terms.items():
            yield model, column, step, {"scenario": scenario, "site": explained.tariff}
        return
    tariff = next(row for row in tariff_list().rows if row["tariff"] == explained.tariff)
    keys = {name: tariff[name] for name in ("tariff", "user_type", "band")}
    keys |= {"scenario": scenario, "component": explained.component}
    groups = workspace.db.rows(
        "select residual_group from residual_groups where scenario = ? and user_type = ? and band = ?",
        [scenario, keys["user_type"], keys["band"]],
    )
    keys["residual_group"] = groups[0][0] if groups and explained.component == "fixed" else None
    for model, column, result in _TARIFF_FORMULAS:
        yield model, column, result, {name: keys[name] for name in workspace.graph[model].key if name in keys}


def _worked(workspace: Workspace, model: str, column: str, keys: Row) -> Iterator[Row]:
    """The formula and figures of one column, for each row that `keys` picks where the column is not zero."""
    step = workspace.graph[model]
    assert isinstance(step, SqlStep)
    macros = read_macros(macro.text for macro in step.file.macros)
    # A macro that is not plain arithmetic stays as one operand, under its own name.
    query = parse(step.file.text, {name: macro for name, macro in macros.items() if _parts(macro.body)})
    levels = ["", *workspace.table("levels")["level"], "Service"]
    for select, formula in _definitions(query, column):
        operands = list(_operands(formula))
        widened = select.select(*(each.copy().as_(f"operand_{place}") for place, each in enumerate(operands)))
        widened.set("with_", query.args["with_"].copy() if query.args.get("with_") else None)
        where = " and ".join(f"{name} = ?" for name in keys)
        text = f"from ({widened.sql('duckdb', comments=False)}) where {where} and {column} != 0"
        rows = workspace.db.arrow(text, list(keys.values())).to_pylist()
        for row in sorted(rows, key=lambda row: levels.index(row.get("level", ""))):
            values = {id(each): row[f"operand_{place}"] for place, each in enumerate(operands)}
            yield {
                "level": row.get("level", ""),
                "formula": _written(formula, values, in_words=True),
                "figures": _written(formula, values, in_words=False),
                "value": float(row[column]),
            }


def _definitions(query: exp.Expr, column: str) -> Iterator[tuple[exp.Select, exp.Expr]]:
    """Each SELECT that calculates the column, and does not merely pass it on."""
    for select in query.find_all(exp.Select, bfs=False):
        for each in select.expressions:
            if each.alias == column and len(list(_operands(each.this))) > 1:
                yield select, each.this


def _parts(node: exp.Expr) -> list[exp.Expr] | None:
    """The operands of an arithmetic expression, or None for any other kind."""
    if type(node) in _OPERATORS:
        return [node.this, node.expression]
    if isinstance(node, exp.Paren | exp.Neg | exp.Abs):
        return [node.this]
    return [node.this, *node.expressions] if isinstance(node, exp.Greatest) else None


def _operands(node: exp.Expr) -> Iterator[exp.Expr]:
    if isinstance(node, exp.If):
        yield node.this
        yield from _operands(node.args["true"])
        yield from _operands(node.args["false"])
    elif parts := _parts(node):
        for part in parts:
            yield from _operands(part)
    else:
        yield node


def _written(node: exp.Expr, values: Mapping[int, Any], *, in_words: bool) -> str:
    """An expression as text, in words or in figures. An `if` is written as the branch that was taken."""
    if isinstance(node, exp.If):
        branch = node.args["true" if values[id(node.this)] else "false"]
        return _written(branch, values, in_words=in_words)
    parts = [_written(part, values, in_words=in_words) for part in _parts(node) or ()]
    if type(node) in _OPERATORS:
        # A conditional value needs no brackets in the SQL, but its branch may.
        left, right = (
            f"({text})"
            if isinstance(part, exp.If) and any(f" {sign} " in text for sign in _OPERATORS.values())
            else text
            for text, part in zip(parts, (node.this, node.expression), strict=True)
        )
        return f"{left} {_OPERATORS[type(node)]} {right}"
    if isinstance(node, exp.Paren | exp.Neg | exp.Abs):
        return {exp.Paren: "({})", exp.Neg: "-{}", exp.Abs: "|{}|"}[type(node)].format(*parts)
    if parts:
        return f"the greater of {' and '.join(parts)}"
    if in_words and isinstance(node, exp.Anonymous):
        return _words(node.name)
    if in_words and (column := node.find(exp.Column)):
        return _words(column.name)
    value = float(values[id(node)])
    return f"({number_text(value, _DIGITS)})" if value < 0 else number_text(value, _DIGITS)


def _words(name: str) -> str:
    words, unit = ("days in the year", "") if name == "days" else words_and_unit(name)
    return f"{words} ({unit})" if unit else words
