"""SAS macro text: quotes, comments, parentheses and quoting functions."""

import re
from collections.abc import Iterator

from trialsql.errors import SpecError

MAX_DEPTH = 30

# What parts words, by default, for SCAN and FINDW.
WORD_DELIMITERS = " !$%&()*+,-./;<^|"
QUOTED = r"""'(?:[^']|'')*+'|"(?:[^"]|"")*+\""""
_QUOTING_CALL = r"%(?P<function>nrstr|str|nrbquote|bquote|nrquote|quote|unquote)\s*\("
_PIECE = re.compile(rf"""/\*.*?\*/|{_QUOTING_CALL}|%['"()%]|{QUOTED}|\w+|.""", re.DOTALL | re.IGNORECASE)
_SKIPPED = re.compile(r"(?:\s+|/\*.*?\*/|%?\*[^;]*;|;)*+", re.DOTALL)
_CALL = re.compile(r"%[A-Za-z_]\w*\s*\(")
# An apostrophe inside a word, as in Crohn's, opens no quotation.
_APOSTROPHE = re.compile(r"(?<=\w)'(?=s\b|t\b)|(?<=s)'(?= )")


def pieces(text: str, start: int = 0) -> Iterator[tuple[int, str, int]]:
    """Position, text and depth in parentheses of each piece. A parenthesis has the depth outside it."""
    open_calls: list[str] = []
    position = start
    while match := _PIECE.match(text, position):
        piece = match[0]
        masked = any(open_calls)
        if piece[0] == "%" and len(piece) == 2 and not masked:
            piece = "%"
        elif piece[0] in "'\"" and _is_lone_quote(text, position, open_calls):
            piece = piece[0]
        if piece == ")" and open_calls:
            open_calls.pop()
        yield position, piece, len(open_calls)
        if piece == "(" or match["function"]:
            open_calls.append((match["function"] or "").lower())
            if len(open_calls) > MAX_DEPTH:
                raise SpecError(f"Parentheses are nested over {MAX_DEPTH} deep", "Check that each is closed.")
        position += len(piece)


def _is_lone_quote(text: str, position: int, open_calls: list[str]) -> bool:
    in_word = re.search(r"[a-z]{2}$", text[max(0, position - 2) : position]) and _APOSTROPHE.match(text, position)
    keyword = re.search(r"\b(eq|ne|in|gt|lt|ge|le|like|contains)$", text[max(0, position - 9) : position])
    return bool(open_calls and in_word and not keyword)


def split(text: str, separator: str) -> list[tuple[int, str]]:
    """The parts between separators that stand outside quotes and parentheses, with where each starts."""
    cuts = [position for position, piece, depth in pieces(text) if piece == separator and not depth]
    return [(start + 1, text[start + 1 : end]) for start, end in zip([-1, *cuts], [*cuts, len(text)], strict=True)]


def closing(text: str, opening: int) -> int:
    """Where the parenthesis that opens at `opening` closes."""
    for position, piece, depth in pieces(text, opening):
        if piece == ")" and not depth:
            return position
    raise SpecError(
        "A parenthesis is never closed", "Close it; inside %str, write a lone quote or bracket as %' or %(."
    )


def after_comments(text: str, position: int) -> int:
    """Where the next statement starts."""
    skipped = _SKIPPED.match(text, position)
    return skipped.end() if skipped else position


def statement_end(text: str, start: int) -> int:
    """Where the statement's semicolon is. Only quotes, comments and macro functions hide one."""
    hidden_to = start
    for position, piece, _ in pieces(text, start):
        if position < hidden_to:
            continue
        if piece == ";":
            return position
        if position > start and piece[0] == "%" and _CALL.match(text, position):
            hidden_to = closing(text, position)
    return len(text)


def without_comments(text: str) -> str:
    return "".join(" " if piece.startswith("/*") else piece for _, piece, _ in pieces(text))


def unwrap(text: str) -> str:
    """The text inside a %str() that holds all of it."""
    text = text.strip()
    call = re.match(_QUOTING_CALL, text, re.IGNORECASE)
    return text[call.end() : -1] if call and closing(text, 0) == len(text) - 1 else text


def unquote(text: str) -> str:
    """The text that SAS would end up with, less the blanks at its ends."""
    return unmasked(text).strip()


def unmasked(text: str) -> str:
    """The text without its quoting functions, and with line breaks as blanks."""
    kept: list[str] = []
    open_calls: list[int] = []
    for _, piece, depth in pieces(text):
        if piece[0] == "%" and piece.endswith("(") and len(piece) > 2:
            open_calls.append(depth)
        elif piece == ")" and open_calls and open_calls[-1] == depth:
            open_calls.pop()
        else:
            kept.append(piece[1] if piece[0] == "%" and len(piece) == 2 else piece)
    return re.sub(r"\s*\n\s*", " ", "".join(kept))


def unquoted_string(text: str) -> str:
    """A SAS string constant's text; other text as it is."""
    text = text.strip()
    return text[1:-1].replace(text[0] * 2, text[0]) if re.fullmatch(QUOTED, text) else text
