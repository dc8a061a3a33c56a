"""`kind: summary`, stage by stage.

The packages compare/, model/ and plots/ each have their keys in spec.py, and in part.py a subclass of `Part`, whose
methods are all that this module calls. A part reads the `SummaryDesign`, and is handed `Steps` whose templates are in
sql/summary, have `design`, `scope` and `columns` as parameters, and may read these steps:

- `population`, `arms`, `denominators`, and with `by` also `by_groups`, from the core.
- `records`: a row for each analysed record, after `keep`, with USUBJID and `design.record_keys`, which are those of
  `subgroup_variable, subgroup, by1...byN, arm, across` that the spec has. A missing key is ''. In `resolve`, a part
  adds a column with `design.records.carry(name, scope.record(...).sql)`; it passes `repeats` for a variable, such as a
  model's visit, for each value of which a subject has a record. The step exists if it carries anything.
- For a `Continuous` or `Categorical` variable, the step `variable.records.step`, with its `variable.column`.
- For a `WhereRow`, `subject_flags`, which lacks the subjects who have no record.
- `cells`, with a row for each column of each group. The macro `join_cells` of values.sql joins records to it.

A part's numbers about a variable go into `statistics`, and print as its `lines` say. Its other results are its own
tables, and print as `rows` after the variables of each group, or as `blocks` after the table.
"""

from collections.abc import Sequence

import pyarrow as pa

from trialsql.analyses.base import CellAddress, Tables, Trace
from trialsql.analyses.core.analysis import TableAnalysis
from trialsql.analyses.core.data_checks import check_adsl, warn_of_records
from trialsql.analyses.core.results import DENOMINATORS, PRINTED, Description, ResultTable, with_wide_integers
from trialsql.analyses.summary.compare.part import Comparisons
from trialsql.analyses.summary.data_checks import (
    check_records,
    check_size,
    warn_of_empty_variables,
    warn_of_groups,
    warn_of_missing_values,
)
from trialsql.analyses.summary.description import describe
from trialsql.analyses.summary.design import SummaryDesign
from trialsql.analyses.summary.dimensions import Dimensions, arrange
from trialsql.analyses.summary.document import SummaryLayout
from trialsql.analyses.summary.entries import Entries, in_printed_order
from trialsql.analyses.summary.footnotes import generated_footnotes
from trialsql.analyses.summary.model.part import Model
from trialsql.analyses.summary.part import Part
from trialsql.analyses.summary.plan import record_steps, table_steps
from trialsql.analyses.summary.plots.part import Plots
from trialsql.analyses.summary.resolve import resolve
from trialsql.analyses.summary.spec import SummarySpec
from trialsql.analyses.summary.texts import add_texts
from trialsql.analyses.summary.trace import trace
from trialsql.compiler.plan import Plan
from trialsql.compiler.steps import Row
from trialsql.phrases import listed
from trialsql.report.document import Block, Document

STATISTICS = ResultTable(
    "statistics",
    "statistic:text variable:text level:text across:text column_label:text value text:text",
    r"subgroup_variable subgroup by\d+ block variable level across column_label statistic",
)
_PARTS: tuple[type[Part], ...] = (Comparisons, Model, Plots)


class Summary(TableAnalysis[SummarySpec]):
    model = SummarySpec
    result_tables = (DENOMINATORS, STATISTICS, PRINTED, *(table for part in _PARTS for table in part.result_tables))
    design: SummaryDesign
    dimensions: Dimensions
    parts: list[Part]
    # Those behind the results, if they are more than the one query of `plan`.
    _statements: Sequence[str] = ()

    def validate(self) -> None:
        self.design = design = resolve(self.spec, self.run)
        self.scope, self.dimensions = design.scope, arrange(design)
        self.parts = [part(design, self.formatter) for part in _PARTS]
        for part in self.parts:
            part.resolve()
        arms = []
        # The arms can be checked whatever else is wrong, so that all faults are reported together.
        if design.columns.is_resolved:
            check_adsl(self.scope)
            arms = design.columns.check()
        self.run.stop_if_refused()
        steps = record_steps(design)
        check_records(design, steps)
        self.run.stop_if_refused()
        for part in self.parts:
            part.check(steps, arms)

    def analyse(self) -> Tables:
        design = self.design
        start = len(self.run.engine.transcript)
        # Stored, the few groups are known to be few, and the engine joins them to the records the right way round.
        steps = table_steps(design)
        steps = steps.keep(*(name for name in ("by_groups", "across_levels") if name in steps.chain))
        check_size(design, steps)
        self.run.stop_if_refused()
        sizes = with_wide_integers(steps.query("/core/column_sizes", with_overall=False))
        described: list[Row] = steps.result("statistics").to_pylist() if design.variables else []
        add_texts(design, self.formatter, described)
        added = [self._completed(row) for part in self.parts for row in part.statistics(steps, described)]
        tables = {STATISTICS.name: self._statistics(described + added, sizes), DENOMINATORS.name: sizes}
        for part in self.parts:
            tables |= part.tables(steps, tables)
        self.run.stop_if_refused()
        is_one_query = design.variables and not added and tables.keys() == {STATISTICS.name, DENOMINATORS.name}
        self._statements = [] if is_one_query else self.run.engine.transcript[start:]
        warn_of_records(self.scope)
        warn_of_groups(design, steps)
        warn_of_empty_variables(design, steps)
        warn_of_missing_values(design, steps)
        design.columns.warn_of_other_arms()
        return tables

    def document(self, tables: Tables) -> Document:
        spec, sizes = self.spec, tables[DENOMINATORS.name].to_pylist()
        numbers = tables[STATISTICS.name].to_pylist()
        added = [row for part in self.parts for row in part.rows(tables)]
        blocks: list[Block] = []
        notes = []
        if (self.design.variables or added or spec.model) and not any(part.replaces_table for part in self.parts):
            layout = SummaryLayout(self.design, self.dimensions, self.formatter, self._entries(sizes), sizes)
            blocks += layout.tables(numbers, added)
            notes = generated_footnotes(self.design, numbers)
        blocks += [block for part in self.parts for block in part.blocks(tables)]
        notes += [note for part in self.parts for note in part.footnotes(tables)]
        return Document(spec.id, spec.title, blocks, [*spec.footnotes, *notes * spec.generated_footnotes], self.page)

    def describe(self, tables: Tables) -> Description:
        return describe(self.design, tables, self.parts)

    def trace(self, address: CellAddress) -> Trace:
        return trace(self.design, self.parts, self.analyse(), address)

    def plan(self) -> Plan:
        if not self.design.variables:
            steps = next(filter(None, (part.query() for part in self.parts)), None)
            return self.readable_plan(steps, list(steps.chain)[-1]) if steps and not self.spec.model else super().plan()
        for key in (key for part in self.parts for key in part.keys_left_to_the_run()):
            cause = f"The results of {key[-1]} are finished outside SQL, so they are no part of one query"
            self.run.refuse(cause, "Run the spec, with --engine if need be, or compile it without this key.", *key)
        self.run.stop_if_refused()
        return self.readable_plan(table_steps(self.design), "statistics")

    def script(self) -> str:
        script = "".join(f"{statement};\n\n" for statement in self._statements or [self.plan().sql()])
        keys = dict.fromkeys(key[-1] for part in self.parts for key in part.keys_left_to_the_run())
        return script + (f"-- The run finishes the results of {listed(keys)} from these rows.\n" if keys else "")

    def _entries(self, sizes: Sequence[Row]) -> Entries:
        return Entries(self.design, self.dimensions, self.formatter, self.parts, sizes)

    def _completed(self, row: Row) -> Row:
        """A part's row with every key, in which an empty one is None."""
        keys = ["subgroup", *self.design.group_keys, "level", "across", "column_label"]
        name = next(variable.name for variable in self.design.variables if variable.block == row["block"])
        return row | {key: row.get(key) or None for key in keys} | {"variable": name}

    def _statistics(self, numbers: list[Row], sizes: pa.Table) -> pa.Table:
        design = self.design
        ordered = in_printed_order(numbers, self._entries(sizes.to_pylist()).of(numbers), self.dimensions)
        texts = ["subgroup", *design.by_keys, "variable", "level", "across", "column_label", "statistic"]
        fields = [*((name, pa.string()) for name in texts), ("value", pa.float64()), ("text", pa.string())]
        fields += [*((name, pa.string()) for name in design.columns.subgroup_keys[:1]), ("block", pa.int64())]
        return pa.Table.from_pylist(ordered, pa.schema(fields))


ANALYSIS = Summary
