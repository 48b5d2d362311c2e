"""Where one area's year stands, for a person."""

from cdcm_pipeline.problems import counted
from cdcm_pipeline.runs.status import Status
from cdcm_pipeline.terminal.text import paragraph


def status_text(status: Status) -> str:
    lines = [f"Outputs: {status.outputs}" + (f", since {status.why_stale}" if status.why_stale else "")]
    if status.warnings is not None:
        lines.append(f"The last run left {counted(len(status.warnings), 'open warning')}")
        lines += [f"- {warning}" for warning in status.warnings]
    if latest := status.latest:
        lines.append(f"Latest issue: {latest.title} ({latest.status})")
        if status.on_record and status.on_record.folder != latest.folder:
            lines.append(f"On record: {status.on_record.title} ({status.on_record.status})")
        lines.append(
            f"The study has moved since: {', '.join(status.moved)}" if status.moved else "The study has not moved since"
        )
    else:
        lines.append("An issue cannot be read" if status.problems else "Not issued")
    return "\n".join([paragraph(str(status.area_year)), *(paragraph(line, "  ") for line in lines)])
