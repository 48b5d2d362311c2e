"""Runs steps on Celery workers, and fails a step whose worker has died.

The broker's own remedy is to deliver a step again after a fixed time, which also runs a long step twice. So that is
turned off, and workers give a heartbeat instead.
"""

import os
import threading
import time
import uuid
from collections.abc import Mapping
from contextlib import suppress
from functools import cache
from typing import Any

import dagster as dg
from celery import Celery, signals, states
from celery.exceptions import WorkerLostError
from dagster_celery import celery_executor

from cdcm_pipeline.problems import quoted, refusal
from cdcm_pipeline.runs.study_run import BROKER_VARIABLE

_SILENCE = os.environ.get("CDCM_WORKER_SILENCE_SECONDS") or "60"
if not _SILENCE.isdecimal() or not int(_SILENCE):
    raise refusal(f"Found {quoted(_SILENCE)} in CDCM_WORKER_SILENCE_SECONDS, but it must be a whole number above 0.")
SILENCE_SECONDS = int(_SILENCE)
BEAT_SECONDS = SILENCE_SECONDS / 12
# Redis cannot turn off redelivery, so it is put off for a year.
NEVER_DELIVER_TWICE = {"visibility_timeout": 365 * 24 * 3600}
# The heartbeat of any worker at all, which a step listens for while it waits in the queue.
ANY_WORKER = "any worker"

_STEP_TASK = "execute_plan"


@cache
def cluster_executor() -> dg.ExecutorDefinition:
    signals.after_task_publish.connect(_watch_published_step)
    # By name, so that a password in the address is never stored with a run.
    executor: dg.ExecutorDefinition = celery_executor.configured(
        {name: {"env": BROKER_VARIABLE} for name in ("broker", "backend")}
    )
    return executor


def beat(app: Celery, name: str) -> None:
    app.backend.set(_beat_key(name), uuid.uuid4().hex)


def keep_beating(app: Celery, name: str) -> threading.Event:
    """Beats from another thread, until the event is set."""
    stopped = threading.Event()

    def loop() -> None:
        while not stopped.is_set():
            with suppress(Exception):  # The broker is away. If it returns in time, nothing is lost.
                beat(app, name)
            stopped.wait(BEAT_SECONDS)

    threading.Thread(target=loop, daemon=True).start()
    return stopped


def _beat_key(name: str) -> str:
    return f"cdcm-heartbeat-{name}"


def _watch_published_step(sender: str, headers: Mapping[str, Any], **_: object) -> None:
    if sender == _STEP_TASK:
        threading.Thread(target=_watch, args=[headers["id"]], daemon=True).start()


def _watch(task_id: str) -> None:
    """Fail a step whose heartbeat stops changing. No times are compared, so the machines' clocks need not agree."""
    backend = Celery(backend=os.environ[BROKER_VARIABLE], set_as_current=False).backend
    last_beat, heard_at = None, time.monotonic()
    while True:
        time.sleep(BEAT_SECONDS)
        try:
            if backend.get_state(task_id) in states.READY_STATES:
                return
            newest = backend.get(_beat_key(task_id)) or backend.get(_beat_key(ANY_WORKER))
            if newest != last_beat:
                last_beat, heard_at = newest, time.monotonic()
            elif time.monotonic() - heard_at > SILENCE_SECONDS:
                message = f"The worker was silent for {SILENCE_SECONDS} seconds: it was killed, or its machine lost."
                backend.mark_as_failure(task_id, WorkerLostError(message))
                return
        except Exception:  # The broker is away, so silence says nothing of the worker.
            heard_at = time.monotonic()
