"""`qualify row_number() over (...) = 1`: keeps the first row of each partition, even when an input decides which."""

from collections.abc import Sequence
from functools import cmp_to_key

from sqlglot import exp

from cdcm_pipeline.formulas.expressions import Evaluate, Expressions, untranslatable
from cdcm_pipeline.formulas.grid import Block
from cdcm_pipeline.formulas.tables import Row
from cdcm_pipeline.formulas.values import ERROR, Formula, Value, is_error, is_live, is_null, reference, result_of


class FirstRows:
    def __init__(self, qualify: exp.Qualify, expressions: Expressions, columns: dict[str, Evaluate]) -> None:
        match qualify.this:
            case exp.EQ(this=exp.Window(this=exp.RowNumber()) as window, expression=exp.Literal(this="1")):
                self._window = window
            case _:
                raise untranslatable(qualify)
        if not window.args.get("order"):
            raise untranslatable(qualify)
        self._expressions = expressions
        self._columns = columns
        self._order: list[exp.Ordered] = window.args["order"].expressions
        self._keys = [expressions.compile(each.this) for each in self._order]
        headings = [*columns, *(f"sort_key_{number + 1}" for number in range(len(self._keys))), "rank"]
        self._block: Block = expressions.context.block(f"{expressions.title}: candidates", headings)

    def of(self, rows: Sequence[Row]) -> list[Row]:
        partitions = self._expressions.groups(rows, self._window.args.get("partition_by") or [])
        return [self._first(candidates) for candidates in partitions.values()]

    def _first(self, candidates: list[Row]) -> Row:
        keys = [[key(row) for key in self._keys] for row in candidates]
        if len(candidates) > 1 and any(is_live(value) for values in keys for value in values):
            return self._looked_up(candidates, keys)
        return candidates[keys.index(min(keys, key=cmp_to_key(self._compare)))]

    def _compare(self, ours: list[Value], theirs: list[Value]) -> int:
        for ordered, one, other in zip(self._order, ours, theirs, strict=True):
            if one != other:
                if one is None or other is None:
                    return -1 if (one is None) == bool(ordered.args.get("nulls_first")) else 1
                return -1 if (one < other) != bool(ordered.args.get("desc")) else 1
        return 0

    def _looked_up(self, candidates: list[Row], keys: list[list[Value]]) -> Row:
        """List the candidates with their ranks, and give a row that looks up the best."""
        block, top, width = self._block, len(self._block.rows), len(self._columns)
        sortable = [self._as_numbers(column) for column in zip(*keys, strict=True)]
        for number, row in enumerate(candidates):
            block.add_row()
            for name, evaluate in self._columns.items():
                row.selected[name] = block.add_cell(evaluate(row))
            for key, numbers in zip(self._keys, sortable, strict=True):
                # A formula is worked out again, so that it refers to the cells just written.
                block.add_cell(key(row) if is_live(numbers[number]) else numbers[number])
        listed = block.rows[top:]
        keys = [list(map(result_of, cells[width:])) for cells in listed]
        has_error = any(is_error(key) for each in keys for key in each)
        ranks = [ERROR if has_error else 1 + sum(self._compare(other, own) < 0 for other in keys) for own in keys]
        for place, (cells, rank) in enumerate(zip(listed, ranks, strict=True), top):
            cells.append(Formula(self._rank_text(top, place), rank))

        rank_range = block.range(len(block.columns) - 1, top)
        best = listed[ranks.index(min(ranks))]
        chosen = Row(candidates[0].cells)
        for column, name in enumerate(self._columns):
            options = [cells[column] for cells in listed]
            if not is_live(options[0]) and options.count(options[0]) == len(options):
                chosen.selected[name] = options[0]
            else:
                text = f"INDEX({block.range(column, top)},MATCH(MIN({rank_range}),{rank_range},0))"
                result = ERROR if has_error else result_of(best[column])
                chosen.selected[name] = reference(text, result, nullable=any(map(is_null, options)))
        return chosen

    def _as_numbers(self, keys: Sequence[Value]) -> Sequence[Value]:
        """Sort keys as numbers. Constant text is replaced by its rank, since spreadsheets sort text differently."""
        if all(isinstance(key, str) for key in keys):
            return [sorted(keys).index(key) + 1 for key in keys]
        if any(is_null(key) or isinstance(result_of(key), str) for key in keys):
            raise untranslatable(self._window)
        return keys

    def _rank_text(self, top: int, place: int) -> str:
        """A formula for a candidate's rank: one more than the number ahead of it. Later keys break ties."""
        ahead = ""
        for column, ordered in reversed(list(enumerate(self._order, len(self._columns)))):
            others, own = self._block.range(column, top), self._block.range(column, place, place)
            tied = f"+({others}={own})*({ahead})" if ahead else ""
            ahead = f"({others}{'>' if ordered.args.get('desc') else '<'}{own}){tied}"
        return f"1+SUMPRODUCT(1*({ahead}))"
