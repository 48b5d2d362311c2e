"""The readings and faults found in one block of a file."""

from dataclasses import dataclass, field

import numpy as np
import pyarrow as pa

from cdcm_pipeline.settlement.blocks.decoding import Decoder, Fault, Floats
from cdcm_pipeline.settlement.clock import Integers
from cdcm_pipeline.settlement.labels import MICRO
from cdcm_pipeline.settlement.stretches import Readings, Trend, contents_of, first_hourly_line, packed
from cdcm_pipeline.settlement.summary import Contents

# The largest believable reading: far above all of Great Britain's load, and well within a 64-bit sum.
_LARGEST_KWH = 1e10


@dataclass
class BlockResult:
    """The readings and faults of one block. Line numbers count from the block's start."""

    line_count: int
    faults: list[Fault] = field(default_factory=list)
    stretches: list[pa.Table] = field(default_factory=list)
    trend: Trend = field(default_factory=Trend)
    contents: Contents = field(default_factory=Contents)
    units: set[str] = field(default_factory=set)
    # What could change the figures if it is wrong, and what was passed over.
    assumed: set[str] = field(default_factory=set)
    notes: set[str] = field(default_factory=set)
    # Whether a day of 46 or 50 periods shows that the file is in clock time.
    proves_clock: bool = False

    # Stamped readings in October's repeated hour. They wait until the order of the whole file is known.
    repeated: list[Readings] = field(default_factory=list)
    stamp_range: tuple[int, int] | None = None
    # Above zero if time mostly runs forwards down the rows.
    direction: int = 0
    midnight_votes: tuple[int, int] | None = None
    # Whether some stamp has no offset from UTC.
    has_bare_stamps: bool = False

    def add(self, readings: Readings) -> None:
        stretches, trend = packed(readings)
        self.stretches.append(stretches)
        self.trend += trend
        self.contents.add(contents_of(stretches))
        if line := first_hourly_line(stretches):
            message = "From here there is one reading an hour, so the rows are hourly. Get half-hourly readings."
            self.faults.append(Fault(line, None, message))


def whole_amounts(kwh: Floats, decoder: Decoder, column: str | None) -> Integers:
    """Millionths of a kWh, one for each of the decoder's rows. A missing value gives 0, and must be left out."""
    is_sane = np.abs(kwh) <= _LARGEST_KWH
    if not is_sane.all():
        too_large = ~is_sane & ~np.isnan(kwh)
        decoder.refuse(too_large, column, lambda row: f"Found {kwh[row]:g} kWh, which is impossibly large. Correct it.")
        kwh = np.where(is_sane, kwh, 0)
    return np.rint(kwh * MICRO).astype(np.int64)
