"""The key `compare`, as far as the kinds share it."""

from typing import Any, Literal, Self

from pydantic import Field, model_validator

from trialsql.analyses.core.spec import as_switch
from trialsql.spec.model import Choice, OneOrMore, Settings

Interval = Literal["miettinen_nurminen", "newcombe", "wald", "sato"]
ProportionTest = Literal["fisher", "chi_square", "cmh", "risk_difference", "relative_risk", "odds_ratio"]


class Compare(Settings):
    """Each kind adds `tests`."""

    control: str = Field("", description="The same as the spec's own `control`.")
    strata: OneOrMore[str] = Field([], description="Variables whose combinations are strata.")
    interval: Choice[Interval] = Field("miettinen_nurminen", description="The method for the limits of a difference.")
    confidence: float | None = Field(None, ge=0.5, le=0.9999, description="The same as the spec's own `confidence`.")

    @classmethod
    def from_shorthand(cls, given: Any) -> Any:
        if as_switch(given) is True:
            return {}
        return {"control": given} if isinstance(given, str) else given

    @model_validator(mode="after")
    def _sato_has_strata(self) -> Self:
        if self.interval == "sato" and not self.strata:
            raise ValueError("Sato's variance is for a stratified difference. Add strata, or use interval: wald.")
        return self

    @property
    def default_tests(self) -> list[str]:
        return ["cmh" if self.strata else "fisher", "risk_difference"]
