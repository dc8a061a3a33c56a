"""`kind: occurrence`, stage by stage."""

from trialsql.analyses.base import CellAddress, Tables, Trace
from trialsql.analyses.core.analysis import TableAnalysis
from trialsql.analyses.core.data_checks import check_adsl, warn_of_records
from trialsql.analyses.core.results import DENOMINATORS, PRINTED, Description, ResultTable, with_wide_integers
from trialsql.analyses.occurrence import data_checks, likely_mistakes
from trialsql.analyses.occurrence.comparisons import LIMITS_COMMENT, count_missing_strata, with_percent_limits
from trialsql.analyses.occurrence.description import describe
from trialsql.analyses.occurrence.design import OccurrenceDesign
from trialsql.analyses.occurrence.document import OccurrenceLayout
from trialsql.analyses.occurrence.footnotes import empty_variable_notes
from trialsql.analyses.occurrence.plan import first_pass, observed_grade_steps, table_steps
from trialsql.analyses.occurrence.resolve import resolve
from trialsql.analyses.occurrence.spec import OccurrenceSpec
from trialsql.analyses.occurrence.trace import counted_subjects, trace
from trialsql.compiler.plan import Plan
from trialsql.compiler.steps import Steps
from trialsql.report.document import Document

CELLS = ResultTable(
    "cells",
    "column_label:text label:text n:whole denom:whole pct events:whole row_order:whole column_order:whole",
    r"subgroup_variable subgroup by\d+ block row_type depth level\d+ across column_label",
)
SUBJECTS = ResultTable(
    "subjects",
    "usubjid:text row_order:whole column_order:whole",
    "subgroup_order row_order column_order across usubjid",
)


class Occurrence(TableAnalysis[OccurrenceSpec]):
    model = OccurrenceSpec
    result_tables = (DENOMINATORS, CELLS, SUBJECTS, PRINTED)
    design: OccurrenceDesign
    _steps: Steps
    _notes: list[str]

    def validate(self) -> None:
        self.design = design = resolve(self.spec, self.run)
        self.scope = design.scope
        # The arms can be checked whatever else is wrong, so that all faults are reported together.
        if design.columns.is_resolved:
            check_adsl(self.scope)
            data_checks.check_arms(design)
        self.run.stop_if_refused()
        self._steps = steps = table_steps(design).keep(*observed_grade_steps(design))
        data_checks.check_exposure(design, steps)
        data_checks.check_lookup(design, steps)
        data_checks.check_grades(design, steps)
        count_missing_strata(design, steps)

    def analyse(self) -> Tables:
        design = self.design
        steps = self._steps.keep("denominators", f"{first_pass(design)}counts")
        data_checks.check_size(design, steps)
        self.run.stop_if_refused()
        steps = steps.keep(*design.comparisons.steps_to_store)
        sizes = steps.query("/core/column_sizes", with_overall=self.spec.subgroup_layout == "rows")
        tables = {CELLS.name: with_percent_limits(design, steps.result("cells")), DENOMINATORS.name: sizes}
        data_checks.warn_of_terms(design, steps)
        self._notes = empty_variable_notes(warn_of_records(self.scope, "event"))
        data_checks.warn_of_events(design, steps)
        design.columns.warn_of_other_arms("event")
        likely_mistakes.warn_of_rows_about_subjects(design)
        likely_mistakes.warn_of_unmarked_serious_events(design)
        if self.spec.drilldown:
            tables[SUBJECTS.name] = counted_subjects(design)
        return {name: with_wide_integers(table) for name, table in tables.items()}

    def document(self, tables: Tables) -> Document:
        return OccurrenceLayout(self.design, self.formatter, tables, self._notes).document(self.page)

    def describe(self, tables: Tables) -> Description:
        return describe(self.design, tables[CELLS.name])

    def trace(self, address: CellAddress) -> Trace:
        return trace(self.design, self.analyse()[CELLS.name], address)

    def plan(self) -> Plan:
        if self.spec.limits:
            self.run.refuse(
                "The limits of a percentage are not computed in SQL", "Run the spec, or remove limits.", "limits"
            )
            self.run.stop_if_refused()
        return self._query()

    def _query(self) -> Plan:
        return self.readable_plan(table_steps(self.design), "cells")

    def script(self) -> str:
        return f"{self._query().sql()};\n" + (LIMITS_COMMENT if self.spec.limits else "")


ANALYSIS = Occurrence
