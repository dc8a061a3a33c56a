"""The key `plot`."""

from typing import Any, Literal, Self

from pydantic import Field, model_validator

from trialsql.spec.model import Choice, OneOrMore, Settings

_OVER_VISITS = ("var", "visit", "label", "log", "range", "references")
# The keys that each type takes.
_KEYS = {
    "means": (*_OVER_VISITS, "statistic", "limits", "to_scale"),
    "box": _OVER_VISITS,
    "shift": ("var", "baseline", "label", "log", "range", "references"),
    "edish": ("var", "upper_limit", "parameter", "enzymes", "bilirubin", "names"),
}


class PlotSettings(Settings):
    type: Choice[Literal["means", "box", "shift", "edish"]] = Field("means", description="What to draw.")
    var: str | None = Field(None, description="The values. By default the first continuous variable, or else AVAL.")
    visit: str | None = Field(
        None, description="What runs along the axis, as LABEL or LABEL/SORT. By default the visit in `by` or `across`."
    )
    statistic: Choice[Literal["mean", "median"]] = Field("mean", description="A median's bars are its quartiles.")
    limits: Choice[Literal["confidence", "se", "sd", "none"]] = Field("confidence", description="A mean's bars.")
    to_scale: bool = Field(False, description="Space the visits by their sort numbers, and not evenly.")
    baseline: str = Field("BASE", description="In a shift plot, the values along the horizontal axis.")
    label: str | None = Field(None, description="The title of the vertical axis. By default the variable's label.")
    log: bool = Field(False, description="Use a logarithmic scale.")
    range: list[float] | None = Field(None, min_length=2, max_length=2, description="The ends of the values' axis.")
    references: OneOrMore[float] | None = Field(
        None, description="Values with a dashed line. By default 0 for a change."
    )
    upper_limit: str = Field("ANRHI", description="For eDISH: each record's upper limit of normal.")
    parameter: str = Field("PARAMCD", description="For eDISH: the variable that names the test.")
    enzymes: OneOrMore[str] = Field(["ALT", "AST"], min_length=1, description="For eDISH: the horizontal axis's tests.")
    bilirubin: OneOrMore[str] = Field(["BILI"], min_length=1, description="For eDISH: the vertical axis's test.")
    names: bool = Field(True, description="For eDISH: name the subjects in the upper right quadrant.")

    @classmethod
    def from_shorthand(cls, given: Any) -> Any:
        return {"type": given} if isinstance(given, str) else given

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        if unsuited := sorted(self.model_fields_set - {"type", *_KEYS[self.type]}):
            raise ValueError(f"{unsuited[0]} does not apply to a plot of type {self.type}. Remove it.")
        if self.statistic == "median" and "limits" in self.model_fields_set and self.limits != "none":
            raise ValueError("A median's bars are its quartiles. Remove limits, or make it none.")
        if self.range and self.range[0] >= self.range[1]:
            raise ValueError("Give range its lower end and then a higher one.")
        if self.log and any(value <= 0 for value in (*(self.range or ()), *(self.references or ()))):
            raise ValueError("A logarithmic axis has only values above 0. Change range or references.")
        return self
