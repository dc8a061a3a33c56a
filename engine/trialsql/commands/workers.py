"""Shares a batch between this process and others. Outcomes come back in order, and only this process writes files.

A worker is a new Python process that exchanges pickles over its standard streams, so it works alike on every system
and never imports the program that started the batch.
"""

from __future__ import annotations

import os
import pickle
import signal
import subprocess
import sys
import threading
from collections import deque
from collections.abc import Generator, Sequence
from concurrent.futures import Future, wait
from contextlib import suppress
from typing import IO, TYPE_CHECKING, Any

from trialsql.commands.process import trim_fixed_costs
from trialsql.commands.tasks import Task, TaskOutcome, perform

if TYPE_CHECKING:
    from trialsql.runner import Session

# On Windows, a wait without an end cannot be interrupted.
_WAIT_SECONDS = 0.1
_START = "import sys; sys.path[:] = sys.argv[1:]; from trialsql.commands.workers import serve; serve()"


def perform_all(
    session: Session, tasks: Sequence[Task], jobs: int, session_options: dict[str, Any]
) -> Generator[TaskOutcome, None, None]:
    """Each task's outcome. What a worker cannot do, for whatever reason, is done here."""
    answers: list[Future[TaskOutcome | None]] = [Future() for _ in tasks]
    waiting = deque(zip(tasks, answers, strict=True))
    workers = []
    try:
        for _ in range(min(jobs, len(tasks)) - 1):
            with suppress(OSError):
                workers.append(_Worker(waiting, session_options))
        for task, answer in zip(tasks, answers, strict=True):
            while not answer.done():
                if taken := _next(waiting):
                    taken[1].set_result(perform(session, taken[0]))
                else:
                    wait([answer], _WAIT_SECONDS)
            yield answer.result() or perform(session, task)
    finally:
        waiting.clear()
        for worker in workers:
            worker.stop()


def serve() -> None:
    """A worker's life. It ends with its input, so it cannot outlive the batch."""
    # Ctrl-C is for the batch to act on. Being stopped still closes the engine, which removes its temporary files.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    trim_fixed_costs()
    from trialsql.runner import Session

    with Session(**pickle.load(sys.stdin.buffer)) as session:
        _send(replies, pickle.dumps(None))
        while True:
            _send(replies, _pickled(perform(session, pickle.load(sys.stdin.buffer))) or pickle.dumps(None))


_Waiting = deque[tuple[Task, Future[TaskOutcome | None]]]


class _Worker:
    """A child process that runs one task at a time."""

    def __init__(self, waiting: _Waiting, session_options: dict[str, Any]) -> None:
        command = [sys.executable, "-c", _START, *sys.path]
        self._process = subprocess.Popen(
            command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL
        )
        self._feeder = threading.Thread(target=self._feed, args=(waiting, session_options), daemon=True)
        self._feeder.start()

    def stop(self) -> None:
        self._process.terminate()
        try:
            self._process.wait(timeout=2)
        except subprocess.TimeoutExpired:
            self._process.kill()
        self._feeder.join()
        with suppress(OSError), self._process:
            pass

    def _feed(self, waiting: _Waiting, session_options: dict[str, Any]) -> None:
        self._ask(session_options)
        while self._process.poll() is None and (taken := _next(waiting)):
            task, answer = taken
            answer.set_result(self._ask(task))

    def _ask(self, question: object) -> TaskOutcome | None:
        assert self._process.stdin and self._process.stdout
        if not (content := _pickled(question)):
            return None
        try:
            _send(self._process.stdin, content)
            outcome: TaskOutcome | None = pickle.load(self._process.stdout)
        except Exception:
            self._process.kill()
            self._process.wait()
            return None
        return outcome


def _next(waiting: _Waiting) -> tuple[Task, Future[TaskOutcome | None]] | None:
    try:
        return waiting.popleft()
    except IndexError:
        return None


def _pickled(value: object) -> bytes | None:
    """The value's pickle, or None if it cannot cross to another process, as a spec with a function in it cannot."""
    try:
        return pickle.dumps(value)
    except (pickle.PicklingError, TypeError, AttributeError):
        return None


def _send(stream: IO[bytes], content: bytes) -> None:
    stream.write(content)
    stream.flush()
