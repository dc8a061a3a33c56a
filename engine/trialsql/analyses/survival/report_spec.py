"""The keys that shape a survival report's table and figures."""

from typing import Annotated, Literal

from pydantic import AfterValidator, Field

from trialsql.spec.model import Choice, OneOrMore, Settings

Part = Literal["table", "plot", "forest", "details"]
InsetItem = Literal["n", "events", "censored", "median", "hazard_ratio", "p_value", "test"]

MAX_TICKS = 50


def _rising(limits: list[float]) -> list[float]:
    if limits[0] >= limits[1]:
        raise ValueError("Give the lower limit and then a higher one.")
    return limits


_Time = Annotated[float, Field(ge=0, allow_inf_nan=False)]
_Proportion = Annotated[float, Field(ge=0, le=1)]
_Ratio = Annotated[float, Field(gt=0, allow_inf_nan=False)]
_PAIR = Field(min_length=2, max_length=2)


class TableOptions(Settings):
    reasons: Annotated[OneOrMore[str], Field(max_length=2)] | None = Field(
        None,
        description="The variable of the reasons for events and censoring, or one for each. By default EVNTDESC.",
    )
    quartiles: bool = Field(True, description="Print the 25th and 75th percentiles beside the median.")
    follow_up: bool = Field(True, description="Print the time of follow-up, by reverse Kaplan-Meier.")


class PlotOptions(Settings):
    ticks: OneOrMore[_Time] = Field(
        [], max_length=MAX_TICKS, description="The times with a tick and a number at risk. One number is their spacing."
    )
    time_limits: Annotated[list[_Time], _PAIR, AfterValidator(_rising)] | None = Field(
        None, description="The ends of the time axis."
    )
    estimate_limits: Annotated[list[_Proportion], _PAIR, AfterValidator(_rising)] | None = Field(
        None, description="The ends of the vertical axis, between 0 and 1."
    )
    estimate_ticks: list[_Proportion] = Field([], description="The ticks of the vertical axis, between 0 and 1.")
    estimate_label: str | None = Field(None, description="The title of the vertical axis.")
    percent: bool = Field(False, description="Label the vertical axis from 0 to 100.")
    bands: bool = Field(True, description="Shade the pointwise confidence limits.")
    at_risk: bool = Field(True, description="Print the numbers at risk under the time axis.")
    inset: OneOrMore[Choice[InsetItem]] = Field(
        ["events", "median", "hazard_ratio", "p_value"],
        description="The columns of the small table in the plot; `[]` for none. `test` is the test of all groups.",
    )


class ForestOptions(Settings):
    limits: Annotated[list[_Ratio], _PAIR, AfterValidator(_rising)] | None = Field(
        None, description="The ends of the axis. A longer interval ends in an arrow."
    )
    ticks: list[_Ratio] = Field([], description="The ticks of the axis.")
    favours: Annotated[list[str], _PAIR] | None = Field(None, description="The words to the left and the right of 1.")
    adjusted: bool = Field(True, description="Keep the covariates and strata in the models of subgroups.")


def as_limits(pair: list[float] | None) -> tuple[float, float] | None:
    return (pair[0], pair[1]) if pair else None
