"""Writes line loss factors as a D0265 flow."""

from collections.abc import Iterator
from datetime import datetime
from pathlib import Path

from cdcm_pipeline.engine.workspace import Workspace
from cdcm_pipeline.publish.folder_swap import replace_file


def write_d0265(path: Path, workspace: Workspace, sender: str, recipient: str, created: datetime) -> int:
    """Returns the number of lines. The checksum is left blank, since its method is not published."""
    days = workspace.db.rows(
        """
        select
            llfc,
            format('SDT|{}', strftime(settlement_date, '%Y%m%d')) || chr(10)
            || string_agg(format('SPL|{}|{:.3f}', settlement_period, factor) || chr(10), '' order by settlement_period),
            count(*) + 1
        from half_hourly_loss_factors group by llfc, settlement_date order by llfc, settlement_date
        """
    )
    line_count = 3 + len({llfc for llfc, *_ in days}) + sum(lines for *_, lines in days)

    def parts() -> Iterator[str]:
        yield f"ZHD||D0265001|R|{sender}|G|{recipient}|{created:%Y%m%d%H%M%S}||||OPER\nDIS|{sender}\n"
        current = None
        for llfc, text, _ in days:
            if llfc != current:
                current = llfc
                yield f"LLF|{llfc.lstrip('0') or '0' if llfc.isdigit() else llfc}\n"
            yield text
        yield f"ZPT|{line_count}|\n"

    replace_file(path, (part.encode("ascii") for part in parts()))
    return int(line_count)
