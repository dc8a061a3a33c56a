"""The house style of tables: how counts, numbers and terms print."""

from typing import Any, Literal

from pydantic import Field, field_validator

from trialsql.spec.date_patterns import DatePattern
from trialsql.spec.model import Choice, Settings
from trialsql.spec.placeholders import check_placeholders

CELL_FIELDS = ("n", "N", "pct", "events")


class PValueFlag(Settings):
    below: float = Field(gt=0, le=1, description="A p-value under this is flagged.")
    mark: str = Field("*", description="What follows it.")


class PValueStyle(Settings):
    decimals: int | None = Field(None, ge=1, le=10, description="By default 3 in tables, and 4 in survival details.")
    high: float | None = Field(None, gt=0, le=1, description="A p-value over this prints as `>0.99`, say.")
    flag: PValueFlag | None = Field(None, description="A mark for small p-values.")


class Style(Settings):
    cell: str | None = Field(None, description="A count's cell, with `{n}`, `{N}`, `{pct}` and `{events}`.")
    zero: str | None = Field(None, description="The cell for a count of 0, with the same fields.")
    small: bool = Field(False, description="Print `<0.1` and `>99.9` where a percentage would round to 0.0 or 100.0.")
    p: PValueStyle = Field(default_factory=PValueStyle, description="How p-values print.")
    case: Choice[Literal["sentence", "title"]] | None = Field(None, description="The case of terms from the data.")
    date: DatePattern = Field("YYYY-MM-DD", description="How listings print dates: `DDMONYYYY`, `DD Mon YYYY`.")
    significant: int = Field(12, ge=1, le=17, description="The digits kept before a number is rounded for print.")
    negative_zero: bool = Field(False, description="Keep the sign of a negative number that rounds to zero.")

    @field_validator("cell", "zero")
    @classmethod
    def _has_known_fields(cls, template: str | None) -> str | None:
        return template and check_placeholders(template, CELL_FIELDS)

    def over(self, house: "Style") -> "Style":
        """The house style, with each key that this one sets in its place."""
        return Style.model_validate(_merged(house.model_dump(exclude_unset=True), self.model_dump(exclude_unset=True)))


def _merged(base: dict[str, Any], own: dict[str, Any]) -> dict[str, Any]:
    merged = base | own
    for key, value in own.items():
        if isinstance(value, dict) and isinstance(base.get(key), dict):
            merged[key] = _merged(base[key], value)
    return merged
