"""The key `compare`, and the keys of a variable that ask for a test."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from trialsql.analyses.core.comparisons.methods import METHODS
from trialsql.analyses.core.comparisons.one_arm import Limits
from trialsql.analyses.core.comparisons.spec import Compare, ProportionTest
from trialsql.analyses.core.spec import as_switch
from trialsql.spec.model import Choice, OneOrMore, Settings

TwoSampleTest = Literal["t_test", "welch", "wilcoxon", "wilcoxon_exact"]
ValueTest = Literal["anova", "kruskal_wallis", "paired_t"]
CountTest = Literal["chi_square", "fisher", "cmh", "cmh_row_means", "cmh_correlation"]


def _switch_or_levels(given: Any) -> Any:
    """Y and N are levels here, and no switch."""
    if isinstance(given, str) and given.strip().lower() in ("true", "false"):
        return as_switch(given)
    return given if isinstance(given, bool | list) else [given]


class CompareSettings(Compare):
    tests: OneOrMore[Choice[Literal[ProportionTest, TwoSampleTest]]] = Field(
        [], min_length=1, description="By default `fisher`, or with strata `cmh`; `risk_difference`; and `t_test`."
    )
    beside: bool = Field(False, description="Print comparisons as columns after the arms, and not as rows.")

    @model_validator(mode="after")
    def _has_each_estimate_once(self) -> Self:
        by_estimate: dict[str, str] = {}
        for test in self.tests:
            if (other := by_estimate.setdefault(METHODS[test].estimate or test, test)) != test:
                raise ValueError(f"{other} and {test} give two sets of limits for one estimate. Keep one.")
        return self


class ComparedVariable(Settings):
    """The keys of a variable that ask for a test or for limits."""

    test: Choice[Literal[ValueTest, CountTest]] | None = Field(None, description="A test over all arms.")
    compare: Annotated[bool | list[str], BeforeValidator(_switch_or_levels)] = Field(
        True, description="`false` leaves it out of the comparisons with the control. Or the levels to compare."
    )
    limits: Choice[Limits] | None = Field(None, description="In place of the table's `limits`.")
