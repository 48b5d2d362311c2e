"""Records a run from a second process, so that one core builds while the other imports Dagster and writes events.

The first process sends the order, each report, and then None or the error that stopped it. The second answers
`_STARTED` once the run exists, and at last None or the error that the run ended with.
"""

import sys
import traceback
from collections.abc import Callable, Generator, Iterator
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass
from multiprocessing.connection import Connection
from pathlib import Path

from cdcm_pipeline.engine.processes import Helper, helper_process
from cdcm_pipeline.engine.threads import CORES
from cdcm_pipeline.problems import InputError, Problem
from cdcm_pipeline.runs.asset_states import Report, RunError, RunOrder, storage_failure_in

_STARTED = "started"
_KILLED = "The process that records the run was killed, perhaps for lack of memory. Run again, or try --workers 1."

_waiting: list[Helper] = []


def is_worthwhile() -> bool:
    return "dagster" not in sys.modules


@contextmanager
def started_early(out: Path, workers: int | None) -> Iterator[None]:
    """Before a first run, which is sure to need it, start the second process while this one is still importing."""
    if (workers or CORES) == 1 or not is_worthwhile() or any(out.glob("*/*/manifest.json")):
        yield
        return
    with helper_process(_serve) as helper:
        _waiting.append(helper)
        try:
            yield
        finally:
            if _waiting:
                _waiting.pop().kill()


def record_elsewhere(order: RunOrder, reports: Callable[[Callable[[], None]], Iterator[Report]]) -> None:
    """`reports` is given a function that waits until the run exists. Raises InputError if the run fails."""
    with nullcontext(_waiting.pop()) if _waiting else helper_process(_serve) as helper:
        helper.send(order)
        answers = _Answers(helper)
        try:
            for report in reports(answers.wait):
                helper.send(report)
            helper.send(None)
        except Exception as error:
            helper.send(_portable(error))
        while not answers.has_ended:
            answers.wait()
        if answers.error:
            raise answers.error


@dataclass
class _Answers:
    helper: Helper
    has_ended: bool = False
    error: BaseException | None = None

    def wait(self) -> None:
        """For the next answer. Raises it, if it is an error."""
        try:
            answer = self.helper.receive()
        except (EOFError, ConnectionError):
            answer = RunError([Problem(_KILLED)])
        self.has_ended = answer != _STARTED
        if isinstance(answer, BaseException):
            self.error = answer
            raise answer


def _serve(pipe: Connection) -> None:
    from cdcm_pipeline.orchestration.launching import record_run

    order = pipe.recv()
    try:
        record_run(order, _received(pipe))
        pipe.send(None)
    except (Exception, KeyboardInterrupt) as error:
        pipe.send(_portable(error))


def _received(pipe: Connection) -> Generator[Report, None, None]:
    pipe.send(_STARTED)
    while (message := pipe.recv()) is not None:
        if isinstance(message, BaseException):
            raise message
        yield message


def _portable(error: BaseException) -> BaseException:
    """Not every exception can be pickled, and none keeps its traceback or its cause."""
    if isinstance(error, InputError | KeyboardInterrupt):
        return error
    if cause := storage_failure_in(error):
        return OSError(str(cause))
    portable = RuntimeError(f"{type(error).__name__}: {error}")
    portable.add_note("".join(traceback.format_exception(error)))
    return portable
