"""kind: survival."""

from contextlib import nullcontext

from trialsql.analyses.base import Tables
from trialsql.analyses.core.analysis import TableAnalysis
from trialsql.analyses.core.results import PRINTED, Description
from trialsql.analyses.core.scope import Scope
from trialsql.analyses.survival.combinations import check_methods, check_status
from trialsql.analyses.survival.curves import Groups
from trialsql.analyses.survival.design import Design
from trialsql.analyses.survival.fit import Fit
from trialsql.analyses.survival.outcomes import find_outcomes
from trialsql.analyses.survival.prediction import Predictions
from trialsql.analyses.survival.report import Report
from trialsql.analyses.survival.results import RESULT_TABLES, Results
from trialsql.analyses.survival.roles import Roles
from trialsql.analyses.survival.spec import REGRESSIONS, Method, SurvivalSpec
from trialsql.backends.duckdb import DuckDBEngine
from trialsql.report.document import Document

_MAX_RECORDS_ON_ONE_THREAD = 100_000


class Survival(TableAnalysis[SurvivalSpec]):
    model = SurvivalSpec
    result_tables = (*RESULT_TABLES.values(), PRINTED)

    def validate(self) -> None:
        spec, run = self.spec, self.run
        self._groups: Groups | None = None
        self._design: Design | None = None
        self._predictions: Predictions | None = None
        self._caveats: dict[Method, list[str]] = {}
        check_status(spec, run)
        if spec.analyses:
            check_methods(spec, run, spec.analyses)
        self.scope = Scope(spec, run, counts_subjects=False)
        self._roles = Roles(spec, self.scope)
        run.stop_if_refused()

    def _prepare(self) -> None:
        """Store the records, and see what analyses they allow."""
        spec, run = self.spec, self.run
        self._roles.store()
        self._outcomes = find_outcomes(spec, run, self._roles)
        self._methods = list(dict.fromkeys(spec.analyses or self._usual_methods()))
        check_methods(spec, run, self._methods)
        if set(self._methods) - set(REGRESSIONS):
            with run.checking("group"):
                self._groups = Groups(spec, run, self._roles, self._outcomes)
        if self._groups and len(self._groups.names) == 1 and self._is_group_comparison_implied():
            run.log.note("There is one group, so no test or model compares groups.")
            self._methods = self._methods[:1]
        if set(self._methods) & set(REGRESSIONS):
            self._design = Design(spec, run, self._roles, self._outcomes)
            run.stop_if_refused()
            if spec.predict:
                self._predictions = Predictions(spec, run, self._roles, self._outcomes, self._design)

    def analyse(self) -> Tables:
        with self.run.checking():
            self._prepare()
        self.run.stop_if_refused()
        engine = self.run.engine
        # Parallel sums of doubles differ in their last digits from run to run.
        is_repeatable = self._outcomes.records <= _MAX_RECORDS_ON_ONE_THREAD
        with engine.one_thread() if is_repeatable and isinstance(engine, DuckDBEngine) else nullcontext():
            return self._tables()

    def _tables(self) -> Tables:
        results = Results()
        if self._groups:
            self._groups.analyse([method for method in self._methods if method not in REGRESSIONS], results)
            if "km" in self._methods and (competing := self._groups.sample.counts.competing):
                self._warn(
                    "km",
                    f"Kaplan-Meier censors the {competing:,} competing events, so one minus its estimate overstates "
                    "the incidence. The analysis cif allows for them.",
                )
        for method in self._methods:
            if self._design and method in REGRESSIONS:
                self._regress(self._design, method, results)
        return results.tables()

    def document(self, tables: Tables) -> Document:
        report = Report(self.spec, tables, self._roles, self._outcomes, self._caveats)
        blocks = report.blocks(self._methods, self._groups, self._design, self._predictions)
        return Document(self.spec.id, self.spec.title, blocks, self.spec.footnotes, self.page)

    def describe(self, tables: Tables) -> Description:
        spec = self.spec
        status = spec.cnsr or spec.status.cnsr or spec.status.var or "CNSR"
        return Description(self.scope.data, "BASIC DATA STRUCTURE", [spec.time, status])

    def _usual_methods(self) -> list[Method]:
        spec = self.spec
        usual: list[Method] = ["cif", "gray", "fine_gray"] if self._outcomes.competing else ["km", "logrank", "cox"]
        possible = (True, spec.has_groups, self._roles.covariates)
        return ["cox"] if spec.start else [method for method, can in zip(usual, possible, strict=True) if can]

    def _is_group_comparison_implied(self) -> bool:
        spec = self.spec
        return spec.has_groups and not (spec.analyses or spec.covariates or spec.time_terms or spec.predict)

    def _regress(self, design: Design, method: Method, results: Results) -> None:
        self.run.log.progress(f"Fitting {method}")
        design.sample.summarise(results, method)
        steps = design.steps(fine_gray=method == "fine_gray")
        fit = Fit(self.spec, self.run, design, steps, method)
        fit.report(results)
        if fit.caveat:
            self._warn(method, fit.caveat)
        for caveat in self._predictions.add(fit, steps, results) if self._predictions else ():
            self._warn(method, caveat)

    def _warn(self, method: Method, caveat: str) -> None:
        """In the log, and under that method's table."""
        self._caveats.setdefault(method, []).append(caveat)
        self.run.log.warning(f"{method}: {caveat}")


ANALYSIS = Survival
