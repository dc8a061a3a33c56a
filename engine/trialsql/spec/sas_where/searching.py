"""The SAS functions that look for words and patterns in text."""

import re
import warnings

import sqlglot.expressions as exp

from trialsql.errors import SpecError
from trialsql.spec.macro.text import WORD_DELIMITERS
from trialsql.spec.sas_where.values import Value, describe, sql, text

MAX_WORD_NUMBER = 200

_PERL = re.compile(r"\s*m?([/#!|~@])(.*)\1([a-z]*)\s*", re.DOTALL)
_MEMBER = r"\\[dws]|\\[^\w\s]|[^\\\[\]]"
# The part of Perl's patterns that every engine reads alike.
_PART = re.compile(
    rf"(?P<set>\[\^?(?:{_MEMBER})+\])|(?P<repeat>[*+?]|\{{[0-9]{{1,2}}(?:,[0-9]{{0,2}})?\}})\??(?![*+?{{])"
    r"|\\[dwsDWSb]|\\[^\w\s]|\(\?:|\((?![?*])|[^\\\[{(*+?]"
)


def scan(name: str, value: Value, place: Value, delimiters: Value | None = None) -> Value:
    value, number = text(value, "SCAN"), place.constant
    if not isinstance(number, float) or not number.is_integer() or not 0 < abs(number) <= MAX_WORD_NUMBER:
        raise SpecError("SCAN needs the word's place as a whole number", "Write it as in scan(AETERM, 1, ' ').")
    marks = _delimiters(name, delimiters)
    gap, word, before = f"[{_escaped(marks)}]", f"[^{_escaped(marks)}]+", int(abs(number)) - 1
    if number > 0:
        pattern, within = f"^{gap}*" + f"(?:{word}{gap}+){{{before}}}" * bool(before) + f"({word})", value.node
    else:
        pattern = f"({word})" + f"(?:{gap}+{word}){{{before}}}" * bool(before) + f"{gap}*$"
        within = value.node if " " in marks else _with_blanks(value)
    return Value(sql("rtrim(regexp_extract($x, $p, 1))", x=within, p=exp.Literal.string(pattern)), "text")


def findw(
    name: str, value: Value, word: Value, delimiters: Value | None = None, modifiers: Value | None = None
) -> Value:
    value, marks = text(value, name.upper()), _delimiters(name, delimiters)
    letters = modifiers.constant if modifiers else ""
    if not isinstance(letters, str) or set(letters.lower()) - set("i "):
        raise SpecError("FINDW can be translated only with the modifier 'i'", "Use prxmatch, or where_sql.")
    sought = word.constant
    if not isinstance(sought, str) or sought[0] in marks or sought[-1] in marks + " ":
        cause = f"{name.upper()} needs its word in quotes, without a delimiter at either end"
        raise SpecError(cause, f"Write it as in {name}(AETERM, 'RASH').")
    within = value.node if " " in marks else value.padded
    if within is None:
        raise unknown_blanks(name.upper(), value)
    gap, pattern = f"[{_escaped(marks)}]", f"[{_escaped(marks)}]{_escaped(sought)}[{_escaped(marks)}]"
    if "i" in letters.lower():
        pattern = gap + "".join(_either_case(_escaped(character)) for character in sought) + gap
    return _position(sql("$m || $x || $m", m=exp.Literal.string(marks[0]), x=within), pattern)


def prxmatch(name: str, perl: Value, value: Value) -> Value:
    value = text(value, "PRXMATCH")
    if not isinstance(perl.constant, str) or not (given := _PERL.fullmatch(perl.constant)):
        raise SpecError("PRXMATCH needs its pattern in quotes", "Write it as in prxmatch('/rash/i', AETERM).")
    if set(given[3]) - set("io"):
        raise SpecError(f"PRXMATCH cannot be translated with the options {given[3]}", "Keep only i.")
    parts = _parts(given[2])
    pattern = "".join(map(_either_case, parts) if "i" in given[3] else parts)
    # SAS searches the trailing blanks too, so $ is the end of those.
    ends = [parts[max(at - 2, 0) : at] for at, part in enumerate(parts) if part == "$"]
    if value.padded is None and any(end not in ([r"\s", "*"], [" ", "*"]) for end in ends):
        raise unknown_blanks("PRXMATCH with $", value)
    return _position(_with_blanks(value), pattern)


def unknown_blanks(use: str, value: Value) -> SpecError:
    cause = f"{use} would heed the trailing blanks of {describe(value)}, whose length is not known"
    return SpecError(cause, "Wrap it in trim().")


def _position(within: exp.Expression, pattern: str) -> Value:
    """Where the pattern first matches, or 0."""
    found = sql("regexp_matches($x, $p)", x=within, p=exp.Literal.string(pattern))
    before = sql("regexp_replace($x, $p, '')", x=within, p=exp.Literal.string(rf"(?:{pattern})(?:.|\n)*"))
    return Value(sql("CASE WHEN $f THEN length($b) + 1 ELSE 0 END", f=found, b=before), "number", found=found)


def _parts(pattern: str) -> list[str]:
    parts, position = [], 0
    while position < len(pattern):
        if not (part := _PART.match(pattern, position)):
            raise SpecError(f"PRXMATCH cannot be translated from `{pattern[position:][:40]}`", "Use where_sql.")
        # Whether a repeat is lazy does not change where a match starts.
        parts.append(part["repeat"] or part[0])
        position = part.end()
    try:
        with warnings.catch_warnings(action="ignore"):
            re.compile(pattern)
    except (re.error, RecursionError) as error:
        raise SpecError(f"The pattern of PRXMATCH is not valid: {error}", "Correct it.") from None
    return parts


def _either_case(part: str) -> str:
    if part.startswith("["):
        members = re.findall(rf"({_MEMBER})(?:-({_MEMBER}))?", part[1 + part.startswith("[^") : -1])
        if any(high and low.isalpha() != high.isalpha() for low, high in members):
            raise SpecError(f"PRXMATCH cannot ignore case in {part}", "Give letters a range of their own.")
        others = "".join(f"{low}-{high}" if high else low for low, high in members if low.isalpha()).swapcase()
        return part[:-2] + others + "-]" if re.search(r"[^\\\[^]-\]$", part) else part[:-1] + others + "]"
    other = part.swapcase()
    return f"[{part}{other}]" if len(part) == len(other) == 1 and part != other else part


def _with_blanks(value: Value) -> exp.Expression:
    """Text with the trailing blanks that SAS would see.

    Text whose length is not known is taken to have a trailing blank, as most has.
    """
    return value.padded or sql("$x || ' '", x=value)


def _delimiters(name: str, given: Value | None) -> str:
    if given is None:
        return WORD_DELIMITERS
    if not isinstance(given.constant, str):
        raise SpecError(f"{name.upper()} needs its delimiters in quotes", "Write them as in ' ,'.")
    return given.constant


def _escaped(characters: str) -> str:
    return re.sub(r"[-\\^$.|?*+()\[\]{}]", r"\\\g<0>", characters)
