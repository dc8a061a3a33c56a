"""What the ARM and ARS writers share."""

import re
from collections.abc import Container, Iterable, Sequence
from pathlib import Path

from trialsql.data.table import Table
from trialsql.files import refuse_to_replace
from trialsql.result import Result, inputs_of
from trialsql.spec.criteria import Criteria, Criterion, read_where

# Both standards require these, and a spec says neither.
REASON = "SPECIFIED IN SAP"
PURPOSE = "SECONDARY OUTCOME MEASURE"


def population_criteria(population: str, adsl: Table) -> tuple[list[Criteria], bool]:
    """The key `population` as criteria, in the form that `read_where` returns."""
    if flag := adsl.get(population):
        return [Criterion(flag.name.upper(), "EQ", ("Y" if flag.kind == "text" else "1",))], True
    return ([], True) if population.strip().lower() == "all" else read_where(population)


def new_id(wanted: str, taken: Container[str]) -> str:
    base = re.sub(r"[^\w.-]+", "_", wanted)
    return next(candidate for n in range(1, 10**6) if (candidate := f"{base}.{n}" if n > 1 else base) not in taken)


def refuse_to_replace_inputs(path: Path, results: Sequence[Result], others: Iterable[Path | None] = ()) -> None:
    inputs = [*others, *(file for result in results for file in inputs_of(result))]
    refuse_to_replace(path, inputs)
