"""Selection criteria as ARM and ARS hold them, to and from SAS WHERE text."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import date

from trialsql.data.variable import Kind
from trialsql.formats.dates import SAS_MONTHS
from trialsql.spec.sas_where.tokens import Token, tokenize

COMPARATORS = {"EQ": "=", "NE": "ne", "LT": "<", "LE": "<=", "GT": ">", "GE": ">=", "IN": "in", "NOTIN": "not in"}
_NUMBER = re.compile(r"[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?")


@dataclass(frozen=True)
class Criterion:
    """A comparison of one variable with constants.

    Values are text whatever the variable's type; the empty one is missing.
    """

    variable: str
    comparator: str
    values: tuple[str, ...]
    dataset: str = ""


@dataclass(frozen=True)
class Compound:
    """Criteria joined or negated. `operator` is AND, OR or NOT."""

    operator: str
    parts: tuple["Criteria", ...]


Criteria = Criterion | Compound


def conjuncts(criteria: Criteria | None) -> list[Criteria]:
    """The parts that must all hold."""
    if isinstance(criteria, Compound) and criteria.operator == "AND":
        return [inner for part in criteria.parts for inner in conjuncts(part)]
    return [criteria] if criteria else []


def conditions(criteria: Criteria) -> Iterator[Criterion]:
    if isinstance(criteria, Criterion):
        yield criteria
    else:
        for part in criteria.parts:
            yield from conditions(part)


def where_text(
    all_of: Iterable[Criteria],
    kind_of: Callable[[Criterion], Kind],
    name_of: Callable[[Criterion], str] = lambda condition: condition.variable,
) -> str:
    def written(criteria: Criteria) -> str:
        if isinstance(criteria, Criterion):
            return _comparison(replace(criteria, variable=name_of(criteria)), kind_of(criteria))
        if criteria.operator == "NOT":
            return f"not ({where_text(criteria.parts, kind_of, name_of)})"
        return f"({f' {criteria.operator.lower()} '.join(map(written, criteria.parts))})"

    return " and ".join(map(written, all_of))


def population_text(all_of: Sequence[Criteria], kind_of: Callable[[Criterion], Kind]) -> str:
    """The value for the key `population`, which for one flag is its name."""
    match all_of:
        case []:
            return "all"
        case [Criterion(variable, "EQ", ("Y",))] if variable.isidentifier():
            return variable
    return where_text(all_of, kind_of)


def read_where(text: str) -> tuple[list[Criteria], bool]:
    """Those parts of a WHERE expression, joined by AND, that compare variables with constants; and whether all do."""
    parts = [_criteria(tokens) for tokens in _split(tokenize(text)[:-1], "and", unless="or")]
    return [inner for part in parts for inner in conjuncts(part)], None not in parts


def _comparison(condition: Criterion, kind: Kind) -> str:
    name = condition.variable if condition.variable.isidentifier() else f"{_quoted(condition.variable)}n"
    values = [_constant(value, kind) for value in condition.values]
    operand = f"({', '.join(values)})" if condition.comparator in ("IN", "NOTIN") else values[0]
    return f"{name} {COMPARATORS[condition.comparator]} {operand}"


def _constant(value: str, kind: Kind) -> str:
    """A value that does not suit the type stays quoted, for the WHERE parser to refuse."""
    if kind == "text":
        return _quoted(value)
    if value.strip() in ("", ".") or _NUMBER.fullmatch(value.strip()):
        return value.strip() or "."
    with suppress(ValueError):
        day = date.fromisoformat(value.strip())
        return f"'{day.day:02}{SAS_MONTHS[day.month - 1]}{day.year:04}'d"
    return _quoted(value)


def _quoted(text: str) -> str:
    return "'" + text.replace("'", "''") + "'"


def _split(tokens: list[Token], word: str, unless: str = "") -> list[list[Token]]:
    """The runs between a word that stands outside parentheses; just one if `unless` stands there too."""
    parts: list[list[Token]] = [[]]
    depth = 0
    for token in tokens:
        depth += {"(": 1, ")": -1}.get(token.syntax, 0)
        if not depth and unless and token.syntax == unless:
            return [tokens]
        if not depth and token.syntax == word:
            parts.append([])
        else:
            parts[-1].append(token)
    return parts


def _criteria(tokens: list[Token]) -> Criteria | None:
    meanings = [token.syntax for token in tokens]
    for operator in ("or", "and"):
        if len(runs := _split(tokens, operator)) > 1:
            return _compound(operator, runs)
    if meanings[:1] == ["not"]:
        return _compound("not", [tokens[1:]])
    if meanings[:1] == ["("] and meanings[-1] == ")":
        return _criteria(tokens[1:-1])
    return _condition(tokens, meanings) if len(tokens) > 2 and tokens[0].kind == "word" else None


def _compound(operator: str, runs: list[list[Token]]) -> Compound | None:
    parts = tuple(filter(None, map(_criteria, runs)))
    return Compound(operator.upper(), parts) if len(parts) == len(runs) else None


def _condition(tokens: list[Token], meanings: list[str]) -> Criterion | None:
    comparator, start = ("NOTIN", 3) if meanings[1:3] == ["not", "in"] else (meanings[1].upper(), 2)
    constants = tokens[start:]
    if comparator in ("IN", "NOTIN"):
        constants = [token for token in constants[1:-1] if token.syntax != ","]
    elif len(constants) != 1:
        return None
    values = [_value(token) for token in constants]
    if comparator not in COMPARATORS or None in values:
        return None
    return Criterion(tokens[0].source.upper(), comparator, tuple(value or "" for value in values))


def _value(token: Token) -> str | None:
    if token.kind == "text" and not token.meaning:
        # XML readers drop leading blanks, which would change the comparison.
        value = token.unquoted.rstrip(" ")
        return value if value == value.strip() and value.isprintable() else None
    if token.kind == "number":
        return token.source
    return "" if token.source == "." else None
