"""A dataset as SQL sees it."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

from trialsql.data.variable import Variable
from trialsql.errors import SpecError, did_you_mean
from trialsql.formats.datasets.dataset import Dataset


@dataclass(frozen=True, eq=False)
class Table:
    """A dataset of a library.

    Templates read it as `library.name`, with clean values: blank text is NULL and numbers are doubles.

    It is a file (`dataset`) or a table that the engine already holds (`stored_as`: schema and name).
    """

    library: str
    name: str
    variables: tuple[Variable, ...]
    label: str = ""
    dataset: Dataset | None = None
    stored_as: tuple[str, str] | None = None

    @cached_property
    def _by_name(self) -> dict[str, Variable]:
        return {variable.name.strip().upper(): variable for variable in self.variables}

    def get(self, name: str) -> Variable | None:
        return self._by_name.get(name.strip().upper())

    def variable(self, name: str) -> Variable:
        if variable := self.get(name):
            return variable
        raise SpecError(f"{self} has no variable {name}", did_you_mean(name, (v.name for v in self.variables)))

    def __contains__(self, name: str) -> bool:
        return self.get(name) is not None

    def __str__(self) -> str:
        return f"{self.library}.{self.name}"


def may_exceed(tables: Iterable[Table], records: int) -> bool:
    """Whether they have more records than that between them, or one of them does not say."""
    counts = [table.dataset.row_count if table.dataset else None for table in tables]
    return None in counts or sum(filter(None, counts)) > records
