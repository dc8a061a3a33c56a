"""Warnings about values that a spec names or shows: those that the data lacks, and those spelt in two ways."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from difflib import get_close_matches

from trialsql.analyses.core.factor import Factor
from trialsql.analyses.core.scope import BoundVariable, Scope
from trialsql.phrases import first_few, value_text
from trialsql.spec.expressions import ValueTest

# One wrong or missing letter in a word of about ten.
_LIKENESS_OF_A_SLIP = 0.92
# Words this short are often codes, as in BID and III.
_SHORT_WORD = 3
# A flag that is never set is no mistake.
_FLAG_VALUES = ({"Y", "N", "U", "NA"}, {"0", "1"})


def warn_of_values(scope: Scope) -> None:
    """Look at the values of every variable that a filter compares, and of every factor."""
    tests = [
        (scope.subject(test.variable.name) if condition.of_subjects else scope.record(test.variable.name), test)
        for condition in scope.all_conditions
        for test in condition.expression.value_tests
        if test.variable.kind == "text" or test.variable.name.upper().endswith(("N", "NUM"))
    ]
    factors = [
        (factor, of_subjects)
        for factor, of_subjects in scope.factors
        if factor.variable.kind == "text" or (factor.variable.kind == "number" and factor.format)
    ]
    held = _values_held(scope, [*(variable for variable, _ in tests), *(factor.variable for factor, _ in factors)])
    for variable in dict.fromkeys(variable for variable, _ in tests):
        _warn_of_tests(scope, [test for tested, test in tests if tested == variable], held[variable])
    for factor, of_subjects in factors:
        _warn_of_format(scope, factor, held[factor.variable])
        if _spellings(held[factor.variable]):
            _warn_of_spellings(scope, factor, of_subjects)


def likely_meant(text: str, values: Iterable[str]) -> str | None:
    """The value that differs from a text only by a slip of the keyboard."""
    by_plain = {_plain(value): value for value in sorted(values)}
    near = get_close_matches(_plain(text), by_plain, n=1, cutoff=_LIKENESS_OF_A_SLIP)
    # A number in a name, as in Week 12 and Week 16, is no slip.
    return by_plain[near[0]] if near and _digits(near[0]) == _digits(text) else None


def misspelt_label(text: str, labels: Iterable[str]) -> str | None:
    """Stricter than `likely_meant`, for a text that may rightly be absent: Dose A is not Dose B, nor Male Female."""
    if not (meant := likely_meant(text, labels)):
        return None
    words, others = _plain(text).split(), _plain(meant).split()
    if len(words) != len(others):
        return meant if "".join(words) == "".join(others) else None
    changed = [pair for pair in zip(words, others, strict=True) if pair[0] != pair[1]]
    are_slips = all(a[0] == b[0] and (a + b).isalpha() and min(len(a), len(b)) > _SHORT_WORD for a, b in changed)
    return meant if are_slips else None


def _values_held(scope: Scope, variables: Iterable[BoundVariable]) -> dict[BoundVariable, set[str]]:
    """Each variable's values in the whole of its dataset, whatever the filters."""
    held: dict[BoundVariable, set[str]] = {variable: set() for variable in variables}
    sources = [(variable, scope.in_adsl(variable)) for variable in held]
    steps = scope.steps()
    for row in steps.rows("core/faults/values_held", variables=sources) if held else ():
        held[sources[row["variable"]][0]].add(row["text"] or value_text(row["number"]))
    return held


def _warn_of_tests(scope: Scope, tests: list[ValueTest], held: set[str]) -> None:
    if not held:
        return
    name, log = tests[0].variable.name, scope.run.log
    # A list that meets some values may well name more, which a later test then picks out.
    seen_by = [(test, set(map(test.seen, held))) for test in tests]
    in_sound_lists = {text for test, seen in seen_by if seen & set(test.values) for text in test.values}
    named = {text for test in tests for text in test.values}
    for test, seen in seen_by:
        unnamed = seen - named
        warned = False
        for text in test.values:
            if twins := sorted(value for value in unnamed if _plain(value) == _plain(text)):
                log.warning(
                    f"A filter compares {name} with {_quoted([text])}, which is not equal to its {_quoted(twins)}."
                )
                warned = True
            elif text not in seen and (meant := likely_meant(text, unnamed)):
                log.warning(
                    f"A filter compares {name} with {_quoted([text])}, which it never is. Did you mean '{meant}'?"
                )
                warned = True
        if not (warned or _are_flags(seen | set(test.values)) or set(test.values) <= in_sound_lists):
            values = _quoted(sorted(held, key=lambda value: (len(value), value) if test.is_numeric else (0, value)))
            log.warning(
                f"A filter compares {name} with {_quoted(test.values)}, which it never is. Its values: {values}."
            )


def _warn_of_format(scope: Scope, factor: Factor, held: set[str]) -> None:
    """A format may list values that nobody has, but not only those, nor one that the data spells otherwise."""
    found, held = factor.format, held - {""}
    if not (found and held) or found.ignores_case or any(entry.ranges or entry.other for entry in found.entries):
        return
    listed = {value_text(value) for entry in found.entries for value in entry.values}
    plain = {_plain(value) for value in listed - held}
    if twins := sorted(value for value in held - listed if _plain(value) in plain):
        scope.run.log.warning(f"The format of {factor.name} misses {_quoted(twins)}, by case or blanks alone.")
    elif listed and not (listed & held or _are_flags(held | listed)):
        values = f"It has {_quoted(sorted(listed))}, and the data has {_quoted(sorted(held))}"
        scope.run.log.warning(f"The format of {factor.name} lists none of its values. {values}.")


def _warn_of_spellings(scope: Scope, factor: Factor, of_subjects: bool) -> None:
    """The spellings matter only if they are among the records used, and no format joins them."""
    levels = [row["level"] for row in scope.steps().rows("core/faults/levels", factor=factor, of_subjects=of_subjects)]
    if groups := _spellings(levels):
        named = first_few([" and ".join(f"'{value}'" for value in group) for group in groups])
        scope.run.log.warning(f"Values of {factor.name} that differ only in case or blanks are kept apart: {named}.")


def _spellings(values: Iterable[str]) -> list[list[str]]:
    """The groups of values that differ only in case or blanks."""
    groups = defaultdict(list)
    for value in sorted(values):
        groups[_plain(value)].append(value)
    return [group for group in groups.values() if len(group) > 1]


def _are_flags(values: set[str]) -> bool:
    return any(values <= flags for flags in _FLAG_VALUES)


def _plain(text: str) -> str:
    return " ".join(text.casefold().split())


def _digits(text: str) -> list[str]:
    return [character for character in text if character.isdigit()]


def _quoted(values: Collection[str]) -> str:
    return first_few([f"'{value}'" for value in values])
