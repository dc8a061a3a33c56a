"""Groups a check's findings into problems: one for each rule, dataset, variable and value."""

import pyarrow as pa

from trialsql.analyses.check.model import CheckSettings
from trialsql.backends.engine import Engine
from trialsql.compiler.steps import Row, Steps
from trialsql.phrases import count

# With more values than these, a variable's findings under one rule are one problem.
_MAX_VALUES = 100
_MAX_RECORD_VALUES = 3


class Problems:
    """The problems of a check that has run in this engine."""

    def __init__(self, engine: Engine, settings: CheckSettings) -> None:
        self._steps = Steps(engine, "checks/report")
        self._settings = settings
        limits = {"max_values": _MAX_VALUES, "max_record_values": _MAX_RECORD_VALUES}
        self._steps.store("grouped_findings", "grouped_findings", **limits)

    def table(self) -> pa.Table:
        return self._steps.query("problems", has_previous=bool(self._settings.previous))

    def records(self) -> list[Row]:
        """The findings that a report lists, each with the number of its problem."""
        return self._steps.rows("records", details=min(self._settings.details, self._settings.limit))


def values_text(problem: Row) -> str:
    """A problem's value, or how many it has."""
    if problem["distinct_values"] == 1:
        return problem["value"] or ""
    example = f", such as {problem['value']}" if problem["value"] else ""
    return count(problem["distinct_values"], "value") + example
