"""Splits a WHERE expression into words, symbols and constants."""

import re
from dataclasses import dataclass
from typing import Literal, cast

from trialsql.errors import SpecError

TokenKind = Literal["text", "number", "missing", "word", "symbol", "end"]

_TOKEN = re.compile(
    r"""(?P<space>\s+|/\*.*?\*/)
      | (?P<text>'(?:[^']|'')*+'|"(?:[^"]|"")*+")(?P<suffix>(?:dt|[dtnxb])\b)?
      | (?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:e[+-]?[0-9]+)?)
      | (?P<missing>\.(?:[a-z_]\b)?)
      | (?P<word>[^\W\d]\w*)
      | (?P<symbol>\*\*|\|\||!!|<=|>=|<>|><|=\*|==|[\^~¬!]=|[-+*/=<>()^~¬&|!?,:;$])""",
    re.VERBOSE | re.IGNORECASE | re.DOTALL,
)
_SPELLINGS = {
    **dict.fromkeys(("^=", "~=", "¬=", "!=", "<>"), "ne"),
    **dict.fromkeys(("^", "~", "¬"), "not"),
    **{"=": "eq", "<": "lt", "<=": "le", ">": "gt", ">=": "ge"},
    **{"&": "and", "|": "or", "!": "or", "!!": "||", "?": "contains"},
}


@dataclass(frozen=True)
class Token:
    """A word, symbol or constant of an expression.

    `meaning` is a word in lower case, a symbol's word, or a quoted constant's suffix.
    """

    kind: TokenKind
    source: str
    meaning: str

    @property
    def syntax(self) -> str:
        """The meaning of a word or symbol. A constant has none, so it is never taken for an operator."""
        return self.meaning if self.kind in ("word", "symbol") else ""

    @property
    def unquoted(self) -> str:
        quote = self.source[0]
        return self.source[1 : self.source.rindex(quote)].replace(quote * 2, quote)


def tokenize(text: str) -> list[Token]:
    tokens = []
    position = 0
    while position < len(text):
        if not (match := _TOKEN.match(text, position)) or text[position] == "\0" or "\0" in match[0]:
            raise _unreadable(text[position:])
        position = match.end()
        if match["text"]:
            tokens.append(Token("text", match[0], (match["suffix"] or "").lower()))
        elif not match["space"]:
            tokens.append(Token(cast(TokenKind, match.lastgroup), match[0], _SPELLINGS.get(match[0], match[0].lower())))
    return [*tokens, Token("end", "", "")]


def _unreadable(rest: str) -> SpecError:
    if rest[0] in "'\"":
        return SpecError(f"The quote in {rest[:40]!r} is not closed properly", "Close it.")
    if rest[0] in "‘’“”":
        return SpecError(f"{rest[0]} is a word processor's quote", "Type a straight quote instead.")
    return SpecError(f"{rest[0]!r} has no meaning in a SAS WHERE expression", "For SQL, use where_sql.")
