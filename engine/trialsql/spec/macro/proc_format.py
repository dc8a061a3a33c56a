"""PROC FORMAT's VALUE and INVALUE statements."""

import re

from trialsql.data.value_format import Format, Range, format_name
from trialsql.errors import SpecError
from trialsql.spec.macro.text import QUOTED, unquoted_string

_HEAD = re.compile(r"\s*(in)?value\s+(\$?\s*[A-Za-z_]\w*)\s*(?:\(([^)]*)\))?", re.IGNORECASE)
_NUMBER = r"(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?"
_ATOM = rf"{QUOTED}|-?{_NUMBER}(?![\w.])|\.[a-z_]?(?!\w)|\w+"
_RANGE = re.compile(rf"\s*({_ATOM})\s*(?:(<)?\s*-\s*(<)?\s*({_ATOM}))?\s*(,|=)?", re.IGNORECASE)
_LABEL = re.compile(rf"\s*({_ATOM})", re.IGNORECASE)


def read_statement(statement: str) -> tuple[str, Format]:
    """The name and the format that a VALUE or INVALUE statement defines."""
    if not (head := _HEAD.match(statement)):
        raise SpecError("This VALUE statement has no name", "Write it as value $AESEV 'MILD' = 'Mild';")
    name = format_name(head[2].replace(" ", ""))
    options = (head[3] or "").lower()
    if "multilabel" in options:
        raise SpecError(f"The format {name} is multilabel, which cannot be translated", "Use groups, or a lookup.")
    found = Format(only_numbers=not head[1] and not name.startswith("$"), ignores_case="upcase" in options)
    position = head.end()
    pending: list[re.Match[str]] = []
    while statement[position:].strip():
        if not (values := _RANGE.match(statement, position)):
            raise _unreadable(name, statement[position:])
        pending.append(values)
        position = values.end()
        if values[5] == "=":
            if not (label := _LABEL.match(statement, position)):
                raise _unreadable(name, statement[position:])
            position = label.end()
            for match in pending:
                _add(found, match, "." if label[1].lower() == "_error_" else unquoted_string(label[1]).rstrip())
            pending = []
    if pending or not found.entries:
        raise _unreadable(name, statement[pending[0].start() if pending else head.end() :])
    return name, found


def _add(found: Format, match: re.Match[str], label: str) -> None:
    low, excludes_low, excludes_high, high = match.group(1, 2, 3, 4)
    written = match[0].strip().rstrip(",=").strip()
    if high is not None:
        ends = [None if end.lower() in ("low", "high") else unquoted_string(end) for end in (low, high)]
        found.entry(label, written).ranges.append(Range(ends[0], ends[1], bool(excludes_low), bool(excludes_high)))
    elif low.lower() == "other":
        found.entry(label, "OTHER").other = True
    else:
        found.add("." if re.fullmatch(r"\.[A-Za-z_]", low) else unquoted_string(low), label)


def _unreadable(name: str, rest: str) -> SpecError:
    cause = f"The format {name} cannot be read at `{' '.join(rest.split())[:40]}`"
    return SpecError(cause, "Give values or ranges, an equals sign, and a label in quotes.")
