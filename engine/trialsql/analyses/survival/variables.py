"""A variable of a survival analysis, as the step selected_records has it."""

from dataclasses import dataclass, field

from trialsql.analyses.core.factor import Factor
from trialsql.analyses.core.scope import number


@dataclass(eq=False)
class RecordVariable(Factor):
    """`spelling` is the spec's, which the results keep. `alias` is its column in selected_records.

    The `listed` levels come first. With `is_text`, a number becomes text too.
    """

    spelling: str = ""
    alias: str = ""
    listed: list[str] = field(default_factory=list)
    is_text: bool = False

    @property
    def name(self) -> str:
        return self.spelling

    @property
    def kind(self) -> str:
        return "number" if self.is_numeric and not (self.format or self.is_text) else "text"

    @property
    def ordered(self) -> bool:
        return bool(self.order or self.format or (self.is_text and self.variable.kind == "number"))

    @property
    def order_alias(self) -> str:
        return f"{self.alias}_order" if self.ordered else "CAST(NULL AS DOUBLE)"

    @property
    def sql(self) -> str:
        """Its value as a double or as text. A formatted variable becomes its labels."""
        return number(self.variable).sql if self.kind == "number" else self.label_sql(missing=None)
