"""Finds the statements and names in SQL text without parsing it, so that any DuckDB syntax gets through."""

import re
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
_QUOTED_OR_BREAK = re.compile(
    r"""--[^\n]*|/\*.*?\*/|\b[eE]'(?:[^'\\]|\\.)*'|'[^']*'|"[^"]*"|\$(\w*)\$.*?\$\1\$|\n(?!\n)""", re.DOTALL
)


@dataclass(frozen=True)
class Statement:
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
