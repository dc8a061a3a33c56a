"""The key `model`."""

import math
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field, field_validator

from trialsql.spec.model import Choice, OneOrMore, Settings

# The keys that only some methods have.
METHOD_KEYS = {
    "visit": ("mmrm",),
    "covariance": ("mmrm",),
    "estimation": ("mmrm",),
    "df": ("mmrm",),
    "show_visits": ("mmrm",),
    "limits": ("logistic",),
    "firth": ("logistic",),
    "missing_response": ("logistic",),
}


def _without_parentheses(name: Any) -> Any:
    """SAS writes AR(1)."""
    return name.lower().replace("(1)", "1").strip() if isinstance(name, str) else name


_Structure = Annotated[
    Literal["un", "cs", "csh", "ar1", "arh1", "toep", "toeph", "ante1"], BeforeValidator(_without_parentheses)
]
_Shown = Choice[Literal["n", "lsmeans", "lsmean_limits", "differences", "effects"]]


class ModelSettings(Settings):
    """A model of a response on the arm and on covariates."""

    method: Choice[Literal["ancova", "mmrm", "logistic"]] = Field(description="The kind of model.")
    response: str = Field(description="A numeric variable; for `logistic`, the SAS condition that a responder meets.")
    covariates: OneOrMore[str] = Field([], description="Variables, and products such as `BASE*AVISIT`.")
    classes: OneOrMore[str] = Field([], alias="class", description="The numeric covariates that are categorical.")
    reference: dict[str, str] = Field(
        {}, description="By variable, the level whose coefficient is 0. By default the control, or the last."
    )
    weights: Choice[Literal["equal", "observed"]] = Field(
        "equal", description="How LS means weigh the levels of the other categorical variables."
    )
    pairs: Choice[Literal["control", "all"]] | None = Field(
        None, description="The arms to compare. By default each with the control, or without one all pairs."
    )
    contrasts: dict[str, dict[str, float]] = Field({}, description="Further comparisons by label, each weights by arm.")
    dose: str | None = Field(None, description="A number to test in place of the arm, for a dose response.")
    visit: str | None = Field(None, description="`mmrm`: the visit, as LABEL or LABEL/SORT.")
    covariance: OneOrMore[_Structure] = Field(
        ["un"], min_length=1, description="`mmrm`: the structure, or several in the order in which to try them."
    )
    estimation: Choice[Literal["reml", "ml"]] = Field("reml", description="`mmrm`: the likelihood.")
    df: Choice[Literal["kenward_roger", "kenward_roger_linear", "satterthwaite"]] = Field(
        "kenward_roger", description="`mmrm`: the method for standard errors and degrees of freedom."
    )
    show_visits: OneOrMore[str] = Field(
        ["each"], min_length=1, description="`mmrm`: what to print, of `each`, `average` and single visits."
    )
    limits: Choice[Literal["wald", "profile"]] = Field(
        "wald", description="`logistic`: the limits of odds ratios. `profile` takes the likelihood ratio's p-value."
    )
    firth: bool = Field(False, description="`logistic`: use Firth's penalised likelihood.")
    missing_response: Choice[Literal["exclude", "non_response", "as_written"]] = Field(
        "exclude", description="`logistic`: the fate of a record that lacks a variable of `response`."
    )
    show: OneOrMore[_Shown] = Field(
        ["n", "lsmeans", "lsmean_limits", "differences"], min_length=1, description="The rows to print."
    )
    decimals: int | None = Field(
        None, ge=0, le=10, description="The response's precision; estimates print one more. For odds ratios, their own."
    )

    @field_validator("contrasts")
    @classmethod
    def _weights_cancel(cls, contrasts: dict[str, dict[str, float]]) -> dict[str, dict[str, float]]:
        for label, weights in contrasts.items():
            size = sum(map(abs, weights.values()))
            if not size or abs(math.fsum(weights.values())) > 1e-12 * size:
                raise ValueError(f"The weights of {label} must add up to 0, as in {{Low: 1, High: 1, Placebo: -2}}.")
        return contrasts
