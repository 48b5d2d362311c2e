"""Parses a query, with each macro's body in place of its calls."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

from sqlglot import exp, parse_one

from cdcm_pipeline.formulas.values import UntranslatableError

_DEFINITION = re.compile(r"^create (?:or replace )?macro (\w+)\((.*?)\) as(?: table)?\s(.*)", re.DOTALL | re.MULTILINE)


@dataclass
class Macro:
    name: str
    parameters: list[str]
    sql: str

    @cached_property
    def body(self) -> exp.Expr:
        return parse_one(self.sql, dialect="duckdb")


def read_macros(definitions: Iterable[str]) -> dict[str, Macro]:
    macros = {}
    for definition in definitions:
        if not (match := _DEFINITION.search(definition)):
            raise UntranslatableError(f"the macro {definition!r}")
        macros[match[1]] = Macro(match[1], [name.strip() for name in match[2].split(",")], match[3])
    return macros


def function_name(node: exp.Expr) -> str:
    if isinstance(node, exp.Anonymous):
        return node.name.lower()
    return node.sql_name().lower() if isinstance(node, exp.Func) else ""


def parse(sql: str, macros: dict[str, Macro]) -> exp.Expr:
    return _expanded(parse_one(sql, dialect="duckdb"), macros)


def _expanded(tree: exp.Expr, macros: dict[str, Macro]) -> exp.Expr:
    # Innermost first, so that a call's arguments are already expanded when they are copied.
    for call in reversed(list(tree.find_all(exp.Anonymous))):
        if macro := macros.get(function_name(call)):
            body = _expanded(_with_arguments(macro, call.expressions), macros).this
            if isinstance(table := call.parent, exp.Table):
                table.replace(exp.Subquery(this=body).as_(table.alias or macro.name))
            else:
                call.replace(_bracketed(body) if isinstance(call.parent, exp.Binary | exp.Unary) else body)
    return tree


def _with_arguments(macro: Macro, arguments: list[exp.Expr]) -> exp.Paren:
    """The macro's body, in brackets so that even its outermost expression can be replaced."""
    if len(arguments) != len(macro.parameters):
        raise UntranslatableError(f"a call of {macro.name} that leaves out an argument")
    given = dict(zip(macro.parameters, arguments, strict=True))
    body = exp.paren(macro.body)
    for column in list(body.find_all(exp.Column)):
        if not column.table and column.name in given:
            call = column.parent
            if call and function_name(call) == "query_table":
                call.replace(exp.to_identifier(given[column.name].name))
            else:
                column.replace(_bracketed(given[column.name].copy()))
    return body


def _bracketed(operand: exp.Expr) -> exp.Expr:
    """An expression that can stand beside an operator without changing its meaning."""
    return exp.paren(operand) if isinstance(operand, exp.Binary | exp.Predicate | exp.Not) else operand
