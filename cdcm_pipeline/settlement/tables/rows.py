"""A block of a table of readings, with what its long and wide shapes have in common."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial, reduce

import numpy as np

from cdcm_pipeline.settlement import labels, times
from cdcm_pipeline.settlement.advice import in_yaml, translation
from cdcm_pipeline.settlement.blocks.block_result import BlockResult
from cdcm_pipeline.settlement.blocks.chunks import Block
from cdcm_pipeline.settlement.blocks.decoding import Coded, Decoder, Floats, Mask, cells_where, distinct_cells, zipped
from cdcm_pipeline.settlement.clock import Integers
from cdcm_pipeline.settlement.layout import CHOOSE
from cdcm_pipeline.settlement.measures import UNIT_NAMES, UNITS, Measure, parse_direction, parse_measure
from cdcm_pipeline.settlement.recognition.sample import NO_VALUE
from cdcm_pipeline.settlement.recognition.shape import CORRECTION_SERIES, Channel, Column, Shape, key_of
from cdcm_pipeline.settlement.roles import MEASURE_ROLES, SERIES_ROLES, Role
from cdcm_pipeline.settlement.tables.stamps import Convention

# What a word of each role may be translated to in layout.yaml.
_MEANINGS = {
    Role.UNIT: "a unit such as kWh, kW or kVArh",
    Role.QUANTITY: "AI, AE, RI, RE or a unit",
    Role.DIRECTION: "import or export",
    Role.FLAG: "actual, estimated or `no reading`",
    Role.RUN: "a run",
    Role.ZONE: "UTC, BST or clock",
}
# Correction factors are staged like readings, in thousandths, to keep nine decimals.
CORRECTION_SCALE = 1000.0


@dataclass
class Rows:
    shape: Shape
    block: Block
    convention: Convention
    decoder: Decoder

    def __post_init__(self) -> None:
        self.result = BlockResult(self.block.line_count, self.decoder.faults)

    @property
    def usable(self) -> Mask:
        return ~(self.decoder.skipped | self.decoder.refused)

    def coded(self, column: Column, parse: Callable[[str], object]) -> Coded:
        """Parse a column of words. An unknown word is refused, with the layout.yaml entry that would translate it."""

        def parse_or_advise(word: str) -> object:
            try:
                return parse(word)
            except ValueError as reason:
                if column.role not in _MEANINGS:
                    raise
                choices = f"{_MEANINGS[column.role]} (or skip, to drop its rows)"
                run = next((each.slot_flags for each in self.shape.channels if column in each.slot_flags), [column])
                advice = self.shape.advisor.paste({key_of(run): translation(column.role, [word])}, choices)
                raise ValueError(f"{reason} {advice}") from None

        return self.decoder.coded(self.block.columns[column.place], column.name, parse_or_advise)

    def optional(self, role: Role, parse: Callable[[str], object]) -> Coded:
        column = self.shape.find(role)
        return self.coded(column, parse) if column else Coded([None])

    def owners(self) -> Integers:
        """A code for each row, which is the same for rows of the same series, measure and run."""
        columns = self.shape.having(*SERIES_ROLES, *MEASURE_ROLES, Role.RUN, Role.CREATED)
        codes = zipped([Coded(*distinct_cells(self.block.columns[column.place])) for column in columns]).codes
        return np.zeros(len(self.decoder.lines), np.int8) if codes is None else codes

    def refuse_values(self, coded: Coded, column: Column | None) -> Coded:
        """Refuses the rows whose value is a ValueError, whose text is the whole message."""
        return self.decoder.without_errors(coded, column.name if column else None)

    def numbers(self, column: Column) -> Floats:
        blanks = {*NO_VALUE, *(word.lower() for word in self.shape.options.missing)}

        def advice(word: str) -> str:
            words = ", ".join(map(in_yaml, [*self.shape.options.missing, word]))
            return f"Or, if it stands for a missing value: {self.shape.advisor.paste(missing=f'[{words}]')}"

        numbers = self.decoder.numbers(self.block.columns[column.place], column.name, blanks, advice)
        for word in self.shape.options.missing:
            if labels.accepts(float, word):
                numbers = np.where(numbers == float(word), np.nan, numbers)
        return numbers

    def days(self, channel: Channel) -> Integers:
        if column := self.shape.find(Role.DATE):
            return self.coded(column, partial(times.parse_day, style=column.format)).array(np.int32, 1)
        if channel.day is not None:
            return np.full(len(self.decoder.lines), channel.day, np.int32)
        parts = [self.optional(role, str) for role in (Role.DAY, Role.MONTH, Role.YEAR)]
        return self.refuse_values(zipped(parts).mapped(_day_of_parts), self.shape.find(Role.DAY)).array(np.int32, 1)

    def measures(self, channel: Channel) -> Coded:
        """Each row's measure: what its heading and its cells say, then the table's defaults."""
        if channel.series == CORRECTION_SERIES:
            return Coded([Measure("kwh")])
        columns = self.shape.having(*MEASURE_ROLES)
        parts = [
            self.coded(column, parse_direction if column.role == Role.DIRECTION else parse_measure)
            for column in columns
        ]
        measures = zipped(parts).mapped(lambda parts: self._measure_of(channel, parts))
        measures = self.refuse_values(measures, columns[0] if columns else None)
        self._note(measures.values_in(self.usable))
        return measures

    def _measure_of(self, channel: Channel, parts: tuple[Measure | None, ...]) -> Measure | ValueError:
        shape, column = self.shape, channel.values[0]
        try:
            of_row = reduce(Measure.combined_with, filter(None, parts), Measure())
            measure = channel.measure.combined_with(of_row)
            if shape.options.unit and not (column.rule and column.rule.unit):
                of_row.combined_with(Measure(shape.options.unit))
        except ValueError as words:
            named = " or ".join(map(str, shape.having(*MEASURE_ROLES)))
            return ValueError(
                f"This row is said to be both {words}, by {named}, the heading {column} or layout.yaml. "
                "Make them agree, or give the column that is wrong the role `ignore`."
            )
        measure = measure.or_else(shape.default_measure)
        is_headed_as_active = channel.measure.unit and not channel.measure.is_reactive
        if of_row.is_reactive and measure.is_export is None and is_headed_as_active:
            return ValueError(
                f"This is reactive power under {column}, and nothing says if it is RI or RE. "
                "Write which in this row, or translate its word in layout.yaml."
            )
        return measure

    def _note(self, measures: list[Measure]) -> None:
        assumed = self.result.assumed
        has_other_units = any(
            UNITS[each.unit or "kwh"] != 1 for each in (*measures, *(each.measure for each in self.shape.channels))
        )
        for measure in (each for each in measures if not each.is_other):
            self.result.units.add(UNIT_NAMES[measure.unit or ("kvarh" if measure.is_reactive else "kwh")])
            if not (measure.unit or measure.is_reactive):
                assumed.add("no unit is given, so kWh was assumed")
            elif not measure.unit and has_other_units:
                assumed.add("reactive power has no unit, so kVArh was assumed")
            if measure.is_reactive and measure.is_export is None:
                assumed.add("reactive power with no direction was assumed to be import")

    def kwh_in_one(self, channel: Channel, measures: Coded) -> Floats:
        """The kWh in one of each row's unit."""
        if channel.series == CORRECTION_SERIES:
            return np.array([CORRECTION_SCALE])
        scales = measures.mapped(lambda measure: UNITS[measure.unit or "kwh"]).array(np.float64)
        if not (column := self.shape.find(Role.MULTIPLIER)):
            return scales
        multipliers = self.numbers(column)
        if column.rule:
            self.decoder.refuse(~(multipliers > 0), column.name, lambda _: "A multiplier must be above 0. Correct it.")
            return np.asarray(scales * multipliers)
        advisor = self.shape.advisor
        entries = {
            "the values must be multiplied by it": advisor.entry({column.key: "multiplier"}),
            "they already include it": advisor.entry({column.key: "ignore"}),
        }
        self.decoder.refuse_once(
            (multipliers != 1) & ~np.isnan(multipliers),
            column.name,
            f"This multiplier is not 1. {advisor.either(entries)}",
        )
        return scales

    def labels(self, channel: Channel, measures: Coded) -> dict[str, Coded]:
        series, column = channel.series or self.shape.series, self.shape.series_column
        if series or not column:
            kind, names = series or ("", "")
            found = {"kind": Coded([kind]), "series": Coded([names])}
        else:
            kind = str(column.role)
            found = {"kind": Coded([kind]), "series": self.coded(column, partial(labels.parse_series, kind))}
        return found | {
            "measurement_class": self.optional(Role.MEASUREMENT_CLASS, labels.parse_class)
            if kind in ("llfc", "user_type")
            else Coded([None]),
            "quantity": measures.mapped(lambda measure: measure.quantity),
            "run": self.optional(Role.RUN, labels.parse_run),
            "created": self.optional(Role.CREATED, times.parse_created),
        }

    def check_zone(self) -> None:
        """Refuse rows whose zone is not the table's. A table of periods, or a wide one, has one clock throughout."""
        column = self.shape.find(Role.ZONE)
        if not column or self.shape.options.time:
            return
        differs = self.coded(column, labels.parse_zone).array(np.int8, -1) != 0
        if not self.convention.is_utc:  # Clock time is GMT in winter, but is never called UTC.
            differs = cells_where(self.block.columns[column.place], lambda text: text.upper() == "UTC")
        advice = self.shape.advisor.paste(choices="clock or utc", time=CHOOSE)
        message = f"This row's time zone differs from the first rows'. Split the file here. Or, if it has one: {advice}"
        self.decoder.refuse_once(differs, column.name, message)

    def flags(self, columns: list[Column]) -> Integers | None:
        """Each row's flag. Where several columns flag one value, the least trustworthy counts."""
        each = [self.coded(column, labels.parse_flag).array(np.int8) for column in columns]
        return reduce(np.maximum, each) if each else None


def _day_of_parts(parts: tuple[str, ...]) -> int | ValueError:
    try:
        return times.parse_day("/".join(parts))
    except ValueError as reason:
        return ValueError(f"Found the day, month and year {'/'.join(parts)!r}, {reason}")


def without_false_readings(kwh: Floats, flags: Integers) -> Floats:
    """The readings, with NaN where a flag says that the cell only fills a space."""
    return np.where((flags == labels.MISSING) | ((flags >= labels.PADDING) & (kwh == 0)), np.nan, kwh)


def estimated(flags: Integers) -> Coded:
    return Coded([False, True], ((flags == labels.ESTIMATED) | (flags == labels.UNKNOWN)).view(np.int8))
