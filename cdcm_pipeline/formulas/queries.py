"""Translates a whole query: its CTEs, the branches of its union, and each SELECT's clauses."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import takewhile

from sqlglot import exp

from cdcm_pipeline.formulas.context import Context
from cdcm_pipeline.formulas.expressions import Expressions, is_aggregate, sql_of, untranslatable
from cdcm_pipeline.formulas.first_rows import FirstRows
from cdcm_pipeline.formulas.grid import Block
from cdcm_pipeline.formulas.joins import joined
from cdcm_pipeline.formulas.tables import Row, Sources, Table
from cdcm_pipeline.formulas.values import UntranslatableError, Value, is_live

_CLAUSES = {"with_", "expressions", "from_", "joins", "where", "group", "having", "qualify"}


@dataclass(frozen=True)
class Scope:
    """The tables that a query can read. One that is not among `tables` is taken from the database, as constants."""

    context: Context
    tables: dict[str, Table]
    ctes: Mapping[str, Table] = field(default_factory=dict)
    # The same CTEs as SQL, outermost first.
    definitions: Sequence[exp.CTE] = ()

    def translate(self, query: exp.Expr, title: str, block: Block | None = None) -> Table:
        """The query's rows. They all go in `block` if one is given; otherwise only new formulas need a cell."""
        query = query.unnest()
        if not block and not self._reads_formulas(query):
            return self._from_the_database(query)
        scope, is_result, rows = self._with_ctes(query), block is not None, []
        for branch in _branches(query):
            expressions, selected = scope._rows_of(branch, title)
            columns = _select_list(branch, expressions.sources)
            block = block or self.context.block(title, list(columns))
            rows += _fill(block, branch, replace(expressions, rows=selected), columns, is_result)
        return Table(block.columns if block else [], rows)

    def count_rows(self, query: exp.Expr, title: str) -> int:
        """How many rows the query has. Its guards then say that the number stays the same."""
        scope = self._with_ctes(query)
        return sum(len(scope._rows_of(branch, title)[1]) for branch in _branches(query))

    def _with_ctes(self, query: exp.Expr) -> "Scope":
        scope = self
        for cte in query.ctes if isinstance(query, exp.Query) else ():
            if cte.alias_column_names or (cte.parent and cte.parent.args.get("recursive")):
                raise UntranslatableError(f"the CTE {cte.alias}, which is recursive or renames its columns")
            table = scope.translate(cte.this, cte.alias)
            scope = replace(scope, ctes={**scope.ctes, cte.alias: table}, definitions=(*scope.definitions, cte))
        return scope

    def _reads_formulas(self, query: exp.Expr) -> bool:
        known = {**self.tables, **self.ctes}
        return any(known[each.name].live_columns for each in query.find_all(exp.Table) if each.name in known)

    def _from_the_database(self, query: exp.Expr) -> Table:
        sql, read = sql_of(query), {table.name for table in query.find_all(exp.Table)}
        for cte in reversed(self.definitions):
            if cte.alias in read:
                sql = f"with {sql_of(cte)} from ({sql})"
                read |= {table.name for table in cte.find_all(exp.Table)}
        return self.context.constants.table(sql)

    def _table(self, source: exp.Expr) -> Table:
        if isinstance(source, exp.Subquery) and not source.alias_column_names:
            return self.translate(source.this, source.alias)
        if not isinstance(source, exp.Table) or not isinstance(source.this, exp.Identifier):
            raise untranslatable(source)
        if source.name not in self.ctes and source.name not in self.tables:
            self.tables[source.name] = self.context.constants.table(f"from {sql_of(source.this)}")
        return self.ctes.get(source.name) or self.tables[source.name]

    def _rows_of(self, select: exp.Select, title: str) -> tuple[Expressions, list[Row]]:
        """The rows or groups that a SELECT keeps, before its columns are worked out."""
        for clause, value in select.args.items():
            if value and clause not in _CLAUSES:
                raise UntranslatableError(f"`{clause}`")
        start = Expressions(self.context, Sources({}), lambda query: self.translate(query, title), title)
        sources, rows = joined(select, start, self._table) if select.args.get("from_") else (Sources({}), [Row([])])
        aliases = {each.alias: each.this for each in select.selects if each.alias}
        expressions = replace(start, sources=sources, aliases=aliases)
        if where := select.args.get("where"):
            rows = list(filter(expressions.condition(where.this), rows))
        if group := select.args.get("group"):
            if not group.expressions or any(each.is_int for each in group.expressions):
                raise untranslatable(group)
            rows = [Row(members[0].cells, members) for members in expressions.groups(rows, group.expressions).values()]
        elif any(map(_has_aggregate, select.selects)):
            rows = [Row([None] * len(sources.columns), rows)]
        if having := select.args.get("having"):
            rows = list(filter(expressions.condition(having.this), rows))
        return expressions, rows


def _has_aggregate(node: exp.Expr) -> bool:
    return any(map(is_aggregate, node.walk(prune=lambda each: isinstance(each, exp.Window | exp.Query))))


def _branches(query: exp.Expr) -> Iterator[exp.Select]:
    if isinstance(query, exp.Select):
        yield query
    elif not isinstance(query, exp.Union):
        raise UntranslatableError(f"`{query.key}`")
    elif others := [
        name for name, value in query.args.items() if value and name not in ("with_", "this", "expression")
    ]:
        raise UntranslatableError(f"a union with `{others[0]}`; only a plain `union all` will do")
    else:
        yield from _branches(query.left)
        yield from _branches(query.right)


def _select_list(select: exp.Select, sources: Sources) -> dict[str, exp.Expr]:
    columns: dict[str, exp.Expr] = {}
    for node in select.selects:
        if not node.is_star:
            name = node.alias_or_name if isinstance(node, exp.Alias | exp.Column) else ""
            columns[name if name and name not in columns else f"column_{len(columns) + 1}"] = node
        elif sql_of(node) == "*" and len(sources.tables) == 1:
            columns |= {name: exp.column(name) for _, name in sources.columns}
        else:
            raise untranslatable(node)
    return columns


def _fill(
    block: Block, select: exp.Select, expressions: Expressions, nodes: dict[str, exp.Expr], is_result: bool
) -> list[list[Value]]:
    """Work out a SELECT's columns for each of its rows, and put them in the block."""
    columns = {name: expressions.compile(node) for name, node in nodes.items()}
    leading = [columns[name] for name in takewhile(lambda name: isinstance(nodes[name], exp.Column), nodes)]
    order = expressions.context.constants.order
    rows = sorted(expressions.rows, key=lambda row: order([evaluate(row) for evaluate in leading]))
    if qualify := select.args.get("qualify"):
        rows = FirstRows(qualify, expressions, columns).of(rows)
    for row in rows:
        block.add_row()
        for name, evaluate in columns.items():
            value = row.selected[name] if name in row.selected else evaluate(row)
            if is_live(value) and value.address and not is_result:
                block.rows[-1].append(value)  # It has a cell already, and formulas go straight to that one.
                row.selected[name] = value
            else:
                row.selected[name] = block.add_cell(value)
    return [[row.selected[name] for name in columns] for row in rows]
