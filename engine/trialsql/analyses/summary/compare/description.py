"""A summary's tests and limits in the terms of ARM and ARS."""

from collections.abc import Iterator

from trialsql.analyses.base import Tables
from trialsql.analyses.core.results import Measure
from trialsql.analyses.summary.compare.request import Request


def comparison_measures(request: Request, tables: Tables) -> Iterator[Measure]:
    yield from ()
