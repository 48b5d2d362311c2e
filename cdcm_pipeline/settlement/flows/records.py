"""Reads the records in one chunk of a flow."""

from dataclasses import dataclass, field
from datetime import datetime

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from cdcm_pipeline.problems import quoted, refusal
from cdcm_pipeline.rules.mpans import parse_mpan
from cdcm_pipeline.settlement import clock, labels
from cdcm_pipeline.settlement.blocks.block_result import BlockResult, whole_amounts
from cdcm_pipeline.settlement.blocks.chunks import line_block
from cdcm_pipeline.settlement.blocks.decoding import Coded, Decoder, Fault, Floats, dictionary_coded
from cdcm_pipeline.settlement.clock import SLOTS, Integers
from cdcm_pipeline.settlement.layout import Options
from cdcm_pipeline.settlement.stretches import Readings

_MPAN, _DATE, _VALUE, _TRAILER, _BLANK, _UNKNOWN = range(6)


@dataclass(frozen=True)
class Flow:
    name: str
    # The record codes of an MPAN, a date and a value.
    codes: tuple[str, str, str]
    is_utc: bool
    has_known_flag: bool = True


_FLOWS = {
    flow.name: flow
    for flow in (
        Flow("D0036", ("101", "102", "103"), is_utc=False),
        Flow("D0275", ("25B", "26B", "27B"), is_utc=True, has_known_flag=False),
        Flow("D0379", ("25B", "26B", "66L"), is_utc=True),
    )
}


def is_flow_header(line: str) -> bool:
    return line.strip().startswith(("ZHV|", "ZHD|"))


def read_header(line: str, options: Options, file: str, number: int) -> tuple[Flow, datetime]:
    fields = [each.strip() for each in line.split("|")] + [""] * 12
    flow = _FLOWS.get(fields[2][:5])
    if flow is None:
        raise refusal(
            f"Found the flow {quoted(fields[2])}, but only {', '.join(_FLOWS)} hold readings. Move it.", file, number
        )
    if fields[11] != "OPER" and not options.test_data:
        raise refusal(
            f"The header has {quoted(fields[11])} in place of OPER, which marks test data. "
            "Remove the file, or put `test_data: accept` in layout.yaml.",
            file,
            number,
        )
    try:
        if len(fields[7]) != len("YYYYMMDDhhmmss"):
            raise ValueError
        return flow, datetime.strptime(fields[7], "%Y%m%d%H%M%S")
    except ValueError:
        message = (
            f"Found the creation time {quoted(fields[7])}, but it must be YYYYMMDDhhmmss. Get the file sent again."
        )
        raise refusal(message, file, number) from None


@dataclass
class FlowBlockResult(BlockResult):
    record_count: int = 0
    # The line of each trailer, the count that it states, and the records after it in this block.
    trailers: list[tuple[int, str, int]] = field(default_factory=list)


@dataclass
class FlowReader:
    """Reads a flow's chunks. Each starts at an MPAN record, so it can be read without the one before."""

    flow: Flow
    created: datetime
    is_utc: bool
    _known: dict[object, dict[object, object]] = field(default_factory=dict)

    def read(self, chunk: bytes) -> FlowBlockResult:
        block = line_block(chunk)
        records = _Records(block.columns[0], self.flow)
        kinds, result = records.kinds, FlowBlockResult(block.line_count)
        result.record_count = int(np.count_nonzero(kinds != _BLANK))
        for row in np.flatnonzero(kinds == _TRAILER)[:2]:
            after = int(np.count_nonzero(kinds[row + 1 :] != _BLANK))
            result.trailers.append((int(row) + 1, records.fields(np.array([row]), 2)[0].as_py(), after))
        mpan_rows, date_rows, value_rows = (np.flatnonzero(kinds == kind) for kind in (_MPAN, _DATE, _VALUE))
        result.faults = self._faults_of_order(records, mpan_rows, date_rows, value_rows)
        if not result.faults:
            self._read_days(records, mpan_rows, date_rows, value_rows, result)
        return result

    def _faults_of_order(
        self, records: "_Records", mpan_rows: Integers, date_rows: Integers, value_rows: Integers
    ) -> list[Fault]:
        mpan_code, date_code, _ = self.flow.codes
        faults = [
            Fault(
                int(row) + 1,
                None,
                f"Found {quoted(records.text(row))}, which is not a whole {self.flow.name} record. "
                "Get the file sent again.",
            )
            for row in np.flatnonzero(records.kinds == _UNKNOWN)[:20]
        ]
        if len(date_rows) and not (len(mpan_rows) and mpan_rows[0] < date_rows[0]):
            faults.append(
                Fault(
                    int(date_rows[0]) + 1,
                    None,
                    f"This date has no {mpan_code} record above it. Get the file sent again.",
                )
            )
        # The first value below each MPAN record, or below the header, must have a date between.
        parents = np.concatenate([[-1], mpan_rows])
        next_value = np.append(value_rows, len(records.kinds))[np.searchsorted(value_rows, parents)]
        next_date = np.append(date_rows, len(records.kinds))[np.searchsorted(date_rows, parents)]
        for row in np.unique(next_value[next_value < next_date])[:20]:
            faults.append(
                Fault(int(row) + 1, None, f"This value has no {date_code} record above it. Get the file sent again.")
            )
        return faults

    def _read_days(
        self, records: "_Records", mpan_rows: Integers, date_rows: Integers, value_rows: Integers, result: BlockResult
    ) -> None:
        of_mpans, of_dates, of_values = (Decoder(rows + 1, self._known) for rows in (mpan_rows, date_rows, value_rows))
        mpans = of_mpans.coded(records.fields(mpan_rows, 1), "MPAN", parse_mpan)
        quantities = of_mpans.coded(records.fields(mpan_rows, 2), "quantity", labels.parse_quantity)
        dates = of_dates.coded(records.fields(date_rows, 1), "date", clock.parse_day)
        days = dates.array(np.int32, 1)
        flags, kwh = records.values(value_rows, of_values)
        amounts = whole_amounts(kwh, of_values, "value")

        is_padding = flags == labels.PADDING
        of_values.refuse(
            is_padding & (amounts != 0), "value", lambda _: "Padding (flag C) must be zero. Get the file sent again."
        )
        kept = np.flatnonzero(~is_padding) if is_padding.any() else slice(None)
        value_rows = value_rows[kept]
        firsts = np.searchsorted(value_rows, date_rows)
        counts = np.diff(firsts, append=len(value_rows))
        lengths = clock.lengths_of(days, is_utc=self.is_utc)
        result.proves_clock = bool(((counts != SLOTS) & (counts == clock.day_lengths()[days])).any())
        of_dates.refuse(
            (counts != lengths) & ~of_dates.refused,
            None,
            lambda row: (
                f"Found {counts[row]} values for {clock.date_text(days[row])}, which has {lengths[row]} half hours. "
                + clock.wrong_length_advice(is_utc=self.is_utc)
            ),
        )
        result.faults = [*of_mpans.faults, *of_dates.faults, *of_values.faults]
        if result.faults:
            return

        owners = np.repeat((np.searchsorted(mpan_rows, date_rows) - 1).astype(np.int32), counts)
        starts = (clock.day_starts(days, is_utc=self.is_utc) - firsts).astype(np.int32)
        readings = Readings(
            {
                "kind": Coded(["mpan"]),
                "series": mpans.take(owners),
                "quantity": quantities.take(owners),
                "created": Coded([self.created]),
                "is_estimated": Coded([False, True], (flags[kept] == labels.ESTIMATED).view(np.int8)),
            },
            np.add(np.repeat(starts, counts), np.arange(len(value_rows), dtype=np.int32)),
            amounts[kept],
            value_rows + 1,
        )
        result.add(readings.take(~np.isnan(kwh[kept])))


class _Records:
    """A chunk's lines. Most lines are repeated many times, so only the distinct ones are split into fields."""

    def __init__(self, lines: pa.Array, flow: Flow) -> None:
        coded = dictionary_coded(lines)
        self._codes = coded.indices.to_numpy()
        self._distinct = pc.utf8_trim(coded.dictionary, " \t\x1a")
        split = pc.split_pattern(pc.binary_join_element_wise(self._distinct, "||", ""), "|", max_splits=3)
        self._fields = [pc.utf8_trim_whitespace(pc.list_element(split, place)) for place in range(3)]
        kinds = (
            pc.index_in(self._fields[0], pa.array([*flow.codes, "ZPT"])).fill_null(_UNKNOWN).to_numpy().astype(np.int8)
        )
        field_counts = pc.count_substring(self._distinct, "|").to_numpy()
        kinds[(kinds == _VALUE) & ~np.isin(field_counts, (2, 3) if flow.has_known_flag else (1, 2, 3))] = _UNKNOWN
        if not flow.has_known_flag:  # Its value may come first, with the flag after it or nowhere.
            code, first, second = self._fields
            swaps = pc.and_(pc.match_substring_regex(first, r"^[-.0-9]"), kinds == _VALUE)
            self._fields = [code, pc.if_else(swaps, second, first), pc.if_else(swaps, first, second)]
        kinds[pc.equal(self._distinct, "").to_numpy(zero_copy_only=False)] = _BLANK
        self._is_value = kinds == _VALUE
        self.kinds = kinds.take(self._codes)

    def text(self, row: int) -> str:
        return str(self._distinct[self._codes[row]])

    def fields(self, rows: Integers, place: int) -> pa.Array:
        return self._fields[place].take(self._codes[rows])

    def values(self, rows: Integers, decoder: Decoder) -> tuple[Integers, Floats]:
        """The flag and the kWh of each value record."""
        flag_texts, value_texts = (pc.if_else(self._is_value, self._fields[place], "") for place in (1, 2))
        codes = self._codes.take(rows)
        trial = Decoder(np.zeros(len(flag_texts), np.int32), decoder.known)
        flags, kwh = (
            trial.coded(flag_texts, "flag", labels.parse_flow_flag).array(np.int8),
            trial.numbers(value_texts, "value"),
        )
        if trial.faults:  # Read the values again one by one, to find the line at fault.
            decoder.coded(flag_texts.take(codes), "flag", labels.parse_flow_flag)
            decoder.numbers(value_texts.take(codes), "value")
        return flags.take(codes), kwh.take(codes)
