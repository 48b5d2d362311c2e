"""Which input columns each column of a SQL model comes from."""

from functools import cache

from sqlglot import exp
from sqlglot.optimizer.qualify import qualify
from sqlglot.optimizer.scope import Scope, build_scope

from cdcm_pipeline.engine.sql_files import SqlFile
from cdcm_pipeline.formulas.macros import parse, read_macros

# A table's name, and one of its columns.
SourceColumn = tuple[str, str]
Lineage = dict[str, list[SourceColumn]]


@cache  # The same SQL has the same lineage in every partition.
def column_lineage(file: SqlFile, schemas: tuple[tuple[str, tuple[str, ...]], ...]) -> Lineage:
    """The source columns of each of the model's own. `schemas` pairs each table that it reads with its columns."""
    query = qualify(
        parse(file.text, read_macros(macro.text for macro in file.macros if macro.query)),
        schema={table: dict.fromkeys(columns, "unknown") for table, columns in schemas},
        dialect="duckdb",
        validate_qualify_columns=False,
        quote_identifiers=False,
    )
    scope = build_scope(query)
    if scope is None or not isinstance(query, exp.Query):
        return {}
    return {name: sorted(_sources(scope, position)) for position, name in enumerate(query.named_selects)}


def _sources(scope: Scope, position: int) -> set[SourceColumn]:
    query = scope.expression
    if isinstance(query, exp.SetOperation):
        return {source for branch in scope.set_operation_scopes for source in _sources(branch, position)}
    if not isinstance(query, exp.Select):
        return set()
    found: set[SourceColumn] = set()
    for column in query.selects[position].find_all(exp.Column):
        source = scope.sources.get(column.table)
        if isinstance(source, Scope):
            names = source.expression.named_selects if isinstance(source.expression, exp.Query) else []
            found |= _sources(source, names.index(column.name)) if column.name in names else set()
        else:
            found |= _table_columns(scope, source, column.name)
    return found


def _table_columns(scope: Scope, source: exp.Expr | None, name: str) -> set[SourceColumn]:
    """The table columns behind one column of a query. One that UNPIVOT makes comes from all those that it folds."""
    for pivot in scope.pivots:
        made = {each.name for each in (*pivot.expressions, *(field.this for field in pivot.fields))}
        if isinstance(pivot.parent, exp.Table) and (source is None or source is pivot.parent):
            folded = {each.name for field in pivot.fields for each in field.expressions}
            return {(pivot.parent.name, column) for column in (folded if name in made else {name})}
    return {(source.name, name)} if isinstance(source, exp.Table) and source.name else set()
