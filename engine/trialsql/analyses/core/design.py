"""What every table by arm has resolved, whatever its kind."""

from dataclasses import dataclass, field

from trialsql.analyses.core.columns import Columns, by_keys
from trialsql.analyses.core.factor import Factor
from trialsql.analyses.core.scope import Scope
from trialsql.analyses.core.spec import TableSpec


@dataclass
class TableDesign:
    """A spec with its records, its columns and the variables that the table repeats for."""

    spec: TableSpec
    scope: Scope
    columns: Columns
    by: list[Factor] = field(default_factory=list)

    @property
    def by_keys(self) -> list[str]:
        return by_keys(self.by)

    @property
    def group_keys(self) -> list[str]:
        """The columns that tell what is counted apart. A missing value is '' in a step, and None in a result."""
        return [*self.columns.subgroup_keys, *self.by_keys]
