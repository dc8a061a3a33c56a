"""Compiles a spec, and names the key that a dialect cannot serve.

SQL does not tell which key it came from. So the spec is compiled again without each key in turn, and the refusal
is laid on the deepest one that it goes away with.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any, TypeVar

from trialsql.compiler.dialects import TooLargeError, TranslationError
from trialsql.compiler.plan import Plan
from trialsql.errors import SpecError, TrialSQLError
from trialsql.spec.raw import KeyPath, RawSpec, fold_key

_Written = TypeVar("_Written")
_KEYS_WITHOUT_SQL = ("kind", "id", "title", "footnotes", "page", "label")


def compiled(raw: RawSpec, plan: Callable[[RawSpec], Plan], write: Callable[[Plan], _Written]) -> _Written:
    whole = plan(raw)
    try:
        return write(whole)
    except TranslationError as error:
        (problem,), is_too_large = error.problems, isinstance(error, TooLargeError)

    def is_refused_without(path: KeyPath) -> bool | None:
        """Whether the spec is still refused without a key; None if the spec needs that key."""
        try:
            write(plan(replace(raw, values=_without(raw.values, path))))
        except TooLargeError:
            # Its size differs, and it got past any construct that is refused.
            return is_too_large
        except TranslationError as error:
            return error.problems[0].cause == problem.cause
        except TrialSQLError:
            return None
        return False

    path = next(_causes(raw.values, (), is_refused_without), ())
    if path:
        problem = replace(problem, cause=f"{_named(raw, path)} cannot be compiled: {problem.cause}")
    raise SpecError([raw.locate(problem, path)])


def _causes(
    value: Any, above: KeyPath, is_refused_without: Callable[[KeyPath], bool | None], *, is_within_cause: bool = False
) -> Iterator[KeyPath]:
    """The keys under `above` that the refusal goes away with, each after those inside it."""
    for key, inner in _members(value):
        if fold_key(key) in _KEYS_WITHOUT_SQL:
            continue
        path = (*above, key)
        refused = is_refused_without(path)
        # Within a cause, a key's default may be refused too, so its members are tried in any case.
        if is_within_cause or not refused:
            yield from _causes(inner, path, is_refused_without, is_within_cause=refused is False)
        if refused is False:
            yield path


def _members(value: Any) -> list[tuple[Any, Any]]:
    if isinstance(value, dict):
        return list(value.items())
    return list(enumerate(value)) if isinstance(value, list) else []


def _without(value: Any, path: KeyPath) -> Any:
    members = dict(_members(value))
    if path[1:]:
        members[path[0]] = _without(members[path[0]], path[1:])
    else:
        del members[path[0]]
    return members if isinstance(value, dict) else list(members.values())


def _named(raw: RawSpec, path: KeyPath) -> str:
    """A key as a message names it, such as `compare.tests: fisher` or `rows.where_sql`."""
    value: Any = raw.values
    for key in path:
        value = value[key]
    keys = ".".join(raw.key_names.get(key, key) for key in path if isinstance(key, str))
    return f"{keys}: {value}" if isinstance(path[-1], int) and isinstance(value, str) else keys
