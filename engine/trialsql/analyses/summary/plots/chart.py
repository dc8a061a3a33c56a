"""What the types of plot share."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from copy import copy
from dataclasses import replace
from itertools import groupby

from trialsql.analyses.base import Tables
from trialsql.analyses.core.columns import by_label
from trialsql.analyses.core.factor import Factor
from trialsql.analyses.core.results import ResultTable
from trialsql.analyses.core.table import Formatter
from trialsql.analyses.summary.design import SummaryDesign
from trialsql.analyses.summary.plots.spec import PlotSettings
from trialsql.analyses.summary.records import Records
from trialsql.analyses.summary.resolve import measurement
from trialsql.compiler.steps import Row, Steps
from trialsql.report.document import Figure, Plot
from trialsql.report.plots.axes import Axis, Reference

_GROUP = r"subgroup_variable subgroup by\d+ column_label"
PLOTTED = ResultTable("plotted", "centre column_label:text n:whole lower upper", _GROUP)
POINTS = ResultTable("points", "y column_label:text usubjid:text", f"{_GROUP} usubjid")

_CHANGES = ("CHG", "PCHG")


class Chart(ABC):
    """It has a `design` of its own, so that the table's query has no trace of it. That has a column for each arm.

    A figure is drawn for each subgroup and each value of `figure_by`, which are the first of the design's `by`.
    """

    figure_by: Sequence[Factor]

    def __init__(self, table: SummaryDesign, given: PlotSettings, formatter: Formatter) -> None:
        self.given, self.formatter, self.scope = given, formatter, table.scope
        name = given.var or next((each.variable.name for each in table.continuous), "AVAL")
        self.variable = measurement(self.scope, name)
        # The plot shows the records that the table summarises for its variable.
        listed = (each.records for each in table.continuous if each.variable.name.upper() == name.upper())
        self.records: Records = replace(next(listed, table.records), step="plotted_records", carried={}, repeats=[])
        self.pools, columns = table.columns.pools, copy(table.columns)
        columns.pools, columns.declared = {}, table.columns.declared_arms
        repeated = [table.across.factor] if table.across and table.across.repeats else []
        self.design = SummaryDesign(table.spec, self.scope, columns, [*table.by, *repeated], self.records)
        self.figure_by = self.design.by

    @abstractmethod
    def resolve(self) -> None:
        """Find the other names that it uses, and have `records` carry them."""

    @abstractmethod
    def steps(self) -> Steps:
        """They have a step named after each of `results`."""

    @property
    @abstractmethod
    def results(self) -> Sequence[ResultTable]: ...

    @abstractmethod
    def figures(self, tables: Tables) -> Iterator[tuple[str, Plot]]:
        """Each plot, after its caption."""

    @abstractmethod
    def footnotes(self) -> list[str]: ...

    def check(self) -> None:
        """Ask any questions of the data that are its own."""
        return

    def blocks(self, tables: Tables) -> list[Figure]:
        figures = list(self.figures(tables))
        names = [f"plot{number}" for number in range(1, len(figures) + 1)] if figures[1:] else ["plot"]
        return [
            Figure(name, plot, caption, own_page=True) for name, (caption, plot) in zip(names, figures, strict=False)
        ]

    def by_figure(self, rows: Sequence[Row]) -> Iterator[tuple[str, list[Row]]]:
        """The rows of a result, under each figure's caption."""
        return ((caption, list(own)) for caption, own in groupby(rows, self.caption))

    def caption(self, row: Row) -> str:
        columns = self.design.columns
        subgroup = columns.subgroup_label(row) if columns.subgroups else ""
        return ", ".join(filter(None, [subgroup, by_label(self.figure_by, row, self.formatter)]))

    def arm_name(self, label: str) -> str:
        return self.formatter.style.labels.get(label, label)

    def axis(self, label: str) -> Axis:
        given, references = self.given, self.given.references
        if references is None:
            references = [0] if self.variable.name.upper() in _CHANGES and not given.log else []
        low, high = given.range or (None, None)
        return Axis(label, given.log, (low, high), references=list(map(Reference, references)))

    @property
    def variable_label(self) -> str:
        return self.variable.label or self.variable.name
