"""The strata of a test."""

from collections.abc import Sequence
from dataclasses import dataclass

from trialsql.analyses.core.factor import Factor, find_factor
from trialsql.analyses.core.scope import Scope
from trialsql.phrases import count, listed

UNUSED_STRATA = ("None of the tests is stratified", "Add cmh, risk_difference or a ratio to tests, or remove strata.")


@dataclass(frozen=True)
class Strata:
    """Each combination of the factors' levels is a stratum. Without factors it is false."""

    factors: tuple[Factor, ...] = ()

    def __bool__(self) -> bool:
        return bool(self.factors)

    @property
    def sql(self) -> str:
        """A stratum as text, which is '' if any of its parts is missing."""
        parts = " || ' | ' || ".join(factor.label_sql(None) for factor in self.factors)
        return f"coalesce({parts}, '')"

    @property
    def phrase(self) -> str:
        return f"stratified by {listed(factor.label for factor in self.factors)}" if self else "not stratified"

    def left_out_note(self, subjects: int) -> str:
        names = " or ".join(factor.label for factor in self.factors)
        return f"Left out of stratified results for a missing {names}: {count(subjects, 'subject')}."


def find_strata(scope: Scope, names: Sequence[str], *key: str | int, of_subjects: bool = False) -> Strata:
    """The strata that a spec lists at that key."""
    factors = []
    for position, name in enumerate(names):
        with scope.run.checking(*key, position):
            factors.append(find_factor(scope, name, of_subjects=of_subjects))
    return Strata(tuple(factors))
