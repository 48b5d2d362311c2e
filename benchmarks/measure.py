"""Times whole processes. Every figure is a ratio to a baseline that is taken turn about with it."""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass

CDCM = [sys.executable, "-m", "cdcm_pipeline"]
ONE_TARIFFS = "one `cdcm tariffs`"


@dataclass(frozen=True)
class Measurement:
    seconds: float
    peak_megabytes: float


@dataclass(frozen=True)
class Task:
    """A command to time. With `reports_own_time`, it prints the seconds that it took after starting up."""

    command: Sequence[object]
    before: Callable[[], object] = lambda: None
    reports_own_time: bool = False

    def measure(self) -> Measurement:
        self.before()
        with tempfile.TemporaryFile() as output, tempfile.TemporaryFile() as messages:
            started = time.perf_counter()
            process = subprocess.Popen(list(map(str, self.command)), stdout=output, stderr=messages)
            _, status, usage = os.wait4(process.pid, 0)
            seconds = time.perf_counter() - started
            process.returncode = os.waitstatus_to_exitcode(status)
            for file in (output, messages):
                file.seek(0)
            if process.returncode:
                raise RuntimeError(f"{self.command} failed:\n{messages.read().decode()}")
            kilobytes = usage.ru_maxrss / (1024 if sys.platform == "darwin" else 1)
            return Measurement(float(output.read()) if self.reports_own_time else seconds, kilobytes / 1024)


def cdcm(*arguments: object, before: Callable[[], object] = lambda: None) -> Task:
    return Task([*CDCM, *arguments], before)


def after_start_up(work: str, *arguments: object) -> Task:
    return Task([sys.executable, "-m", "benchmarks.work", work, *arguments], reports_own_time=True)


def compare(name: str, task: Task, against: str, baseline: Task, target: str, repeats: int = 5) -> None:
    pairs = [(task.measure(), baseline.measure()) for _ in range(repeats)]
    seconds, baseline_seconds = (statistics.median(pair[side].seconds for pair in pairs) for side in (0, 1))
    ratio = statistics.median(ours.seconds / theirs.seconds for ours, theirs in pairs)
    memory = max(ours.peak_megabytes for ours, _ in pairs)
    cells = [name, f"{seconds:.1f}", against, f"{baseline_seconds:.1f}", f"**{ratio:.2f}**", target, f"{memory:,.0f}"]
    print(f"| {' | '.join(cells)} |", flush=True)
