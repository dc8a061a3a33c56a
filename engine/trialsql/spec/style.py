"""The house style of tables: how counts, numbers and terms print."""

from typing import Annotated, Any, Literal

from pydantic import AfterValidator, Field, ValidationError, field_validator

from trialsql.errors import SpecError
from trialsql.spec.date_patterns import DatePattern
from trialsql.spec.model import Choice, OneOrMore, Settings
from trialsql.spec.placeholders import check_braces, check_placeholders


def _fields(*known: str, example: str = "") -> AfterValidator:
    """With an `example`, the template must have a field, since it stands for numbers."""

    def check(template: str) -> str:
        if example and "{" not in template:
            raise ValueError(f'{template} would print no number. Put fields in braces, as in "{example}".')
        return check_placeholders(check_braces(template), known)

    return AfterValidator(check)


_CELL_FIELDS = ("n", "N", "pct", "events")
CellTemplate = Annotated[str, _fields(*_CELL_FIELDS, example="{n} ({pct}%)")]
ZeroTemplate = Annotated[str, _fields(*_CELL_FIELDS)]
ArmTemplate = Annotated[str, _fields("arm", "N")]
ComparisonTemplate = Annotated[str, _fields("arm", "control", "statistic")]
GroupTemplate = Annotated[str, _fields("variable", "value")]
LimitsTemplate = Annotated[str, _fields("lower", "upper", example="({lower}, {upper})")]
Case = Literal["sentence", "title", "upper", "data"]


class PValueFlag(Settings):
    below: float = Field(gt=0, le=1, description="A p-value under this is flagged.")
    mark: str = Field("*", description="What follows it.")


class PValueStyle(Settings):
    decimals: int | None = Field(None, ge=1, le=10, description="By default 3 in tables, and 4 in survival details.")
    low: float | None = Field(
        None, ge=0, lt=1, description="A p-value under this prints as `<0.001`, say. By default, the last decimal."
    )
    high: float | None = Field(None, gt=0, le=1, description="A p-value over this prints as `>0.99`, say.")
    flag: PValueFlag | None = Field(None, description="A mark for small p-values.")


class HeaderStyle(Settings):
    arm: ArmTemplate = Field("{arm}\n(N={N})", description="Over an arm, with `{arm}` and `{N}`.")
    comparison: OneOrMore[ComparisonTemplate] = Field(
        ["{arm}\nvs {control}", "{statistic}"],
        min_length=1,
        description="The tiers over a comparison, from the top, with `{arm}`, `{control}` and `{statistic}`.",
    )
    group: GroupTemplate = Field(
        "{variable}: {value}", description="Over a subgroup or a `by` group, with `{variable}` and `{value}`."
    )


class Style(Settings):
    cell: CellTemplate | None = Field(None, description="A count's cell, with `{n}`, `{N}`, `{pct}` and `{events}`.")
    zero: ZeroTemplate | None = Field(None, description="The cell for a count of 0, with the same fields.")
    hundred: str | None = Field(None, description="The percentage when all subjects count, such as `100`.")
    small: bool = Field(False, description="Print `<0.1` and `>99.9` where a percentage would round to 0.0 or 100.0.")
    limits: LimitsTemplate = Field("({lower}, {upper})", description="Confidence limits, with `{lower}` and `{upper}`.")
    pad: int = Field(
        0, ge=0, le=8, description="Pad limits and a cell's percentage to this many characters before the point."
    )
    p: PValueStyle = Field(default_factory=PValueStyle, description="How p-values print.")
    date: DatePattern = Field("YYYY-MM-DD", description="How listings print dates: `DDMONYYYY`, `DD Mon YYYY`.")
    significant: int = Field(12, ge=1, le=17, description="The digits kept before a number is rounded for print.")
    negative_zero: bool = Field(False, description="Keep the sign of a negative number that rounds to zero.")
    uncoded: str | None = Field(None, description="The label of a blank term. By default Uncoded.")
    missing: str | None = Field(None, description="The label of a missing arm, group or category. By default Missing.")
    not_estimable: str | None = Field(None, description="What stands for a number that has no estimate. By default NE.")
    case: Choice[Case] = Field("data", description="The case of terms from the data.")
    case_exceptions: OneOrMore[str] = Field([], description="Words and phrases that keep the spelling given here.")
    headers: HeaderStyle = Field(default_factory=HeaderStyle, description="Templates for headers.")
    spanners: dict[str, OneOrMore[str]] = Field(
        {}, description="Headers over several arms: each with its arms' labels."
    )
    labels: dict[str, str] = Field(
        {}, description="Other words for any header or row label. `^{a}` in them is a footnote mark."
    )

    @field_validator("spanners")
    @classmethod
    def _spans_an_arm_once(cls, spanners: dict[str, list[str]]) -> dict[str, list[str]]:
        arms = [arm for members in spanners.values() for arm in members]
        if twice := [arm for arm in arms if arms.count(arm) > 1]:
            raise ValueError(f"{twice[0]} is listed twice. An arm can be under one spanning header")
        return spanners

    @field_validator("labels")
    @classmethod
    def _has_no_chain(cls, labels: dict[str, str]) -> dict[str, str]:
        if both := [new for new in labels.values() if labels.get(new, new) != new]:
            raise ValueError(f"{both[0]} is both a new label and an old one. To exchange labels, use a format")
        return labels

    def over(self, house: "Style") -> "Style":
        """The house style, with each key that this one sets in its place."""
        base, own = house.model_dump(exclude_unset=True), self.model_dump(exclude_unset=True)
        # Two sets of spanning headers could claim the same arm.
        merged = _merged(base, own) | ({"spanners": self.spanners} if "spanners" in own else {})
        try:
            return Style.model_validate(merged)
        except ValidationError as error:
            raise SpecError(f"style, with that of study.yaml: {error.errors()[0]['ctx']['error']}") from None


def _merged(base: dict[str, Any], own: dict[str, Any]) -> dict[str, Any]:
    merged = base | own
    for key, value in own.items():
        if isinstance(value, dict) and isinstance(base.get(key), dict):
            merged[key] = _merged(base[key], value)
    return merged
