"""Reads the function definitions in sql/functions.

A definition is its doc comment, a heading, and a body in DuckDB SQL. Bodies for single dialects may follow:

    -- What it gives.
    -- Example: twice_plus(2) gives 5
    FUNCTION twice_plus(n INTEGER, extra INTEGER DEFAULT 1) RETURNS INTEGER
        LET twice = 2 * n
        RETURN twice + extra
    ON postgres
        RETURN n + n + extra;

A name that starts with an underscore is a helper. A public function's arguments are computed once. In a helper
or a dialect's own body they are pasted in wherever they are used, so a costly one should be given a LET first.

DuckDB compiles a regular expression afresh for each batch of rows unless it stands in such a body's first LETs.
That is why the most used functions have a body for DuckDB.
"""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache

from trialsql.compiler.templates import render

TOPICS = ("parts", "reading", "writing", "imputation", "analysis", "durations", "intervals", "limits")

_DEFINITION = re.compile(
    r"(?P<doc>(?:^--.*\n)+)FUNCTION (?P<name>\w+)\((?P<parameters>[^)]*)\)\s+RETURNS (?P<returns>\w+)\n"
    r"(?P<bodies>(?s:.*?));$",
    re.MULTILINE,
)
_TEXT_OR_WORD = re.compile(r"'[^']*'|\b[a-z_]\w*")


@dataclass(frozen=True)
class Parameter:
    """A parameter of one of trialsql's SQL functions."""

    name: str
    type: str
    default: str | None = None


@dataclass(frozen=True)
class Body:
    """The SQL of a function.

    `stages` has its LETs; those of one stage do not use each other, so they are computed in one SELECT.
    """

    stages: tuple[Mapping[str, str], ...]
    result: str

    @property
    def words(self) -> list[str]:
        return words(" ".join([*(sql for stage in self.stages for sql in stage.values()), self.result]))


@dataclass(frozen=True, eq=False)
class FunctionDefinition:
    """One of trialsql's SQL functions, as sql/functions defines it."""

    name: str
    topic: str
    doc: str
    examples: tuple[tuple[str, str], ...]
    parameters: tuple[Parameter, ...]
    returns: str
    bodies: Mapping[str | None, Body]

    @property
    def is_helper(self) -> bool:
        return self.name.startswith("_")

    def pastes_arguments(self, dialect: str) -> bool:
        return self.is_helper or dialect in self.bodies

    def result_type(self, dialect: str) -> str:
        """The SQL type that the function returns in a dialect.

        Spark has no TIME, so there a time of day is its text.
        """
        return "TEXT" if self.returns == "TIME" and dialect in ("spark", "databricks") else self.returns

    def body(self, dialect: str) -> Body:
        return self.bodies.get(dialect) or self.bodies[None]


@cache
def definitions() -> dict[str, FunctionDefinition]:
    """Every function by name, in the order of the files."""
    return {
        match["name"]: _definition(match, topic)
        for topic in TOPICS
        for match in _DEFINITION.finditer(render(f"functions/{topic}.sql"))
    }


def words(sql: str) -> list[str]:
    """The lower-case names in a body, outside its quoted text."""
    return [word for word in _TEXT_OR_WORD.findall(sql) if not word.startswith("'")]


def substitute(sql: str, values: Mapping[str, str]) -> str:
    return _TEXT_OR_WORD.sub(lambda word: values.get(word[0], word[0]), sql)


def _definition(match: re.Match[str], topic: str) -> FunctionDefinition:
    comments = [line.removeprefix("--").strip() for line in match["doc"].splitlines()]
    examples = [line.removeprefix("Example: ").partition(" gives ") for line in comments if line.startswith("Example:")]
    parameters = re.findall(r"(\w+) (\w+)(?: DEFAULT ([^,\s]+))?", match["parameters"])
    portable, *others = re.split(r"(?m)^ON (\w+)$", re.sub(r"(?m)^\s*--.*$", "", match["bodies"]))
    return FunctionDefinition(
        name=match["name"],
        topic=topic,
        doc=" ".join(line for line in comments if not line.startswith("Example:")),
        examples=tuple((call, result) for call, _, result in examples),
        parameters=tuple(Parameter(name, kind, default or None) for name, kind, default in parameters),
        returns=match["returns"],
        bodies={None: _body(portable)} | dict(zip(others[::2], map(_body, others[1::2]), strict=True)),
    )


def _body(text: str) -> Body:
    lets, result = re.split(r"\bRETURN\b", re.sub(r"\s*\n\s*", " ", text))
    stages: list[dict[str, str]] = []
    for let in re.split(r"\bLET\b", lets)[1:]:
        name, _, sql = (part.strip() for part in let.partition("="))
        if not stages or not stages[-1].keys().isdisjoint(words(sql)):
            stages.append({})
        stages[-1][name] = sql
    return Body(tuple(stages), result.strip())
