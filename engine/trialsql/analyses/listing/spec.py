"""The keys of `kind: listing`."""

import re
from typing import Any, Literal, Self

from pydantic import Field, field_validator, model_validator

from trialsql.analyses.core.spec import DataSpec, GivenFormat
from trialsql.spec.model import Choice, OneOrMore, Settings

_WIDTH = re.compile(r"(\d{1,3}(?:\.\d+)?) ?(in|cm|)")
_CENTIMETRES_PER_INCH = 2.54
_POINTS_PER_INCH = 72
# In ems: a character of Courier, which few of any font exceed, and a cell's padding with its hanging indent.
_CHARACTER, _SIDES = 0.6, 1.6


class Printing(Settings):
    """How values print."""

    format: GivenFormat | None = Field(
        None, description="A format's name, labels by value, a date's pattern such as `DDMONYYYY`, or `8.2`."
    )
    decimals: int | None = Field(None, ge=0, le=15, description="Decimals of a number. By default, those that it has.")
    missing: str | None = Field(None, description="What a missing value prints as.")


class ListedVariable(Printing):
    var: str = Field(min_length=1, description="The variable.")
    label: str | None = Field(None, description="Its heading. By default the variable's label, or else its name.")

    @classmethod
    def from_shorthand(cls, given: Any) -> Any:
        return {"var": given} if isinstance(given, str) else given


class ListedColumn(Printing):
    var: str | None = Field(None, min_length=1, description="The variable.")
    vars: OneOrMore[ListedVariable] = Field([], description="In place of `var`: variables stacked in one cell.")
    label: str | None = Field(None, description="The heading. By default the variables' labels, or else their names.")
    separator: str = Field("/\n", description="What stands between stacked values.")
    spanner: str | None = Field(None, description="A heading over the neighbouring columns that have the same one.")
    width: str | None = Field(None, description="A number of characters, or a length such as `1.5in` or `4cm`.")
    align: Choice[Literal["left", "center", "right", "decimal"]] | None = Field(
        None, description="By default numbers line up on their decimal points, and all else is at the left."
    )

    @classmethod
    def from_shorthand(cls, given: Any) -> Any:
        if isinstance(given, list):
            return {"vars": given}
        return {"var": given} if isinstance(given, str) else given

    @field_validator("width")
    @classmethod
    def _is_a_width(cls, width: str | None) -> str | None:
        found = _WIDTH.fullmatch(width or "")
        if width is not None and not (found and float(found[1])):
            raise ValueError(f"{width} is not a width. Give a number of characters, or a length such as 1.5in or 4cm")
        return width

    @model_validator(mode="after")
    def _has_variables(self) -> Self:
        if bool(self.var) == bool(self.vars):
            raise ValueError("A column has either var or vars. Give one of them")
        return self

    def inches(self, font_size: float) -> float | None:
        if not (found := _WIDTH.fullmatch(self.width or "")):
            return None
        size, unit = float(found[1]), found[2]
        if not unit:
            return (size * _CHARACTER + _SIDES) * font_size / _POINTS_PER_INCH
        return size / _CENTIMETRES_PER_INCH if unit == "cm" else size


class ListingSpec(DataSpec):
    by: OneOrMore[ListedVariable] = Field(
        [], description="Variables, as LABEL or LABEL/SORT. Each value starts a page."
    )
    keys: OneOrMore[ListedColumn] = Field(
        [], description="Columns that are sorted on first, printed first and on every panel, and not repeated."
    )
    sort: OneOrMore[str] = Field([], description="Variables to sort on after the keys. `-NAME` is descending.")
    columns: OneOrMore[ListedColumn] = Field([], description="The other columns. By default, every other variable.")
    empty: str = Field("No data to report.", min_length=1, description="What a listing without records says.")
