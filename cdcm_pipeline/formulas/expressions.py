"""Turns each expression of a SELECT into a function that gives its value for a row."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache, partial

from sqlglot import exp

from cdcm_pipeline.formulas import values
from cdcm_pipeline.formulas.aggregates import AGGREGATES
from cdcm_pipeline.formulas.context import Context
from cdcm_pipeline.formulas.macros import function_name
from cdcm_pipeline.formulas.tables import Row, Sources, Table
from cdcm_pipeline.formulas.values import UntranslatableError, Value, choose, compare, is_live, is_true

Evaluate = Callable[[Row], Value]

# The function for each kind of node. It is given the values of the node's children, in order.
_OPERATORS: dict[type[exp.Expr], Callable[..., Value]] = {
    exp.Add: partial(values.arithmetic, "+"),
    exp.Sub: partial(values.arithmetic, "-"),
    exp.Mul: partial(values.arithmetic, "*"),
    exp.Div: partial(values.arithmetic, "/"),
    exp.Neg: values.minus,
    exp.EQ: partial(compare, "="),
    exp.NEQ: partial(compare, "<>"),
    exp.LT: partial(compare, "<"),
    exp.LTE: partial(compare, "<="),
    exp.GT: partial(compare, ">"),
    exp.GTE: partial(compare, ">="),
    exp.Between: lambda value, low, high: values.all_of(compare(">=", value, low), compare("<=", value, high)),
    exp.And: values.all_of,
    exp.Or: values.any_of,
    exp.Not: values.negated,
    exp.Coalesce: values.coalesce,
    exp.Nullif: lambda value, other: choose(compare("=", value, other), None, value),
    exp.Least: partial(values.extreme, "MIN"),
    exp.Greatest: partial(values.extreme, "MAX"),
    exp.Abs: partial(values.call, "ABS"),
    exp.Exp: partial(values.call, "EXP"),
    exp.Ln: partial(values.call, "LN"),
    exp.Pow: partial(values.call, "POWER"),
    exp.Round: partial(values.call, "ROUND"),
    exp.Sqrt: partial(values.call, "SQRT"),
}


def sql_of(node: exp.Expr) -> str:
    return node.sql(dialect="duckdb", comments=False)


def untranslatable(node: exp.Expr) -> UntranslatableError:
    return UntranslatableError(f"`{sql_of(node)}`")


def is_aggregate(node: exp.Expr) -> bool:
    return isinstance(node, exp.AggFunc) or function_name(node) in AGGREGATES


@dataclass
class Expressions:
    """The expressions of one SELECT. Each is checked once, whatever rows it will meet."""

    context: Context
    sources: Sources
    subquery: Callable[[exp.Expr], Table]
    title: str = ""
    # The SELECT's own columns, by name.
    aliases: Mapping[str, exp.Expr] = field(default_factory=dict)
    # The rows that a window looks over.
    rows: Sequence[Row] = ()

    def compile(self, node: exp.Expr) -> Evaluate:
        match node:
            case exp.Paren() | exp.Alias():
                return self.compile(node.this)
            case exp.Column():
                return self._column(node)
            case exp.Literal() | exp.Boolean() | exp.Null():
                constant = float(node.name) if node.is_number and not node.is_int else node.to_py()
                return lambda _: constant
            case exp.If():
                return self._case(None, [node], node.args.get("false"))
            case exp.Case():
                return self._case(node.this, node.args["ifs"], node.args.get("default"))
            case exp.Is(expression=exp.Null()):
                is_null = self._apply(values.is_null, [node.this])
                return (lambda row: values.negated(is_null(row))) if node.args.get("negate") else is_null
            case exp.In() if not node.args.get("field") and not node.args.get("unnest"):
                return self._in(node)
            case exp.Cast() if node.is_type("double") and self._may_be_live(node):
                return self._apply(partial(values.arithmetic, "+", 0), [node.this])
            case exp.Window():
                return self._window(node)
            case _ if isinstance(node, exp.Filter) or is_aggregate(node):
                over = self._aggregate(node)
                return lambda row: over(row.members)
            case _:
                return self._function(node)

    def groups(self, rows: Iterable[Row], keys: Sequence[exp.Expr]) -> dict[tuple[Value, ...], list[Row]]:
        key_of = self.key(keys)
        groups: dict[tuple[Value, ...], list[Row]] = {}
        for row in rows:
            groups.setdefault(key_of(row), []).append(row)
        return groups

    def key(self, nodes: Sequence[exp.Expr]) -> Callable[[Row], tuple[Value, ...]]:
        """A function that gives the values by which a row is joined or grouped."""
        parts = [self._held(node, self.compile(node), "rows are matched by") for node in nodes]
        return lambda row: tuple([part(row) for part in parts])

    def condition(self, node: exp.Expr) -> Evaluate:
        """A function that says whether a row is kept."""
        return self._held(node, self._test(node), "rows are chosen by")

    def _test(self, node: exp.Expr) -> Evaluate:
        """Compile a condition in which null counts as false. Doing so for each part keeps the formula short."""
        node = node.unnest()
        if isinstance(node, exp.And | exp.Or):
            connect, parts = _OPERATORS[type(node)], list(map(self._test, node.flatten()))
            return lambda row: connect(*[part(row) for part in parts])
        return self._apply(is_true, [node])

    def _held(self, node: exp.Expr, evaluate: Evaluate, use: str) -> Evaluate:
        subject = f"{use} `{sql_of(node)}`"

        def held(row: Row) -> Value:
            value = evaluate(row)
            return self.context.held(value, subject, self.sources.label(row)) if is_live(value) else value

        return held

    def _column(self, node: exp.Column) -> Evaluate:
        name = node.name
        if (place := self.sources.place(name, node.table)) is not None:
            return lambda row: row.cells[place]
        if node.table or name not in self.aliases:
            raise untranslatable(node)
        afresh = self.compile(self.aliases[name])
        return lambda row: row.selected[name] if name in row.selected else afresh(row)

    def _may_be_live(self, node: exp.Expr) -> bool:
        for column in node.find_all(exp.Column):
            place = self.sources.place(column.name, column.table)
            alias = self.aliases.get(column.name)
            if self.sources.is_live(place) if place is not None else alias and self._may_be_live(alias):
                return True
        return False

    def _apply(self, operator: Callable[..., Value], children: Iterable[exp.Expr]) -> Evaluate:
        operands = list(map(self.compile, children))
        return lambda row: operator(*[operand(row) for operand in operands])

    def _function(self, node: exp.Expr) -> Evaluate:
        name = function_name(node)
        children = node.expressions if isinstance(node, exp.Anonymous) else list(node.iter_expressions())
        if name in self.context.functions:
            return self._apply(partial(values.call, self.context.functions[name]), children)
        if name in ("isfinite", "is_finite"):
            return self._apply(values.is_finite, children)
        if type(node) in _OPERATORS and not node.find(exp.Interval):
            return self._apply(_OPERATORS[type(node)], children)
        return self._left_to_the_database(node)

    def _left_to_the_database(self, node: exp.Expr) -> Evaluate:
        """Compile a function that has no translation. DuckDB evaluates it, so its arguments must be constants."""
        if self._may_be_live(node) or node.find(exp.Query, exp.Explode, exp.Unnest, exp.Star):
            raise untranslatable(node)
        arguments = []

        def as_parameter(each: exp.Expr) -> exp.Expr:
            if not isinstance(each, exp.Column | exp.Filter | exp.Window) and not is_aggregate(each):
                return each
            arguments.append(each.copy())
            return exp.Placeholder(this=str(len(arguments)))

        sql = sql_of(node.transform(as_parameter))

        def look_up(*given: Value) -> Value:
            if any(map(is_live, given)):
                raise untranslatable(node)
            return self.context.constants.value(sql, given)

        return self._apply(look_up, arguments)

    def _case(self, subject: exp.Expr | None, branches: Sequence[exp.Expr], default: exp.Expr | None) -> Evaluate:
        if not branches:
            return self.compile(default or exp.null())
        first = branches[0]
        test = self._apply(partial(compare, "="), [subject, first.this]) if subject else self._test(first.this)
        yes, no = self.compile(first.args["true"]), self._case(subject, branches[1:], default)

        def evaluate(row: Row) -> Value:
            if is_live(passes := test(row)):
                return choose(passes, yes(row), no(row))
            return yes(row) if passes else no(row)

        return evaluate

    def _in(self, node: exp.In) -> Evaluate:
        listed = [row[0] for row in self.subquery(query).rows] if (query := node.args.get("query")) else []

        def is_among(value: Value, *others: Value) -> Value:
            return values.any_of(*(compare("=", value, other) for other in (*listed, *others)))

        return self._apply(is_among, [node.this, *node.expressions])

    def _aggregate(self, node: exp.Expr) -> Callable[[Sequence[Row]], Value]:
        call, condition = (node.this, node.expression.this) if isinstance(node, exp.Filter) else (node, None)
        arguments = call.expressions if isinstance(call, exp.Anonymous) else list(call.iter_expressions())
        if function_name(call) not in AGGREGATES or len(arguments) != 1 or isinstance(arguments[0], exp.Distinct):
            raise untranslatable(call)
        combine = AGGREGATES[function_name(call)]
        argument = arguments[0].this if isinstance(arguments[0], exp.Order) else arguments[0]
        argument = exp.true() if isinstance(argument, exp.Star) else argument
        term = self._case(None, [exp.If(this=condition.copy(), true=argument.copy())], None) if condition else None
        term = term or self.compile(argument)
        column = alias.alias if (alias := node.find_ancestor(exp.Alias)) else "term"
        block = self.context.block(f"{self.title}: terms of {column}", ["row", column])

        def list_terms(rows: Sequence[Row], terms: dict[int, Value]) -> str:
            places = [block.add_row([self.sources.label(rows[place]), each]) for place, each in terms.items()]
            return block.range(1, places[0], places[-1])

        return lambda rows: combine([term(row) for row in rows], partial(list_terms, rows))

    def _window(self, node: exp.Window) -> Evaluate:
        if any(node.args.get(part) for part in ("order", "spec", "alias")):
            raise untranslatable(node)
        over, keys = self._aggregate(node.this), node.args.get("partition_by") or []
        key_of = self.key(keys)
        results = cache(lambda: {key: over(rows) for key, rows in self.groups(self.rows, keys).items()})
        return lambda row: results()[key_of(row)]
