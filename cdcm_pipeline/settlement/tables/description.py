"""Puts into words how a table was understood."""

from cdcm_pipeline.settlement.measures import UNIT_NAMES
from cdcm_pipeline.settlement.recognition.shape import CORRECTION_SERIES, Channel, Column, Shape
from cdcm_pipeline.settlement.roles import UNREAD_ROLES, Role
from cdcm_pipeline.settlement.summary import Description
from cdcm_pipeline.settlement.tables.stamps import Convention


def describe(shape: Shape, convention: Convention, *, states_offsets: bool) -> Description:
    clock = "each stamp's own offset" if states_offsets else "UTC" if convention.is_utc else "UK clock time"
    if shape.is_wide:
        form = f"wide: a row for each day, of {len(shape.channels[0].values)} half hours"
    elif any(channel.day for channel in shape.channels):
        form = "a column for each day, and a row for each half hour"
    else:
        form = f"long: a row for each half hour, by {'period' if shape.find(Role.PERIOD) else 'time'}"
    if not (shape.is_wide or shape.find(Role.PERIOD)):
        clock += f", marking the {'end' if convention.marks_end else 'start'} of each half hour"
    return Description(form, clock, _roles(shape))


def _roles(shape: Shape) -> list[tuple[str, str]]:
    """The name and role of each column, or of each run of columns."""
    lines = {column: (_name(column), _role(column)) for column in shape.columns}
    for channel in shape.channels:
        for run, role in ((channel.values, _value_role(channel)), (channel.slot_flags, "flag")):
            for column in run[1:]:
                del lines[column]
            if run:
                lines[run[0]] = (_name(run[0]) + f" to {_name(run[-1])}" * (len(run) > 1), role)
    return list(lines.values())


def _name(column: Column) -> str:
    return column.heading if column.has_own_heading else f"column {column.name}"


def _role(column: Column) -> str:
    if column.role == Role.IGNORE:
        return "not used" + " (layout.yaml)" * bool(column.rule)
    return f"{column.role}, not used" if column.role in (*UNREAD_ROLES, Role.LABEL) else str(column.role)


def _value_role(channel: Channel) -> str:
    if channel.series == CORRECTION_SERIES:
        return str(Role.CORRECTION)
    measure = channel.measure
    quantity = measure.quantity if measure.is_export is not None or measure.is_reactive else None
    parts = [channel.series and channel.series[1], quantity, measure.unit and UNIT_NAMES[measure.unit]]
    return ", ".join(["value", *filter(None, parts)])
