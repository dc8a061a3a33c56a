"""The grammar of a WHERE expression, from the loosest operator to the tightest."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager

import sqlglot.expressions as exp

from trialsql.data.variable import Variable
from trialsql.errors import SpecError
from trialsql.spec.expressions import find_variable
from trialsql.spec.macro.text import WORD_DELIMITERS
from trialsql.spec.sas_where import operators
from trialsql.spec.sas_where.constants import read_constant
from trialsql.spec.sas_where.conversions import CONVERSIONS
from trialsql.spec.sas_where.functions import function
from trialsql.spec.sas_where.tokens import Token, tokenize
from trialsql.spec.sas_where.values import Value, column, constant, number, plain_truth

MAX_DEPTH = 25
MAX_IN_RANGE = 10_000

# .Z is the highest missing value, so what is above it is above any of them.
_ANY_MISSING = Token("missing", ".", ".")
_REFUSED = {
    "=*": ("The sounds-like operator =* cannot be translated", "Use LIKE or CONTAINS."),
    "><": ("The operator >< cannot be translated", "Use the function min()."),
    "==": ("== is not a SAS operator", "Write =."),
    ";": ("A WHERE expression cannot hold a second statement", "Remove the semicolon."),
}


def parse_condition(text: str, variables: Mapping[str, Variable]) -> exp.Expression:
    return _Parser(tokenize(text), variables).whole()


class _Parser:
    """A recursive-descent parser of WHERE expressions, with a method for each level of precedence."""

    def __init__(self, tokens: list[Token], variables: Mapping[str, Variable]) -> None:
        self.tokens = tokens
        self.variables = variables
        self.position = 0
        self.depth = 0

    def whole(self) -> exp.Expression:
        if "WHERE" not in self.variables:
            self._take("where")
        value = self._either()
        if self._peek() == ";" and self.tokens[self.position + 1].kind == "end":
            self._take(";")
        if self.tokens[self.position].kind != "end":
            raise self._unexpected("an operator")
        return plain_truth(value)

    def _either(self) -> Value:
        operands = [self._both()]
        while self._take("or"):
            operands.append(self._both())
        return operators.connect("or", operands)

    def _both(self) -> Value:
        operands = [self._negation()]
        while self._take("and"):
            operands.append(self._negation())
        return operators.connect("and", operands)

    def _negation(self) -> Value:
        if not self._take("not"):
            return self._comparison()
        with self._deeper():
            return operators.negate(self._negation())

    def _comparison(self) -> Value:
        """Parse a chain of comparisons. `1 < x <= 5` means `1 < x and x <= 5`."""
        if self.tokens[self.position].meaning == ".z" and self.tokens[self.position + 1].syntax in ("lt", "ge"):
            self.tokens[self.position] = _ANY_MISSING
        left = self._concatenation()
        tests: list[Value] = []
        while True:
            negated = bool(self._take("not"))
            if word := self._take(*operators.COMPARISONS):
                test, left = self._compared(word, left)
            elif word := self._take("in", "notin", "between", "like", "contains", "is"):
                test = self._special(word, left)
            elif negated:
                raise self._unexpected("a comparison")
            else:
                return operators.connect("and", tests) if tests else left
            tests.append(operators.negate(test) if negated else test)

    def _compared(self, word: str, left: Value) -> tuple[Value, Value]:
        compare = operators.compare_prefix if self._take(":") else operators.compare
        token = self.tokens[self.position]
        if token.kind == "missing" and token.meaning == ".z" and word in ("gt", "le"):
            self.tokens[self.position] = _ANY_MISSING
        right = self._concatenation()
        return compare(word, left, right), right

    def _special(self, word: str, left: Value) -> Value:
        if word == "is":
            negated = self._take("not")
            if not self._take("missing", "null"):
                raise self._unexpected("MISSING or NULL")
            return operators.negate(operators.is_missing(left)) if negated else operators.is_missing(left)
        if word in ("in", "notin"):
            if self._take(":"):
                found = operators.connect("or", [operators.compare_prefix("eq", left, m) for m in self._members()])
            else:
                found = operators.among(left, self._members())
            return found if word == "in" else operators.negate(found)
        right = self._concatenation()
        if word == "between":
            self._expect("and")
            return operators.between(left, right, self._concatenation())
        if word == "like":
            escape = self._constant().constant if self._take("escape") else None
            if escape is not None and not (isinstance(escape, str) and len(escape) == 1):
                raise SpecError("ESCAPE needs one character in quotes", "Write it as in ESCAPE '^'.")
            return operators.like(left, right, escape)
        return operators.compare("gt", operators.position(left, right, "CONTAINS"), constant(0.0))

    def _members(self) -> list[Value]:
        self._expect("(")
        members: list[Value] = []
        while not (members and self._take(")")):
            if members:
                self._take(",")
            first = self._constant()
            members += _whole_numbers(first, self._constant()) if self._take(":") else [first]
            if len(members) > MAX_IN_RANGE:
                raise SpecError(f"IN has over {MAX_IN_RANGE:,} values", "Derive a flag in the data instead.")
        return members

    def _constant(self) -> Value:
        sign = self._take("-", "+")
        token = self.tokens[self.position]
        if token.kind not in (("number",) if sign else ("number", "text", "missing")) or token.meaning == "n":
            raise self._unexpected("a number or quoted text")
        self.position += 1
        return _negative(read_constant(token)) if sign == "-" else read_constant(token)

    def _concatenation(self) -> Value:
        value = self._sum()
        for _ in self._chain("||"):
            value = operators.concatenate(value, self._sum())
        return value

    def _sum(self) -> Value:
        value = self._product()
        for symbol in self._chain("+", "-"):
            value = operators.arithmetic(symbol, value, self._product())
        return value

    def _product(self) -> Value:
        value = self._power()
        for symbol in self._chain("*", "/"):
            value = operators.arithmetic(symbol, value, self._power())
        return value

    def _power(self) -> Value:
        with self._deeper():
            if sign := self._take("-", "+"):
                return _negative(self._power()) if sign == "-" else number(self._power())
            value = self._primary()
            return operators.arithmetic("**", value, self._power()) if self._take("**") else value

    def _primary(self) -> Value:
        token = self.tokens[self.position]
        if self._take("("):
            value = self._either()
            self._expect(")")
            return value
        if token.kind in ("symbol", "end") or (token.kind == "word" and token.meaning in ("and", "or", "not")):
            raise self._unexpected("a variable or a value")
        self.position += 1
        if token.kind == "text" and token.meaning == "n":
            return column(find_variable(token.unquoted, self.variables))
        if token.kind != "word":
            return read_constant(token)
        if not self._take("("):
            return column(find_variable(token.source, self.variables))
        return self._call(token.meaning)

    def _call(self, name: str) -> Value:
        if name in CONVERSIONS:
            value = self._either()
            self._expect(",")
            return CONVERSIONS[name](value, self._format_name())
        call = function(name)
        arguments = [self._either()]
        while self._take(","):
            # The delimiters of FINDW may be left out before its modifiers.
            is_left_out = self._peek() == "," and name == "findw"
            arguments.append(constant(WORD_DELIMITERS) if is_left_out else self._either())
        self._expect(")")
        return call(arguments)

    def _format_name(self) -> str:
        """The rest of a call of PUT or INPUT. A ? only keeps SAS's log quiet."""
        name = ""
        while not self._take(")"):
            if self.tokens[self.position].kind == "end":
                raise self._unexpected(")")
            name += self.tokens[self.position].source
            self.position += 1
        return name.lstrip("?").lower()

    def _chain(self, *symbols: str) -> Iterator[str]:
        """The operators of `a + b + c`. Each nests the SQL one level deeper."""
        count = 0
        while symbol := self._take(*symbols):
            count += 1
            if count > MAX_DEPTH:
                raise _too_deep()
            yield symbol

    @contextmanager
    def _deeper(self) -> Iterator[None]:
        self.depth += 1
        if self.depth > MAX_DEPTH:
            raise _too_deep()
        yield
        self.depth -= 1

    def _peek(self) -> str:
        return self.tokens[self.position].syntax

    def _take(self, *meanings: str) -> str | None:
        if (meaning := self._peek()) not in meanings:
            return None
        self.position += 1
        return meaning

    def _expect(self, meaning: str) -> None:
        if not self._take(meaning):
            raise self._unexpected(meaning.upper())

    def _unexpected(self, wanted: str) -> SpecError:
        token = self.tokens[self.position]
        if token.source in _REFUSED:
            return SpecError(*_REFUSED[token.source])
        before = " ".join(earlier.source for earlier in self.tokens[max(0, self.position - 4) : self.position])
        found = "the expression ends" if token.kind == "end" else f"there is {token.source[:40]}"
        place = f"After `{before[-80:]}`" if before else "At the start"
        return SpecError(f"{place}, {wanted} is expected, but {found}", "Use SAS WHERE syntax, or where_sql for SQL.")


def _too_deep() -> SpecError:
    return SpecError(f"The expression is nested over {MAX_DEPTH} deep", "Derive a flag in the data instead.")


def _negative(value: Value) -> Value:
    if isinstance(value.constant, float):
        return constant(-value.constant)
    return operators.arithmetic("-", constant(0.0), value)


def _whole_numbers(first: Value, last: Value) -> list[Value]:
    low, high = first.constant, last.constant
    if not (isinstance(low, float) and isinstance(high, float) and low.is_integer() and high.is_integer()):
        raise SpecError("A range in IN needs whole numbers", "Write it as in (1:5), or use BETWEEN.")
    if not 0 <= high - low < MAX_IN_RANGE:
        raise SpecError(f"The range {low:g}:{high:g} is empty or too long", "Use BETWEEN.")
    return [constant(float(member)) for member in range(int(low), int(high) + 1)]
