"""All the analyses of one selection of records: the whole, or one `by` group."""

from trialsql.analyses.base import Run, Tables
from trialsql.analyses.survival.combinations import check_arm_effect, check_methods
from trialsql.analyses.survival.curves import Curves
from trialsql.analyses.survival.design import SurvivalDesign, model_design
from trialsql.analyses.survival.fit import Fit
from trialsql.analyses.survival.groups import Groups
from trialsql.analyses.survival.outcomes import find_outcomes
from trialsql.analyses.survival.prediction import Predictions
from trialsql.analyses.survival.rank_tests import compare_all, compare_with_control
from trialsql.analyses.survival.refits import Gaps, Refits
from trialsql.analyses.survival.results import Results
from trialsql.analyses.survival.roles import Roles
from trialsql.analyses.survival.spec import CURVES, RANK_TESTS, REGRESSIONS, Method, SurvivalSpec


class Estimation:
    """It starts from the stored selected_records, and sees what analyses they allow.

    `caveats` and the gaps in `subgroups` are the warnings that the report prints under each method's numbers.
    """

    def __init__(self, spec: SurvivalSpec, run: Run, roles: Roles) -> None:
        self._spec, self._run, self._roles = spec, run, roles
        self.groups: Groups | None = None
        self.curves: Curves | None = None
        self.design: SurvivalDesign | None = None
        self.predictions: Predictions | None = None
        self.caveats: dict[Method, list[str]] = {}
        self.subgroups: dict[Method, Gaps] = {}
        self.outcomes = find_outcomes(spec, run, roles)
        self.methods = list(dict.fromkeys(spec.analyses or self._usual_methods()))
        check_methods(spec, run, self.methods)
        if spec.reports_arms or (spec.total and roles.group) or set(self.methods) - set(REGRESSIONS):
            with run.checking("treatment" if spec.by_treatment else "group"):
                self.groups = Groups(run, roles, self.outcomes)
            run.stop_if_refused()
        if self.groups:
            with run.checking("plot", "ticks"):
                self.curves = Curves(spec, self.groups)
        if self.groups and len(self.groups.names) == 1 and self._is_group_comparison_implied():
            run.log.note("There is one group, so no test or model compares groups.")
            self.methods = self.methods[:1]
        if self.among(REGRESSIONS):
            self.design = model_design(run, roles, self.outcomes)
            run.stop_if_refused()
            check_arm_effect(spec, run, self.design)
            if spec.predict:
                self.predictions = Predictions(spec, run, roles, self.outcomes, self.design)

    def among(self, family: tuple[Method, ...]) -> list[Method]:
        return [method for method in self.methods if method in family]

    def tables(self) -> Tables:
        results = Results(self._spec)
        if self.groups and self.curves:
            self._describe_groups(self.groups, self.curves, results)
        for method in self.among(REGRESSIONS):
            assert self.design
            self._regress(self.design, method, results)
        self._run.stop_if_refused()
        return results.tables()

    def _usual_methods(self) -> list[Method]:
        spec = self._spec
        usual: list[Method] = ["cif", "gray", "fine_gray"] if self.outcomes.competing else ["km", "logrank", "cox"]
        possible = (True, spec.has_groups, self._roles.covariates)
        return ["cox"] if spec.start else [method for method, can in zip(usual, possible, strict=True) if can]

    def _is_group_comparison_implied(self) -> bool:
        spec = self._spec
        asks_for_model = spec.covariates or spec.time_terms or spec.predict or spec.subgroup or "forest" in spec.report
        return spec.has_groups and not (spec.analyses or asks_for_model)

    def _describe_groups(self, groups: Groups, curves: Curves, results: Results) -> None:
        spec = self._spec
        groups.steps.store("group_times", "curves/group_times")
        if spec.reports_arms:
            groups.count_outcomes(results)
        if "table" in spec.report and spec.table.follow_up:
            curves.estimate_follow_up(results)
        if self.among(CURVES):
            curves.count_at_risk(results)
        for method in self.among(CURVES + RANK_TESTS):
            groups.summarise(method, results)
            if method in CURVES:
                curves.estimate(method, results)
            else:
                self._test(groups, method, results)
        if "km" in self.methods and (competing := groups.sample.counts.competing):
            self._warn(
                "km",
                f"Kaplan-Meier censors the {competing:,} competing events, so one minus its estimate overstates "
                "the incidence. The analysis cif allows for them.",
            )

    def _test(self, groups: Groups, method: Method, results: Results) -> None:
        assert self._roles.group
        if caveat := compare_all(groups, self._roles.group.name, method, results):
            self._run.log.warning(caveat)
        if self._spec.compares_with_control:
            self._warn(method, *compare_with_control(groups, method, self._spec.alternative, results))

    def _regress(self, design: SurvivalDesign, method: Method, results: Results) -> None:
        self._run.log.progress(f"Fitting {method}")
        design.sample.summarise(results, method)
        steps = design.steps(fine_gray=method == "fine_gray")
        fit = Fit(self._spec, self._run, design, steps, method)
        fit.report(results)
        if fit.caveat:
            self._warn(method, fit.caveat)
        if self.predictions:
            self._warn(method, *self.predictions.add(fit, steps, results))
        if design.arm and self.groups:
            pools = Refits(self._spec, self._run, design, design.arm, method, results)
            for label in (label for label in self.groups.compared if label in self.groups.pools):
                pools.add_pool(label, self.groups.members(label))
            self._warn(method, *pools.gaps.sentences())
        if design.arm and self._roles.subgroups:
            subgroups = Refits(self._spec, self._run, design, design.arm, method, results)
            subgroups.add_subgroups()
            self.subgroups[method] = subgroups.gaps
            for caveat in subgroups.gaps.sentences():
                self._run.log.warning(f"{method}: {caveat}")

    def _warn(self, method: Method, *caveats: str) -> None:
        for caveat in caveats:
            self.caveats.setdefault(method, []).append(caveat)
            self._run.log.warning(f"{method}: {caveat}")
