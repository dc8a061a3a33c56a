"""What comparisons, models and plots add to a summary."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import ClassVar

from trialsql.analyses.base import Tables
from trialsql.analyses.core.results import Measure, ResultTable
from trialsql.analyses.core.table import Formatter
from trialsql.analyses.summary.design import SummaryDesign
from trialsql.analyses.summary.statistics import Line
from trialsql.analyses.summary.variables import Summarised
from trialsql.compiler.steps import Row, Steps
from trialsql.report.document import Block
from trialsql.spec.raw import KeyPath


@dataclass(frozen=True)
class AddedRow:
    """A printed row after the variables of a group. `group` has the values of `SummaryDesign.group_keys`.

    `cells` has its text by `column_label`.
    """

    group: Row
    label: str
    cells: Mapping[str, str] = field(default_factory=dict)
    indent: int = 0


class Part:
    """The methods are called in this order. A part that the spec does not ask for adds nothing."""

    result_tables: ClassVar[tuple[ResultTable, ...]] = ()

    def __init__(self, design: SummaryDesign, formatter: Formatter) -> None:
        self.design, self.formatter = design, formatter

    def resolve(self) -> None:
        """Find the names that its keys use, and have `design.records` carry them. Faults go on the run."""

    def check(self, steps: Steps, arms: Sequence[str]) -> None:
        """Ask questions of the data, once the spec has no faults. Nothing may be stored."""

    def keys_left_to_the_run(self) -> Iterable[KeyPath]:
        """The spec's keys whose results are no part of the one query, so that `trialsql compile` refuses them."""
        return ()

    def query(self) -> Steps | None:
        """For a spec without variables: steps whose last gives all of its numbers, if one query can."""
        return None

    def statistics(self, steps: Steps, described: Sequence[Row]) -> Iterable[Row]:
        """Further rows for `statistics`, in any order, given the descriptive ones.

        Each has the group keys, `block`, `statistic`, `value` and `text`, and any of `level`, `across` and
        `column_label`. The group and any level must be among those described.
        """
        return ()

    def tables(self, steps: Steps, tables: Tables) -> Tables:
        """Its own result tables, given those made so far."""
        return {}

    def lines(self, variable: Summarised) -> Sequence[Line]:
        """How its rows of `statistics` print for a variable."""
        return ()

    def rows(self, tables: Tables) -> Iterable[AddedRow]:
        return ()

    def records_behind(self, group: Row) -> tuple[list[Row], str]:
        """For `trialsql trace`: the records behind its `rows` in a group, and a note on them."""
        return [], ""

    def blocks(self, tables: Tables) -> Iterable[Block]:
        """Tables and figures that follow the summary's table."""
        return ()

    def footnotes(self, tables: Tables) -> Iterable[str]:
        return ()

    def measures(self, tables: Tables) -> Iterable[Measure]:
        """What ARS says of it."""
        return ()

    @property
    def analysed(self) -> Sequence[str]:
        """The variables that ARM names for it."""
        return ()

    @property
    def replaces_table(self) -> bool:
        """Whether only the blocks print."""
        return False
