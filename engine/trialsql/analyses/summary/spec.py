"""The keys of `kind: summary`."""

from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from trialsql.analyses.core.comparisons.one_arm import LIMITS_DESCRIPTION, Limits
from trialsql.analyses.core.spec import BY_DESCRIPTION, Across, GivenFormat, SwitchOrName, TableSpec
from trialsql.analyses.summary.compare.spec import ComparedVariable, CompareSettings
from trialsql.analyses.summary.model.spec import ModelSettings
from trialsql.analyses.summary.plots.spec import PlotSettings
from trialsql.analyses.summary.statistics import check_statistic, labelled_templates
from trialsql.spec.model import Choice, OneOrMore, Settings
from trialsql.spec.raw import fold_key

Denominator = Literal["population", "observed", "arm_observed"]
Dimension = Literal["subgroup", "arm", "across", "variable", "statistic"]
_Decimals = Annotated[int, Field(ge=0, le=10)]


def _checked(given: Any) -> Any:
    labelled_templates(given)
    return given


_Stats = Annotated[list[Any] | dict[str, str] | str, BeforeValidator(_checked)]
_Statistic = Annotated[Choice[str], AfterValidator(check_statistic)]
_STATS = 'Lines of statistics: a name, a template such as `"{mean} ({sd})"`, or `{Label: template}`.'


class Keep(Settings):
    """Which of a subject's records in a group counts. Further variables in a list break ties."""

    first: OneOrMore[str] = Field([], description="The record that is first by this variable.")
    last: OneOrMore[str] = Field([], description="The record that is last by this variable.")
    min: OneOrMore[str] = Field([], description="The record with the least value.")
    max: OneOrMore[str] = Field([], description="The record with the greatest value.")
    worst: OneOrMore[str] = Field([], description="The record whose value comes last in the variable's format.")
    mean: OneOrMore[str] = Field([], description="The mean of this and of every other continuous variable.")
    all: bool = Field(False, description="Every record, so that n counts records. Write `keep: all`.")

    @classmethod
    def from_shorthand(cls, given: Any) -> Any:
        if isinstance(given, str) and fold_key(given) != "all":
            raise ValueError("Give a rule and its variable, as in {last: ADT}; or all.")
        return {"all": True} if isinstance(given, str) else given

    @model_validator(mode="after")
    def _has_one_rule(self) -> Self:
        if sum(bool(value) for _, value in self) != 1:
            raise ValueError("Give one of first, last, min, max, mean and worst, with its variable; or all.")
        return self

    @property
    def rule(self) -> str:
        return next(name for name, value in self if value)

    @property
    def names(self) -> list[str]:
        return [] if self.all else getattr(self, self.rule)


class SummaryVariable(ComparedVariable):
    """A variable to summarise, or without `var` a row that counts the subjects who meet `where`."""

    var: str | None = Field(None, description="The variable; for categories, as LABEL or LABEL/SORT.")
    label: str | None = Field(
        None, description="What the table calls it; by default its own label. `''` gives no heading."
    )
    section: str | None = Field(None, description="A heading over this and the following variables; `''` ends it.")
    type: Choice[Literal["continuous", "categorical"]] | None = Field(
        None, description="By default a number without `format` is continuous, and anything else categorical."
    )
    where: str | None = Field(None, description="A SAS condition: the records to count, or to summarise.")
    where_sql: str | None = Field(None, description="The same in SQL.")
    at_risk: str | None = Field(None, description="A `where` row counts among the subjects with such a record.")
    keep: Keep | None = Field(None, description="In place of the table's `keep`.")
    stats: _Stats = Field([], description=_STATS)
    decimals: _Decimals | None = Field(None, description="The precision of its data; for counts, of percentages.")
    format: GivenFormat | None = Field(None, description="Its levels in order: a format's name, a mapping or a list.")
    denominator: Choice[Denominator] = Field(
        "population", description="The arm's N; those `observed` in the column; or those of all the arm's columns."
    )
    missing: bool | None = Field(None, description="Whether Missing is a row. By default it is if anyone is in it.")
    n_row: bool | None = Field(None, description="Start with the number observed; by default if it is the denominator.")
    total: SwitchOrName = Field(False, description="Add a last row for all levels: `true`, or its label.")
    zero_rows: bool = Field(True, description="`false` leaves a level out of a group in which nobody has it.")

    @classmethod
    def from_shorthand(cls, given: Any) -> Any:
        return {"var": given} if isinstance(given, str) else given


class SummarySpec(TableSpec):
    """Descriptive statistics, counts and shift tables by arm, with tests, models and plots."""

    variables: OneOrMore[SummaryVariable] = Field([], description="What to summarise, in order.")
    by: OneOrMore[str] = Field([], description=BY_DESCRIPTION)
    across: Across | None = Field(None, description="Columns under each arm; for a shift table, the baseline.")
    keep: Keep | None = Field(None, description="Which record counts, if a subject has several in a group.")
    stats: _Stats = Field([], description=f"For variables without their own. {_STATS}")
    precision: _Decimals | None = Field(None, description="The `decimals` of continuous variables without their own.")
    extra_decimals: dict[_Statistic, _Decimals] = Field(
        {}, description="Decimals beyond the data's, by statistic, in place of 0 for min, 1 for mean and 2 for sd."
    )
    max_decimals: _Decimals | None = Field(None, description="No statistic prints more decimals than this.")
    populations: dict[str, str] = Field(
        {}, description="In place of `subgroup`: flags or conditions on ADSL, by label."
    )
    columns: OneOrMore[Choice[Dimension]] = Field(
        ["arm"], min_length=1, description="What runs across the page, outermost first. `statistic` includes levels."
    )
    rows: OneOrMore[str] = Field(
        [], description="How the rest nests, if not as the `by` variables, `arm`, `variable` and `statistic`."
    )
    row_header: str | None = Field(None, description="The header over the rows' labels.")
    generated_footnotes: bool = Field(True, description="Add footnotes that say how the numbers were made.")
    compare: CompareSettings | None = Field(None, description="Compare each arm with the control.")
    limits: Choice[Limits] | None = Field(None, description=LIMITS_DESCRIPTION)
    model: ModelSettings | None = Field(None, description="A model to fit within each `by` group.")
    plot: PlotSettings | None = Field(None, description="A figure.")
