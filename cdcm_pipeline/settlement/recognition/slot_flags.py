"""Finds the runs of flags in a wide table, and the run of values that each describes."""

from cdcm_pipeline.settlement.clock import SLOTS
from cdcm_pipeline.settlement.layout import CHOOSE
from cdcm_pipeline.settlement.measures import measure_in
from cdcm_pipeline.settlement.recognition.sample import FEWEST_SLOTS, Kind
from cdcm_pipeline.settlement.recognition.shape import Channel, Column, Shape, key_of
from cdcm_pipeline.settlement.recognition.slot_columns import holds_values
from cdcm_pipeline.settlement.recognition.slot_headings import families, in_number_order, runs_in, slot_heading
from cdcm_pipeline.settlement.recognition.word_columns import read_yes_and_no
from cdcm_pipeline.settlement.roles import Role
from cdcm_pipeline.settlement.times import LONGEST_DAY


def find_slot_flags(shape: Shape) -> None:
    """Give each run of words that is left, once the values are taken, to the values that it flags."""
    for run in _spare_runs(shape) if shape.is_wide else ():
        if not run[0].role and holds_values(run) and any(column.kind == Kind.NUMBER for column in run):
            _pass_over_numbers(shape, run)
            continue
        owner = _owner(shape, run)
        owner.slot_flags = in_number_order(run)[: len(owner.values)]
        for column in run:
            column.role = Role.FLAG if column in owner.slot_flags else Role.LABEL
            read_yes_and_no(column)


def _spare_runs(shape: Shape) -> list[list[Column]]:
    runs = []
    for family in families(shape.having(None, Role.FLAG)):
        # A date, a name or a flag for the whole day may share a run's heading, or its lack of one.
        numbered = [column for column in family if slot_heading(column.heading).is_slot]
        members = numbered if len(numbered) in (SLOTS, LONGEST_DAY) else _evenly_spaced(family)
        runs += [run for run in runs_in(members) if len(run) >= FEWEST_SLOTS]
    return runs


def _evenly_spaced(family: list[Column]) -> list[Column]:
    if not FEWEST_SLOTS <= len(family) < 2 * FEWEST_SLOTS:
        return family
    middle = len(family) // 2
    step = family[middle + 1].place - family[middle].place
    return [
        column
        for index, column in enumerate(family)
        if column.place - family[middle].place == (index - middle) * step and column.kind != Kind.DATE
    ]


def _pass_over_numbers(shape: Shape, run: list[Column]) -> None:
    """Ignore a spare run of numbers. That is refused unless layout.yaml has said where the values are."""
    if not any(channel.values[0].rule for channel in shape.channels):
        advice = shape.advisor.paste({f"columns {CHOOSE}": "value"}, "the positions of the readings, such as 4-51,")
        message = f"A second run of numbers starts at {run[0]}, and nothing says what it measures. {advice}"
        raise shape.advisor.refusal(message, run[0].name)
    for column in run:
        column.role = Role.OTHER_NUMBER


def _owner(shape: Shape, run: list[Column]) -> Channel:
    """The values that a run of flags describes: those that its heading names, or it stands beside, or the first."""
    unflagged = [channel for channel in shape.channels if not channel.slot_flags]
    if not unflagged:
        raise shape.advisor.refusal(
            f"A second run of flags or words starts at {run[0]}. If it says nothing about the values: "
            + shape.advisor.paste({key_of(run): "ignore"}),
            run[0].name,
        )
    stated = measure_in(run[0].heading)
    named = [each for each in unflagged if stated and stated == measure_in(each.values[0].heading)]
    beside = [each for each in unflagged if abs(each.values[0].place - run[0].place) == 1]
    return (named or beside or unflagged)[0]
