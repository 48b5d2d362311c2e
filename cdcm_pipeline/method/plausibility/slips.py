"""A likely slip: one finding, however many figures it puts outside their limits."""

from dataclasses import dataclass, field

from cdcm_pipeline.engine.fingerprints import digest
from cdcm_pipeline.method.trials import Edit

SHAPE_PREFIX = "shape-"


@dataclass(eq=False)
class Slip:
    """A likely slip. `row` and `column` are the cell to look at first. Its dictionaries are keyed by the same pair."""

    scenario: int
    table: str
    row: str
    column: str
    statements: list[str]
    cause: str
    # The expectations that it fails.
    expectations: set[str]
    values: dict[tuple[str, str], float]
    # What the cells probably should be, by which the slip is priced.
    corrections: dict[tuple[str, str], float] = field(default_factory=dict)
    # What else would put it right, where that is more than a change of numbers.
    edits: list[Edit] = field(default_factory=list)
    moved_gbp: float | None = None
    # Reported even if it moves no money.
    is_always_reported: bool = False
    # Whether it is unusual only in its distance from the year before.
    rests_on_year_before: bool = False
    # An analyst's reason for accepting it.
    reason: str | None = None
    # For a slip in a table's shape, a digest of its year and its rows.
    shape_code: str | None = None

    @property
    def value(self) -> str:
        """What an acceptance must quote: the cell's value, or a code that changes with any of several cells."""
        if self.shape_code:
            return f"{SHAPE_PREFIX}{self.shape_code[:8]}"
        texts = [f"{value:.12g}" for _, value in sorted(self.values.items())]
        return texts[0] if len(texts) == 1 else f"cells-{digest(*sorted(self.values), *texts)[:8]}"
