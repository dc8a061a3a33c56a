"""Counts, lists and numbers, as messages and reports word them."""

from collections.abc import Iterable, Sequence


def count(number: int, noun: str, verbs: str = "") -> str:
    """`1 subject was` or `2 subjects were`, with `verbs` as `was/were`."""
    singular, _, plural = verbs.partition("/")
    return f"{number:,} {noun} {singular}".strip() if number == 1 else f"{number:,} {noun}s {plural}".strip()


def listed(names: Iterable[object]) -> str:
    """`AE, CM and DM`, each name once."""
    *first, last = [str(name) for name in dict.fromkeys(names)] or [""]
    return f"{', '.join(first)} and {last}" if first else last


def first_few(names: Sequence[str], most: int = 8) -> str:
    """`AE, CM and 3 more`, where there are over `most` names."""
    more = len(names) - most
    return ", ".join(names[:most]) + (f" and {more} more" if more > 0 else "")


def value_text(value: object) -> str:
    """A value as it would be typed: nothing for a missing one, and a number without `.0` or binary noise."""
    if isinstance(value, float):
        return f"{value + 0.0:.15g}"
    return "" if value is None else str(value)
