"""SAS's ways of writing a spec's values, in any spec: dataset options and ODS escapes."""

import re
from collections.abc import Callable
from typing import Any

from trialsql.errors import SpecError
from trialsql.spec.macro.escapes import marked_up, plain_text
from trialsql.spec.macro.text import closing
from trialsql.spec.raw import RawSpec, fold_key

_TEXT_KEYS = {"title": marked_up, "footnotes": marked_up, "any_label": plain_text}


def translate_forms(raw: RawSpec, escape: str | None = None) -> None:
    """Rewrite the spec's values in place. What cannot be translated joins its problems."""
    names = {fold_key(name): name for name in raw.values}
    for key, name in names.items():
        try:
            if key in _TEXT_KEYS:
                raw.values[name] = _each_text(raw.values[name], _TEXT_KEYS[key], escape)
            elif key == "levels" and isinstance(raw.values[name], list):
                raw.values[name] = [_with_plain_label(level, escape) for level in raw.values[name]]
            elif key == "data":
                _move_where(raw.values, name, names.get("where", "where"))
        except SpecError as error:
            found = [raw.locate(problem, (key,)) for problem in error.problems]
            raw.problems += [problem for problem in found if problem not in raw.problems]


def _with_plain_label(level: Any, escape: str | None) -> Any:
    """A copy of the level with its label translated. The level itself may belong to a caller's mapping."""
    if isinstance(level, dict) and "label" in level:
        return level | {"label": _each_text(level["label"], plain_text, escape)}
    return level


def _each_text(value: Any, translate: Callable[[str, str | None], str], escape: str | None) -> Any:
    if isinstance(value, list | tuple):
        return [_each_text(line, translate, escape) for line in value]
    return translate(value, escape) if isinstance(value, str) else value


def _move_where(values: dict[str, Any], data_key: str, where_key: str) -> None:
    """`adam.adae(where=(A))` is adam.adae, with A added to the spec's condition."""
    data, where = values[data_key], values.get(where_key)
    if not isinstance(data, str) or not (given := re.fullmatch(r"(\w+(?:\.\w+)?)\s*\((.*\=.*)\)", data.strip(), re.S)):
        return
    values[data_key], options = given[1], given[2].strip()
    start = re.match(r"where\s*=\s*(?=\()", options, re.IGNORECASE)
    end = closing(options, start.end()) + 1 if start else 0
    if not start or options[end:]:
        cause = f"The dataset option `{options[end:].strip()[:40]}` cannot be translated"
        raise SpecError(cause, "Keep only where=( ).")
    if not where:
        values[where_key] = options[start.end() + 1 : end - 1].strip()
    elif isinstance(where, str):
        bare = re.sub(r"^where\s+|;$", "", where.strip(), flags=re.IGNORECASE)
        values[where_key] = f"{options[start.end() : end]} and ({bare})"
