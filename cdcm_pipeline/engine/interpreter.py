"""Tunes Python in the processes that are ours alone: the command's own, and its workers. The API leaves it be."""

import gc
import sys

from cdcm_pipeline import limits


def tune_interpreter() -> None:
    # Importing pandas makes a great many objects and no garbage; sweeping them costs a fifth of a short command.
    gc.set_threshold(200_000, 50, 50)
    # Once it has freed a block this large, glibc reuses big blocks instead of asking the system for each afresh.
    bytes(30 * limits.MEGABYTE)
    # Where Hypothesis is installed, pandera takes a third of a second to import it, for a feature that we do not use.
    sys.modules.setdefault("hypothesis", None)  # type: ignore[arg-type]
