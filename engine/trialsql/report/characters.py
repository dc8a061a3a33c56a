"""What every format does to text before its own escaping."""

import re

_LINE_ENDS = re.compile("\r\n?|[\x85\u2028\u2029]")
_UNPRINTABLE = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
_SUPERSCRIPT = re.compile(r"\^\{([^{}\n]+)\}")
# They enclose a superscript in a cell. Printable text has neither, so no data can pass for one.
RAISE, LOWER = "\x02", "\x03"
_RAISED = re.compile(f"{RAISE}([^{LOWER}]*)")
_CONTROL_PICTURES = 0x2400
# It pads a number within its brackets, and so is part of that number.
PADDING = "\N{NO-BREAK SPACE}"


def printable(text: str) -> str:
    """The text with newlines as its only control characters. XML forbids the others, so they become visible signs."""
    if text.isprintable():
        return text
    *lines, last = _UNPRINTABLE.sub(_sign, _LINE_ENDS.sub("\n", text)).split("\n")
    # After a full line, a space before the break would wrap onto a line of its own.
    return "\n".join([*(line.rstrip(" ") for line in lines), last])


def runs(text: str) -> list[tuple[str, bool]]:
    """The pieces of a title, footnote or caption, each with whether it is a superscript."""
    return [(piece, position % 2 == 1) for position, piece in enumerate(_SUPERSCRIPT.split(text)) if piece]


def raised(text: str) -> str:
    """Printable text with each `^{a}` between RAISE and LOWER, as one word."""
    return _SUPERSCRIPT.sub(lambda mark: RAISE + mark[1].replace(" ", "\xa0") + LOWER, printable(text))


def raised_runs(text: str) -> list[tuple[str, bool]]:
    """The pieces of a cell, each with whether it is a superscript."""
    pieces = (piece.replace(LOWER, "") for piece in _RAISED.split(text))
    return [(piece, position % 2 == 1) for position, piece in enumerate(pieces) if piece]


def unmarked(text: str) -> str:
    """A title, footnote or caption for a place that cannot raise text: `^{a}` becomes `[a]`."""
    return _SUPERSCRIPT.sub(r"[\1]", printable(text))


def _sign(match: re.Match[str]) -> str:
    if match[0] == "\t":
        return " "
    return chr(_CONTROL_PICTURES + ord(match[0])) if match[0] < " " else "\ufffd"
