"""The main loop of a worker process."""

from __future__ import annotations

import os
import pickle
import queue
import signal
import sys
import threading
import time
import traceback
from typing import IO, Any

from framekit.engine import worker
from framekit.errors import EngineError, FramekitError

_answers: IO[bytes] | None = None
_last_report = 0.0


def report_progress(fraction: float) -> None:
    global _last_report
    if _answers is not None and time.monotonic() - _last_report > 0.1:
        _last_report = time.monotonic()
        _send(("progress", fraction))


def _send(answer: tuple[str, Any]) -> None:
    assert _answers is not None
    _answers.write(pickle.dumps(answer, pickle.HIGHEST_PROTOCOL))
    _answers.flush()


def _listen(jobs: queue.SimpleQueue[bytes]) -> None:
    """Runs beside the job, so that a worker ends when its parent does."""
    try:
        with open(sys.stdin.fileno(), "rb", closefd=False) as requests:
            while True:
                jobs.put(pickle.load(requests))
    finally:
        os._exit(0)


def serve() -> None:
    global _answers
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent decides what Ctrl-C stops
    _answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # whatever OpenSees prints goes to the log
    worker.inside_worker = True
    jobs: queue.SimpleQueue[bytes] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(jobs,), daemon=True).start()
    while True:
        try:
            function, args = pickle.loads(jobs.get())
            _send(("done", function(*args)))
        except FramekitError as error:
            sys.stderr.flush()
            _send(("failed", error))
        except Exception as error:  # OpenSeesPy's own exception cannot be pickled
            sys.stderr.flush()
            place = traceback.extract_tb(error.__traceback__)[-1]
            _send(("failed", EngineError(f"{type(error).__name__} in {place.name}: {error}.")))
