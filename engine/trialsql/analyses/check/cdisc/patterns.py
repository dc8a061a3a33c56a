"""Rewrites a Python regular expression, as CDISC's rules have them, in the syntax that every engine shares."""

import re
import warnings
from dataclasses import dataclass
from functools import cache
from re import _parser  # type: ignore[attr-defined]
from typing import Any

from trialsql.analyses.check.study import NotRun
from trialsql.errors import SpecError

_CATEGORIES = {"DIGIT": "0-9", "WORD": "0-9A-Za-z_", "SPACE": r" \t-\r\xa0"}
_POSITIONS = {
    "AT_BEGINNING": "^",
    "AT_BEGINNING_STRING": "^",
    "AT_END": "$",
    "AT_END_STRING": "$",
    "AT_BOUNDARY": r"\b",
}
# PostgreSQL's limit.
MAX_REPEATS = 255


@dataclass(frozen=True)
class Pattern:
    """A text fits if it matches `text` and all that is `required`, and nothing that is `forbidden`."""

    text: str
    groups: int
    required: tuple[str, ...] = ()
    forbidden: tuple[str, ...] = ()


class _Unsupported(Exception):
    """A construct that SQL's regular expressions lack."""


@cache
def portable(pattern: str, *, from_start: bool = False) -> Pattern:
    """No engine looks ahead, but a look-ahead at the very start is a test of its own."""
    try:
        with warnings.catch_warnings(action="ignore"):
            parsed = _parser.parse(pattern)
    except (re.error, OverflowError, RecursionError) as error:
        raise SpecError(f"The regular expression {pattern} is wrong: {error}") from None
    nodes, flags = list(parsed), parsed.state.flags
    if nodes and str(nodes[0][1]).startswith("AT_BEGINNING"):
        from_start, nodes = True, nodes[1:]
    ahead: dict[str, list[str]] = {"ASSERT": [], "ASSERT_NOT": []}
    try:
        while from_start and nodes and str(nodes[0][0]) in ahead and nodes[0][1][0] == 1:
            kind, (_, inner) = nodes.pop(0)
            ahead[str(kind)].append("^" + _sequence(inner, flags))
        text = "^" * from_start + _sequence(nodes, flags)
    except (_Unsupported, RecursionError):
        raise NotRun(f"SQL has no equal of the regular expression {pattern}.") from None
    return Pattern(text, parsed.state.groups - 1, tuple(ahead["ASSERT"]), tuple(ahead["ASSERT_NOT"]))


def _sequence(nodes: Any, flags: int) -> str:
    return "".join(_node(str(kind), content, flags) for kind, content in nodes)


def _node(kind: str, content: Any, flags: int) -> str:
    match kind:
        case "LITERAL" if not (flags & re.IGNORECASE and chr(content).isalpha()):
            return _character(content)
        case "LITERAL":
            return _set([("LITERAL", content)], flags)
        case "NOT_LITERAL":
            return _set([("NEGATE", None), ("LITERAL", content)], flags)
        case "IN":
            return _set(content, flags)
        case "ANY":
            return r"(?:.|\n)" if flags & re.DOTALL else "."
        case "AT" if str(content) in _POSITIONS and not flags & re.MULTILINE:
            return _POSITIONS[str(content)]
        case "BRANCH":
            return f"(?:{'|'.join(_sequence(branch, flags) for branch in content[1])})"
        case "SUBPATTERN":
            group, added, removed, inner = content
            return f"({'' if group else '?:'}{_sequence(inner, (flags | added) & ~removed)})"
        case "MAX_REPEAT" | "MIN_REPEAT":
            least, most, inner = content
            return _repeated(f"(?:{_sequence(inner, flags)})", least, most) + "?" * (kind == "MIN_REPEAT")
    raise _Unsupported


def _repeated(text: str, least: int, most: int) -> str:
    is_open = most == _parser.MAXREPEAT
    if least > MAX_REPEATS or (most > MAX_REPEATS and not is_open):
        raise _Unsupported
    bounds = f"{{{least},{'' if is_open else most}}}"
    return text + {"{0,}": "*", "{1,}": "+", "{0,1}": "?"}.get(bounds, bounds)


def _set(members: Any, flags: int) -> str:
    is_negated = str(members[0][0]) == "NEGATE"
    listed, complements = "", []
    for kind, content in members[is_negated:]:
        if str(kind) == "RANGE":
            listed += _range(content[0], content[1], flags)
        elif str(kind) == "LITERAL":
            listed += _range(content, content, flags)
        elif "_NOT_" in str(content):
            complements.append(f"[^{_CATEGORIES[str(content).rpartition('_')[2]]}]")
        else:
            listed += _CATEGORIES[str(content).rpartition("_")[2]]
    if is_negated and complements:
        raise _Unsupported
    choices = [f"[{'^' * is_negated}{listed}]"] * bool(listed) + complements
    return choices[0] if len(choices) == 1 else f"(?:{'|'.join(choices)})"


def _range(first: int, last: int, flags: int) -> str:
    text = _character(first) if first == last else f"{_character(first)}-{_character(last)}"
    if flags & re.IGNORECASE:
        # Letters beyond Latin, Greek and Cyrillic are left as they are.
        others = (chr(code).swapcase() for code in range(first, min(last, 0x52F) + 1))
        text += "".join(_character(ord(o)) for o in others if len(o) == 1 and not first <= ord(o) <= last)
    return text


def _character(code: int) -> str:
    character = chr(code)
    if not character.isascii() or not character.isprintable():
        return f"\\x{{{code:x}}}"
    return f"\\{character}" if character in r".^$*+?()[]{}|\-" else character
