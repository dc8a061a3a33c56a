"""Finds the statements and names in SQL text without parsing it, so that any DuckDB syntax gets through."""

import re
import textwrap
from collections.abc import Iterator
from dataclasses import dataclass

_NAME = r'"(?:[^"]|"")*"|[^\W\d]\w*'
_TOKEN = re.compile(
    rf"""(?P<comment>--[^\n]*|/\*.*?\*/)
    |(?P<text>[eE]'(?:[^'\\]|\\.|'')*'|'[^']*'|\$(?P<tag>[^\W\d]\w*|)\$.*?\$(?P=tag)\$)
    |(?P<name>(?:{_NAME})(?:\s*\.\s*(?:{_NAME}))*)
    |(?P<unclosed>['"].*|/\*.*|\$\$.*)
    |(?P<other>\S)""",
    re.VERBOSE | re.DOTALL,
)
# Where a long line may break, besides after a comma. The lowest number is the best place.
_BREAK_BEFORE = {"FROM": 0, "WHERE": 1, "GROUP": 1, "JOIN": 1, "WHEN": 3, "ELSE": 3, "AND": 3, "OR": 3, "OVER": 4}
_BREAK_BEFORE |= {"ORDER": 4, "FILTER": 4, "THEN": 5, "|": 2}
_QUOTED_OR_BREAK = re.compile(
    r"""--[^\n]*|/\*.*?\*/|\b[eE]'(?:[^'\\]|\\.)*'|'[^']*'|"[^"]*"|\$(\w*)\$.*?\$\1\$|\n(?!\n)""", re.DOTALL
)


@dataclass(frozen=True)
class Statement:
    """One statement of a script, with the line on which it starts."""

    sql: str
    line: int


def split_statements(script: str) -> list[Statement]:
    """Each starts at its first word, so comments between statements are left out."""
    statements = []
    start: int | None = None
    for token in _TOKEN.finditer(script):
        if token[0] == ";":
            if start is not None:
                statements.append(Statement(script[start : token.start()], script.count("\n", 0, start) + 1))
            start = None
        elif start is None and not token["comment"]:
            start = token.start()
    if start is not None:
        statements.append(Statement(script[start:], script.count("\n", 0, start) + 1))
    return statements


def is_finished(script: str) -> bool:
    """Whether it ends with a semicolon that is not in a comment or a quote."""
    return [token[0] for token in _TOKEN.finditer(script) if not token["comment"]][-1:] == [";"]


def names(sql: str) -> Iterator[tuple[int, list[str]]]:
    """Each word or dotted name outside comments and text: where it starts, and its parts in lower case."""
    for token in _TOKEN.finditer(sql):
        if token["name"]:
            parts = re.findall(_NAME, token["name"].lower())
            yield token.start(), [part[1:-1].replace('""', '"') if part[0] == '"' else part for part in parts]


def indented(sql: str) -> str:
    """Each line moved in by four spaces. A line break inside quotes is part of a value, and stays as it is."""
    return "    " + _QUOTED_OR_BREAK.sub(lambda found: "\n    " if found[0] == "\n" else found[0], sql)


def wrapped(sql: str, width: int) -> str:
    """Long lines broken between words, where the fewest parentheses are open."""
    edits: list[tuple[int, int, str]] = []
    line_start, depth, shift, end = 0, 0, 0, 0
    margin = ""
    breaks: list[tuple[int, int, int, int]] = []
    previous = ""
    for token in _TOKEN.finditer(sql):
        if (newline := sql.rfind("\n", end, token.start())) >= 0:
            line_start, shift, breaks = newline + 1, 0, []
            margin = sql[line_start : token.start()]
        elif sql[end : token.start()] == " " and (previous == "," or token[0] in _BREAK_BEFORE):
            breaks.append((depth, _BREAK_BEFORE.get(token[0], 2), end, token.start()))
        if token["comment"] and token[0].startswith("--") and token.start() == line_start + len(margin):
            lines = _comment_lines(token[0][2:].strip(), width - len(margin) - 3)
            edits.append((token.start(), token.end(), "-- " + f"\n{margin}-- ".join(lines)))
        elif token.end() - line_start + shift > width and breaks:
            late = [found for found in breaks if found[2] - line_start + shift > width // 3] or breaks
            _, _, start, stop = min(reversed(late), key=lambda found: found[:2])
            edits.append((start, stop, f"\n{margin}    "))
            line_start, shift = stop, len(margin) + 4
            breaks = [found for found in breaks if found[2] > start]
        depth += (token[0] == "(") - (token[0] == ")")
        previous, end = token[0], token.end()
    pieces, done = [], 0
    for start, stop, text in sorted(edits):
        pieces += [sql[done:start], text]
        done = stop
    return "".join([*pieces, sql[done:]])


def _comment_lines(text: str, width: int) -> list[str]:
    """What one row is starts a line, unless all fits on one."""
    parts = [text] if len(text) <= width else re.split(" (?=One row:)", text)
    return [line for part in parts for line in textwrap.wrap(part, width, break_on_hyphens=False)]
