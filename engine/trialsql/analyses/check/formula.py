"""A rule's expression: parsed once, then written out for each dataset.

It is SQL, but for its variables (`--STDTC`, `TRT{xx}P`, `AVALC?`, `DM.RFSTDTC`) and seven functions of its own.
"""

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cache

import sqlglot
import sqlglot.expressions as exp

from trialsql.cache import cached
from trialsql.compiler.templates import environment
from trialsql.errors import SpecError

SUBJECT_DATASETS = ("DM", "ADSL")

_PLACEHOLDERS = {"XX": r"\d\d", "ZZ": r"\d\d", "Y": r"\d\d?", "W": r"\d", "STEM": r"\w*"}
_TOKEN = re.compile(
    r"""'(?:[^']|'')*'|"[^"]*"|(?P<own>\b(?:text|number|differ|is_after|iso_date|family|has)\s*\()"""
    r"|(?P<name>(?:--(?=[A-Z{]))?(?:\w|\{\w+\})+\??)",
    re.IGNORECASE,
)
_ARGUMENTS = {"differ": 2, "is_after": 2, "family": 0}
_SLOT = "\x01"


@dataclass(frozen=True)
class Name:
    """A variable as a rule writes it. `dataset` is empty for the record's own."""

    pattern: str
    optional: bool = False
    dataset: str = ""

    @classmethod
    def parse(cls, text: str) -> "Name":
        dataset, _, name = text.strip().upper().rpartition(".")
        if dataset and dataset not in SUBJECT_DATASETS:
            raise SpecError(f"{text} is not a subject's variable", "Only DM. and ADSL. may stand before a name.")
        if unknown := set(re.findall(r"\{(\w*)\}", name)) - set(_PLACEHOLDERS):
            raise SpecError(f"{{{min(unknown).lower()}}} is not a placeholder", "Use {xx}, {zz}, {y}, {w} or {stem}.")
        return cls(name.removesuffix("?"), name.endswith("?"), dataset)

    def filled(self, prefix: str, fillings: Mapping[str, str]) -> "Name":
        pattern = self.pattern.replace("--", prefix)
        for placeholder, text in fillings.items():
            pattern = pattern.replace(f"{{{placeholder}}}", text)
        return self if pattern == self.pattern else replace(self, pattern=pattern)

    def matches(self, variables: Iterable[str]) -> list[dict[str, str]]:
        """What its placeholders stand for, in each variable that fits."""
        if "{" not in self.pattern:
            return [{}] if self.pattern in variables else []
        escaped = re.escape(self.pattern)
        regex = re.sub(r"\\\{(\w+)\\\}", lambda name: f"(?P<{name[1]}>{_PLACEHOLDERS[name[1]]})", escaped)
        return [match.groupdict() for variable in variables if (match := re.fullmatch(regex, variable))]


@dataclass(frozen=True)
class Slot:
    """A part whose SQL depends on the dataset: a variable, or one of our functions of variables."""

    function: str
    names: tuple[Name, ...]


@dataclass(frozen=True)
class RuleFormula:
    pieces: tuple[str | Slot, ...]

    @property
    def names(self) -> list[Name]:
        return [name for piece in self.pieces if isinstance(piece, Slot) for name in piece.names]

    def sql(self, write: Callable[[Slot], str]) -> str:
        return "".join(piece if isinstance(piece, str) else write(piece) for piece in self.pieces)


def macro(name: str, *arguments: object) -> str:
    """The SQL of a macro in sql/checks/macros.sql."""
    return str(getattr(environment().get_template("checks/macros.sql").module, name)(*arguments)).strip()


@cache
def parse_formula(text: str) -> RuleFormula:
    parts, slots = cached("rule-formula", [text], lambda: _parse(text))
    parsed = [Slot(function, tuple(map(Name.parse, names))) for function, names in slots]
    return RuleFormula(tuple(parsed[int(part)] if position % 2 else part for position, part in enumerate(parts)))


def _parse(text: str) -> tuple[list[str], list[tuple[str, list[str]]]]:
    """SQL and slot numbers by turns, and each slot's function and variables."""
    try:
        nodes = sqlglot.parse(_TOKEN.sub(_as_plain_sql, text), read="duckdb")
    except (sqlglot.ParseError, sqlglot.TokenError, RecursionError):
        raise SpecError(f"`{text[:200]}` is not a SQL expression", "Check its quotes and parentheses.") from None
    if len(nodes) != 1 or not isinstance(nodes[0], exp.Condition | exp.Paren) or nodes[0].find(exp.Query):
        raise SpecError(f"`{text[:200]}` is not one expression", "Put a subquery in a rule with `query`.")
    slots: list[tuple[str, list[str]]] = []

    def slot(function: str, columns: Iterable[exp.Column]) -> str:
        slots.append((function, [".".join(part.name for part in column.parts) for column in columns]))
        return f"{_SLOT}{len(slots) - 1}{_SLOT}"

    def written(node: exp.Expr) -> str:
        return exp.Paren(this=node).transform(rewrite).sql("duckdb", comments=False)

    def rewrite(node: exp.Expr) -> exp.Expr:
        if isinstance(node, exp.Column):
            return exp.Var(this=slot("value", [node]))
        if not (isinstance(node, exp.Anonymous) and node.name.startswith("rule_")):
            return node
        function, arguments = node.name.removeprefix("rule_"), node.expressions
        if len(arguments) != _ARGUMENTS.get(function, 1):
            raise SpecError(f"{function}() has the wrong number of arguments in `{text[:200]}`")
        if all(isinstance(argument, exp.Column) for argument in arguments):
            return exp.Var(this=slot(function, arguments))
        if function in ("is_after", "has"):
            raise SpecError(f"{function}() takes variables, not expressions, in `{text[:200]}`")
        return exp.Var(this=macro(function, *map(written, arguments)))

    return written(nodes[0]).split(_SLOT), slots


def _as_plain_sql(token: re.Match[str]) -> str:
    if token["own"]:
        return f"rule_{token['own'].lower()}"
    return f'"{token[0]}"' if token["name"] and re.search(r"[-{?]", token[0]) else token[0]
