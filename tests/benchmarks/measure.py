"""Runs one job: a first run of each side, which is checked, and then the timed runs in turn."""

import os
import platform
import re
import statistics
import tempfile
import time
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from importlib.metadata import version
from pathlib import Path

from tests.benchmarks.environments import versions
from tests.benchmarks.model import Answer
from tests.benchmarks.processes import Failed

RUN_ONCE_SECONDS = 30
# Short runs are noisy and cheap, so they go on until they add up to this.
_ENOUGH_SECONDS, _MAX_RUNS = 2, 15
_SCALE_FOR_STOPPED_PEERS = 0.001


@dataclass(frozen=True)
class Settings:
    """`cap` is in seconds, and applies to peers only."""

    cache: Path
    scale: float = 1
    runs: int = 3
    cap: float | None = 150
    peers: bool = True


def measure(job, settings):
    """The job's result as plain values. A failure is a result too."""
    sides = [side for side in job.sides if settings.peers or not side.is_peer]
    found = [
        each for side in sides if side.packages for each in versions(settings.cache, side.environment, side.packages)
    ]
    for side in sides:
        side.data.folder(settings.cache, settings.scale)
    result = {"date": f"{datetime.now(UTC):%Y-%m-%d}", "machine": machine(), "versions": found}
    start = time.perf_counter()
    try:
        result["sides"] = _time(job, sides, settings)
    except Failed as failure:
        result["failure"] = str(failure)
    return result | {"seconds": time.perf_counter() - start}


def _time(job, sides, settings):
    with _checked(job, sides, settings) as (runners, first):
        if stopped := [side for side in sides if first[side].stopped]:
            _check_smaller(job, [sides[0], *stopped], settings)
        repeats = {
            side: [] for side in sides if not (job.once or first[side].stopped or first[side].wall > RUN_ONCE_SECONDS)
        }
        while due := [side for side, timings in repeats.items() if _wants_more(timings, settings.runs)]:
            for side in due:
                repeats[side].append(_run(side, runners[side], cap=None))
    return {side.label: _summary(repeats.get(side, [first[side]]), runners[side].peak) for side in sides}


@contextmanager
def _checked(job, sides, settings):
    """The sides' runners and their first timings, once the answers have passed."""
    with ExitStack() as stack:
        runners, first, answers = {}, {}, {}
        for side in sides:
            data = side.data.folder(settings.cache, settings.scale)
            out = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="run-", dir=settings.cache)))
            runners[side] = stack.enter_context(closing(side.runner(settings.cache, data, out)))
            first[side] = _run(side, runners[side], settings.cap if side.is_peer else None)
            answers[side] = Answer(out, data, side.data.scaled(settings.scale))
        job.verify(answers[sides[0]], {s.label: answers[s] for s in sides if s.is_peer and not first[s].stopped})
        yield runners, first


def _check_smaller(job, sides, settings):
    """A peer that was stopped left no answer, so it has to agree on less data."""
    with _checked(job, sides, replace(settings, scale=settings.scale * _SCALE_FOR_STOPPED_PEERS, cap=None)):
        pass


def _run(side, runner, cap):
    try:
        return runner.run(cap)
    except Failed as failure:
        raise Failed(f"{side.label}: {failure}") from None


def _wants_more(timings, runs):
    is_noisy = runs > 1 and len(timings) < _MAX_RUNS and sum(timing.wall for timing in timings) < _ENOUGH_SECONDS
    return len(timings) < runs or is_noisy


def _summary(timings, peak):
    walls, cpus = [timing.wall for timing in timings], [timing.cpu for timing in timings]
    cpu = None if None in cpus else statistics.median(cpus)
    return {"wall": statistics.median(walls), "cpu": cpu, "peak": peak, "walls": walls, "stopped": timings[0].stopped}


def machine():
    details = Path("/proc/cpuinfo")
    named = re.search(r"model name\s*: (.+)", details.read_text(encoding="utf-8")) if details.exists() else None
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    parts = [f"{cores} cores of {named[1] if named else platform.processor() or platform.machine()}"]
    if hasattr(os, "sysconf"):
        parts.append(f"{os.sysconf('SC_PAGE_SIZE') * os.sysconf('SC_PHYS_PAGES') / 2**30:.0f} GiB of memory")
    system = f"{platform.system()} on {platform.machine()}"
    return ", ".join([*parts, system, f"Python {platform.python_version()}", f"DuckDB {version('duckdb')}"])
