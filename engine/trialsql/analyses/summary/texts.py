"""Gives each descriptive number its text."""

from collections.abc import Sequence

from trialsql.analyses.core.table import Formatter
from trialsql.analyses.summary.design import SummaryDesign
from trialsql.analyses.summary.statistics import COUNTS, PERCENTAGES, extra_decimals
from trialsql.analyses.summary.variables import Continuous, Summarised
from trialsql.compiler.steps import Row


def add_texts(design: SummaryDesign, formatter: Formatter, numbers: Sequence[Row]) -> None:
    """`numbers` are the rows of the step `statistics`, in which a percentage follows its count and denominator."""
    variables = {variable.block: variable for variable in design.variables}
    for position, row in enumerate(numbers):
        variable, name, value = variables[row["block"]], row["statistic"], row["value"]
        if value is None:
            row["text"] = ""
        elif name in (*COUNTS, "count", "denom"):
            row["text"] = str(int(value))
        elif isinstance(variable, Continuous):
            row["text"] = formatter.number(value, decimals_of(design, variable, name, row["data_decimals"]))
        else:
            n, denom = (int(earlier["value"]) for earlier in numbers[position - 2 : position])
            row["text"] = formatter.percent(n, denom, percent_decimals(design, variable))


def decimals_of(design: SummaryDesign, variable: Continuous, statistic: str, data_decimals: int | None) -> int:
    spec = design.spec
    precision = (data_decimals or 0) if variable.precision is None else variable.precision
    decimals = precision + spec.extra_decimals.get(statistic, extra_decimals(statistic))
    if statistic in PERCENTAGES:
        decimals = spec.decimals
    return decimals if spec.max_decimals is None else min(decimals, spec.max_decimals)


def percent_decimals(design: SummaryDesign, variable: Summarised) -> int:
    return design.spec.decimals if variable.given.decimals is None else variable.given.decimals
