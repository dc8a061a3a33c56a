"""The key `model` with its names found in the data: the effects, and the columns that the templates read."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from trialsql.analyses.core.factor import Factor
from trialsql.analyses.summary.model.spec import ModelSettings
from trialsql.analyses.summary.records import Records
from trialsql.analyses.summary.variables import Continuous
from trialsql.compiler.steps import Row
from trialsql.models.effects import INTERCEPT, ModelEffect

# Their places among the factors.
ARM, VISIT = 0, 1
# The words of `show_visits`.
EACH, AVERAGE = "each", "average"

Group = tuple[str, ...]


@dataclass(frozen=True)
class ClassColumn:
    """A factor of the model, and the columns of the records that have its level and the number that sorts it."""

    factor: Factor
    column: str
    sort_column: str | None = None

    @property
    def columns(self) -> list[str]:
        return [self.column, *filter(None, [self.sort_column])]


@dataclass
class Formula:
    """A model is fitted for each value of `group_keys`. If the visit is a `by` variable, `visit_key` is its key.

    The model's numbers are `products`, each of some carried columns, and then the response.
    `required` are the columns that a record must have. A logistic model has no `response` variable.
    """

    settings: ModelSettings
    records: Records
    group_keys: list[str]
    factors: list[ClassColumn]
    visit_key: str | None = None
    products: list[tuple[str, ...]] = field(default_factory=list)
    effects: list[ModelEffect] = field(default_factory=lambda: [INTERCEPT])
    # The effects of the model that has the dose in place of the arm. The first after the intercept is the dose.
    dose_effects: list[ModelEffect] = field(default_factory=list)
    required: list[str] = field(default_factory=list)
    response: Continuous | None = None
    response_names: list[str] = field(default_factory=list)
    # For a logistic response: the flags in its condition whose blank means no.
    flags: list[str] = field(default_factory=list)
    # The rest is known once the data has been checked. Each pair is an arm, and the one that it is compared with.
    arms: list[str] = field(default_factory=list)
    pairs: list[tuple[str, str]] = field(default_factory=list)
    references: dict[int, str] = field(default_factory=dict)
    contrasts: dict[str, dict[str, float]] = field(default_factory=dict)
    shown_visits: list[str] = field(default_factory=list)

    @property
    def is_logistic(self) -> bool:
        return self.settings.method == "logistic"

    @property
    def visit(self) -> ClassColumn | None:
        return self.factors[VISIT] if self.settings.visit else None

    @property
    def numbers(self) -> int:
        return len(self.products) + 1

    @property
    def cell_keys(self) -> list[str]:
        return [*self.group_keys, *(factor.column for factor in self.factors)]

    @property
    def response_column(self) -> str:
        return self.response.column if self.response else "responded"

    def group_of(self, row: Row) -> Group:
        return tuple(row[key] or "" for key in self.group_keys)

    def place_of(self, name: str) -> int | None:
        """A variable's place among the factors, if it is one."""
        names = [each.factor.name.upper() for each in self.factors]
        return names.index(name.upper()) if name.upper() in names else None

    def levels_text(self, effect: ModelEffect, levels: Sequence[str]) -> list[str]:
        """`SEX=F`, for each of the effect's factors."""
        names = (self.factors[place].factor.name for place in effect.factors)
        return [f"{name}={level.strip()}" for name, level in zip(names, levels, strict=True)]

    def term(self, effect: ModelEffect, levels: Sequence[str]) -> str:
        """`BASE*SEX=F`, the name of one of the effect's coefficients."""
        texts = dict(zip(effect.factors, self.levels_text(effect, levels), strict=True))
        by_name = {self.factors[place].factor.name: text for place, text in texts.items()}
        return "*".join(by_name.get(name, name) for name in effect.name.split("*"))
