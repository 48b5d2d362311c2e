"""Sets up the processes that are ours alone: the command's own, and its workers. Never used by the Python API."""

import gc
import multiprocessing
import os
import signal
import sys
import threading
from concurrent.futures import ProcessPoolExecutor

from cdcm_pipeline import limits


def tune_interpreter() -> None:
    # Importing pandas makes a great many objects and no garbage; sweeping them costs a fifth of a short command.
    gc.set_threshold(200_000, 50, 50)
    # Once it has freed a block this large, glibc reuses big blocks instead of asking the system for each afresh.
    bytes(30 * limits.MEGABYTE)
    # Where Hypothesis is installed, pandera takes a third of a second to import it, for a feature that we do not use.
    sys.modules.setdefault("hypothesis", None)  # type: ignore[arg-type]


def worker_pool(workers: int) -> ProcessPoolExecutor:
    return ProcessPoolExecutor(workers, multiprocessing.get_context("spawn"), initializer=_start_worker)


def _start_worker() -> None:
    tune_interpreter()
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # Ctrl+C ends it at once, with no traceback.
    threading.Thread(target=_end_with_parent, daemon=True).start()


def _end_with_parent() -> None:
    """A worker that outlived a killed `cdcm run` would go on holding locks."""
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
