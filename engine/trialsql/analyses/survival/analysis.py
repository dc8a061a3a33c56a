"""kind: survival."""

from dataclasses import replace

import pyarrow as pa

from trialsql.analyses.base import CellAddress, Tables, Trace
from trialsql.analyses.core.analysis import TableAnalysis
from trialsql.analyses.core.columns import by_keys, by_label
from trialsql.analyses.core.data_checks import check_adsl, warn_of_records
from trialsql.analyses.core.results import PRINTED, Description
from trialsql.analyses.core.scope import Scope
from trialsql.analyses.survival.combinations import check_methods, check_report, check_status
from trialsql.analyses.survival.estimation import Estimation
from trialsql.analyses.survival.report.blocks import report_blocks
from trialsql.analyses.survival.report.findings import SurvivalResults
from trialsql.analyses.survival.results import RESULT_TABLES, rows_of_group, with_group
from trialsql.analyses.survival.roles import Roles
from trialsql.analyses.survival.spec import SurvivalSpec
from trialsql.analyses.survival.trace import find_count, records_behind
from trialsql.compiler.quoting import literal
from trialsql.compiler.steps import Row
from trialsql.errors import SpecError
from trialsql.report.document import Block, Document

_MAX_BY_GROUPS = 100


class Survival(TableAnalysis[SurvivalSpec]):
    model = SurvivalSpec
    result_tables = (*RESULT_TABLES.values(), PRINTED)

    def validate(self) -> None:
        spec, run = self.spec, self.run
        check_status(spec, run)
        check_report(spec, run)
        if spec.analyses:
            check_methods(spec, run, spec.analyses)
        self.scope = Scope(spec, run, counts_subjects=False)
        self._roles = Roles(spec, self.scope)
        run.stop_if_refused()

    def analyse(self) -> Tables:
        check_adsl(self.scope)
        self.run.stop_if_refused()
        warn_of_records(self.scope)
        self._estimations: list[tuple[Row, Estimation]] = []
        parts = [with_group(self._analyse_group(group), group) for group in self._by_groups()]
        return {name: pa.concat_tables([part[name] for part in parts]) for name in parts[0]}

    def document(self, tables: Tables) -> Document:
        blocks: list[Block] = []
        for number, (group, estimation) in enumerate(self._estimations, 1):
            findings = SurvivalResults(self.spec, self._roles, estimation, rows_of_group(tables, group), self.formatter)
            blocks += report_blocks(findings, self._label(group), number)
        return Document(self.spec.id, self.spec.title, blocks, self.spec.footnotes, self.page)

    def describe(self, tables: Tables) -> Description:
        spec = self.spec
        status = spec.cnsr or spec.status.cnsr or spec.status.var or "CNSR"
        control = spec.by_treatment and (spec.control or self.run.study.settings.control)
        return Description(self.scope.data, "BASIC DATA STRUCTURE", [spec.time, status], control=control or "")

    def trace(self, address: CellAddress) -> Trace:
        if "table" not in self.spec.report:
            raise SpecError("The report has no table by arm, and so no cells to trace", "Add table under report.")
        self._roles.identify_subjects()
        self.analyse()
        tables = [(self._label(group), each.groups) for group, each in self._estimations if each.groups]
        cell = find_count(tables, address, self.formatter.count_header())
        self._store(self._estimations[cell["table"]][0])
        return records_behind(cell, self._roles, tables[cell["table"]][1])

    def _store(self, group: Row) -> None:
        values = zip(self._roles.by, group.values(), strict=False)
        self._roles.store([f"{factor.label_sql()} = {literal(value)}" for factor, value in values])

    def _by_groups(self) -> list[Row]:
        """The values of by1, by2 and so on in each group. Without `by`, or without records, there is one with none."""
        if not (by := self._roles.by):
            return [{}]
        steps = self.scope.steps("survival").given(by=by).add("by_values", "data/by_values")
        found = sorted(steps.rows("/core/by_groups", source="by_values"), key=lambda row: row["by_order"])
        if len(found) > _MAX_BY_GROUPS:
            cause = f"by makes {len(found):,} groups; the limit is {_MAX_BY_GROUPS}"
            self.run.refuse(cause, "Check that it names the right variables.", "by")
            self.run.stop_if_refused()
        return [{key: row[key] for key in by_keys(by)} for row in found] or [{}]

    def _label(self, group: Row) -> str:
        return by_label(self._roles.by, group, self.formatter) if group else ""

    def _analyse_group(self, group: Row) -> Tables:
        run = self.run
        if group:
            run.log.note(f"{self._label(group)}.")
        try:
            with run.checking():
                self._store(group)
                estimation = Estimation(self.spec, run, self._roles)
            run.stop_if_refused()
            self._estimations.append((group, estimation))
            return estimation.tables()
        except SpecError as error:
            if not group:
                raise
            raise SpecError([replace(p, cause=f"{p.cause} ({self._label(group)})") for p in error.problems]) from None


ANALYSIS = Survival
