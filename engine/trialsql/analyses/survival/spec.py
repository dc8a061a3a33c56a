"""The keys of a survival spec."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from trialsql.analyses.core.rounding import percent_as_typed
from trialsql.analyses.core.spec import BY_DESCRIPTION, TableSpec
from trialsql.analyses.survival.report_spec import ForestOptions, Part, PlotOptions, TableOptions
from trialsql.spec.model import Choice, OneOrMore, Settings

Method = Literal["km", "logrank", "wilcoxon", "cif", "gray", "cox", "fine_gray"]
Ties = Literal["breslow", "efron", "discrete", "exact"]

CURVES: tuple[Method, ...] = ("km", "cif")
RANK_TESTS: tuple[Method, ...] = ("logrank", "wilcoxon", "gray")
REGRESSIONS: tuple[Method, ...] = ("cox", "fine_gray")


class Status(Settings):
    var: str | None = Field(None, description="The variable whose codes say how follow-up ended.")
    event: OneOrMore[str] = Field([], description="The code or codes of the event of interest.")
    censored: OneOrMore[str] | None = Field(
        None, description="The codes of censoring. By default 0, or what `cnsr` says."
    )
    competing: OneOrMore[str] = Field(
        [], description="The codes of competing events, whatever `cnsr` says. By default, every other code."
    )
    cnsr: str | None = Field(None, description="The same as the spec's own key `cnsr`.")


class ClassVariable(Settings):
    ref: str = Field("last", description="The reference level: a value, a format's label, `first` or `last`.")
    format: dict[Any, Any] | list[Any] | str | None = Field(
        None,
        description="A format's name, labels by value, or values in order. Values with one label are one level.",
    )
    order: str | None = Field(None, description="A numeric variable that sorts the levels, such as TRTPN.")

    @classmethod
    def from_shorthand(cls, given: Any) -> Any:
        if given is None:
            return {}
        return given if isinstance(given, dict) else {"ref": given}


class TimeTerm(Settings):
    var: str = Field(description="The covariate whose effect changes with time.")
    function: str = Field(description="A SQL expression in `t`, the time of each event, such as `ln(t)` or `t > 90`.")


class SurvivalSpec(TableSpec):
    report: OneOrMore[Choice[Part]] = Field(
        ["details"], min_length=1, description="What to print, in order: any of table, plot, forest and details."
    )
    by: OneOrMore[str] = Field([], description=BY_DESCRIPTION)
    define: dict[str, str] = Field({}, description="Another name for `derive`.")
    time: str = Field("AVAL", description="The time of the event or of censoring.")
    start: str | None = Field(None, description="For Cox models: each record is at risk over (start, time].")
    status: Status = Field(
        default_factory=Status, description="Which records are events, competing events or censored."
    )
    cnsr: str | None = Field(None, description="ADaM's censoring variable: 0 is an event, any positive value censored.")
    group: str | None = Field(None, description="The variable of the curves and rank tests. `TRTP/TRTPN` sorts it.")
    strata: OneOrMore[str] = Field([], description="Variables that stratify the tests and models.")
    covariates: OneOrMore[str] = Field([], description="The effects of the models. By default the group, as a class.")
    classes: dict[str, ClassVariable] = Field(
        {}, alias="class", description="Categorical variables and their settings. Text is always categorical."
    )
    time_terms: OneOrMore[TimeTerm] = Field([], description="Further effects: a covariate times a function of time.")
    analyses: OneOrMore[Choice[Method]] = Field(
        [], description="By default km, logrank and cox; with competing events, cif, gray and fine_gray."
    )
    ties: Choice[Ties] = Field("breslow", description="How Cox models treat tied events, under SAS's names.")
    cluster: str | None = Field(None, description="Use the robust variance, with records clustered by this variable.")
    censoring_by: OneOrMore[str] = Field([], description="Variables by which Fine-Gray estimates censoring.")
    firth: bool = Field(False, description="Apply Firth's correction to Cox models.")
    limits: Choice[Literal["wald", "profile"]] = Field("wald", description="The limits of Cox hazard ratios.")
    tolerance: float = Field(1e-8, ge=0, lt=1, description="Stop when g'H⁻¹g / (|loglik| + 1e-6) is below this.")
    max_iterations: int = Field(25, ge=1, le=200, description="A model that needs more is not estimable.")
    alpha: float = Field(0.05, ge=1e-6, lt=1, description="One minus `confidence`, which it can replace.")
    conftype: Choice[Literal["loglog", "log", "linear"]] = Field("loglog", description="The scale of curves' limits.")
    times: OneOrMore[Annotated[float, Field(ge=0)]] = Field([], description="Times at which to tabulate each curve.")
    predict: OneOrMore[dict[str, str]] = Field(
        [], description="Values of the covariates and strata at which each model predicts the cumulative incidence."
    )
    overall_survival: Choice[Literal["product_limit", "exponential"]] = Field(
        "product_limit", description="In predictions from Cox models: the product of 1 - dH, or exp(-H)."
    )
    prediction_variance: Choice[Literal["riskregression", "jackknife"]] = Field(
        "riskregression",
        description="In predictions from Cox models: R's riskRegression's, or the exact infinitesimal jackknife.",
    )
    time_label: str | None = Field(None, description="The title of the time axis. By default the variable's label.")
    time_unit: str | None = Field(
        None, description="The unit of time as it prints, such as `months`. It converts nothing."
    )
    time_decimals: int | None = Field(
        None, ge=0, le=6, description="Decimals of medians and quartiles. By default 1, or 2 if no time reaches 10."
    )
    alternative: Choice[Literal["two_sided", "less", "greater"]] = Field(
        "two_sided", description="For the rank tests against the control. `less` is one-sided, for a lower hazard."
    )
    table: TableOptions = Field(default_factory=TableOptions, description="The rows of the report's table.")
    plot: PlotOptions = Field(default_factory=PlotOptions, description="The axes, bands and inset of the curves.")
    forest: ForestOptions = Field(default_factory=ForestOptions, description="The axis and models of the forest plot.")

    @classmethod
    def from_shorthand(cls, given: Any) -> Any:
        """`class: [A, B]` stands for those variables with their default settings."""
        if not isinstance(given, dict):
            return given
        return {key: _as_mapping(value) if str(key).lower() == "class" else value for key, value in given.items()}

    @model_validator(mode="after")
    def _one_level(self) -> Self:
        if "confidence" in self.model_fields_set:
            alpha = round(1 - self.confidence, 12)
            if "alpha" in self.model_fields_set and self.alpha != alpha:
                raise ValueError("alpha and confidence give different levels. Keep one.")
            self.alpha = alpha
        return self

    @property
    def derivations(self) -> dict[tuple[str, str], str]:
        return super().derivations | {("define", name): text for name, text in self.define.items()}

    @property
    def by_treatment(self) -> bool:
        """Whether the groups are arms, with the order and the control that the other kinds give them."""
        return "treatment" in self.model_fields_set

    @property
    def has_groups(self) -> bool:
        return bool(self.group) or self.by_treatment

    @property
    def reports_arms(self) -> bool:
        """Whether the report has a column or a line for each group, with its counts and comparisons."""
        return "table" in self.report or "plot" in self.report

    @property
    def compares_with_control(self) -> bool:
        return self.reports_arms or self.alternative != "two_sided"

    @property
    def level_text(self) -> str:
        return f"{percent_as_typed(1 - self.alpha)}%"


def _as_mapping(names: Any) -> Any:
    names = [names] if isinstance(names, str) else names
    is_list = isinstance(names, list) and all(isinstance(name, str) for name in names)
    return dict.fromkeys(names) if is_list else names
