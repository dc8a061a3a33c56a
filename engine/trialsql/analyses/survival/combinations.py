"""Refuses keys that are missing, or that cannot go together."""

from collections.abc import Sequence

from trialsql.analyses.base import Run
from trialsql.analyses.survival.design import SurvivalDesign
from trialsql.analyses.survival.spec import CURVES, RANK_TESTS, REGRESSIONS, Method, SurvivalSpec
from trialsql.spec.raw import fold_key


def check_status(spec: SurvivalSpec, run: Run) -> None:
    status, cnsr = spec.status, spec.cnsr or spec.status.cnsr
    if spec.cnsr and status.cnsr:
        run.refuse("cnsr is given twice", "Keep one.", "cnsr")
    if status.var is None and (status.event or status.competing or status.censored):
        run.refuse("The codes of status have no variable", "Add var, as in {var: EVNTDESC, event: Relapse}.", "status")
    elif status.var is None and cnsr is None:
        remedy = "Add status: {var: STATUS, event: 1, censored: 0}, or cnsr: CNSR for ADTTE."
        run.refuse("Nothing says which records are events", remedy, "status")
    elif status.var and not status.event and not (cnsr and status.competing):
        run.refuse(f"No code of {status.var} is named as the event", "Add event.", "status")


def check_report(spec: SurvivalSpec, run: Run) -> None:
    """A shared key that study.yaml gives to every spec is no fault in one that has no use for it."""
    own = spec.model_fields_set - set(map(fold_key, run.study.settings.defaults))
    for key in ("arms", "total", "subgroup", "control", "alternative"):
        if key in own and getattr(spec, key) and not spec.has_groups:
            run.refuse(f"{key} needs arms to work on", "Add treatment, as in treatment: TRTP.", key)
    if spec.start and spec.reports_arms:
        remedy = "With start, ask for details or forest."
        run.refuse("A table or a plot does not take (start, time] records", remedy, "report")
    for key, parts in (("table", {"table"}), ("plot", {"plot", "details"})):
        if key in own and not parts & set(spec.report):
            run.log.warning(f"The key {key} has no effect without {key} under report.")


def check_arm_effect(spec: SurvivalSpec, run: Run, design: SurvivalDesign) -> None:
    """One hazard ratio for each arm must sum up the model."""
    group = design.roles.group
    if design.roles.subgroups and not design.arm:
        remedy = "Use treatment in place of group, or list the group under covariates and class."
        run.refuse("Subgroups compare the arms, which the model does not have as a class", remedy, "subgroup")
    is_timed = any(term.function and term.column is group for term in design.terms)
    if is_timed and (design.roles.subgroups or spec.reports_arms):
        remedy = "Ask for details alone, without subgroup."
        run.refuse("With a time term, an arm has no single hazard ratio to report", remedy, "time_terms")


def check_methods(spec: SurvivalSpec, run: Run, methods: Sequence[Method]) -> None:
    for method in methods:
        if method in RANK_TESTS and not spec.has_groups:
            run.refuse(f"{method} compares groups", "Add treatment or group.", "analyses")
        if method in REGRESSIONS and not (spec.covariates or spec.has_groups or spec.time_terms):
            run.refuse(f"{method} has no covariates", "Add covariates or group.", "analyses")
        if spec.start and method != "cox":
            run.refuse(f"{method} does not take (start, time] records", "With start, ask for cox alone.", "start")
    needs = (
        ("plot" in spec.report, CURVES, "The plot needs", "report"),
        ("forest" in spec.report, REGRESSIONS, "The forest plot needs", "report"),
        (bool(spec.subgroup) and spec.has_groups, REGRESSIONS, "Subgroups need", "subgroup"),
        (spec.alternative != "two_sided", RANK_TESTS, "A one-sided test needs", "alternative"),
    )
    for is_asked, family, subject, key in needs:
        if is_asked and not set(family) & set(methods):
            run.refuse(f"{subject} {' or '.join(family)}", "Add one under analyses.", key)
    readers = {
        "cox": ("firth", "limits", "ties"),
        "fine_gray": ("censoring_by",),
        "cox or fine_gray": ("covariates", "time_terms", "cluster", "predict"),
    }
    for wanted, keys in readers.items():
        for key in keys:
            is_set = getattr(spec, key) != SurvivalSpec.model_fields[key].default
            if is_set and not set(wanted.split(" or ")) & set(methods):
                run.log.warning(f"The key {key} has no effect without the analysis {wanted}.")
    if set(REGRESSIONS) & set(methods):
        _check_model_options(spec, run, "cox" in methods)


def _check_model_options(spec: SurvivalSpec, run: Run, has_cox: bool) -> None:
    if has_cox and spec.ties in ("discrete", "exact"):
        for key in (key for key in ("firth", "cluster") if getattr(spec, key)):
            run.refuse(f"{key} does not go with {spec.ties} ties", "Use breslow or efron.", key)
    if has_cox and spec.cluster and spec.limits == "profile":
        run.refuse("Profile-likelihood limits would ignore the clusters", "Use Wald limits.", "limits")
    for key in (key for key in ("start", "time_terms", "cluster") if spec.predict and getattr(spec, key)):
        cause = f"predict does not go with {key}"
        run.refuse(cause, "Predict from independent subjects with fixed covariates, in a spec of its own.", "predict")
