"""Rewrites a DuckDB (RE2) regular expression so that another engine matches the same texts."""

import re
from typing import Literal

from trialsql.compiler.translation.families import Untranslatable

Flavour = Literal["re2", "java", "postgres", "posix"]

# RE2's classes are ASCII. Elsewhere they may follow the locale, or not exist.
_CLASSES = {
    r"\d": "0-9",
    r"\w": "0-9A-Za-z_",
    r"\s": r" \t\n\f\r",
    "[:digit:]": "0-9",
    "[:alpha:]": "A-Za-z",
    "[:alnum:]": "0-9A-Za-z",
    "[:upper:]": "A-Z",
    "[:lower:]": "a-z",
    "[:space:]": r" \t-\r",
    "[:print:]": " -~",
    "[:graph:]": "!-~",
    "[:xdigit:]": "0-9A-Fa-f",
    "[:ascii:]": r"\x00-\x7f",
    "[:cntrl:]": r"\x00-\x1f\x7f",
}
_CONTROLS = {r"\t": "\t", r"\n": "\n", r"\f": "\f", r"\r": "\r"}
_ESCAPE = r"\\x\{\w+\}|\\x\w\w|\\."
_TOKEN = re.compile(rf"{_ESCAPE}|\[\^?\]?(?:\[:\w+:\]|\\.|[^\]])*\]|\(\?.|[*+?}}]\?|.", re.DOTALL)
_MEMBER = re.compile(rf"{_ESCAPE}|\[:\w+:\]|.", re.DOTALL)


def rewrite(pattern: str, flavour: Flavour, *, groups_matter: bool = False) -> str:
    if flavour == "re2":
        return pattern
    try:
        return "".join(_token(token, flavour, groups_matter) for token in _TOKEN.findall(pattern))
    except Untranslatable as error:
        raise Untranslatable(f"{error.construct} in the regular expression {pattern}") from None


def keep_one_group(pattern: str, number: int) -> str:
    """The pattern with no group that captures but that one; with none for the number 0."""
    tokens = _TOKEN.findall(pattern)
    openings = [place for place, token in enumerate(tokens) if token == "("]
    for place in set(openings) - set(openings[number - 1 : number]):
        tokens[place] = "(?:"
    return "".join(tokens)


def _token(token: str, flavour: Flavour, groups_matter: bool) -> str:
    if token == ".":
        return "[^\n]" if flavour == "posix" else r"[^\n]"
    if token in ("$", r"\z"):
        # Java's $ also matches before a last line break.
        return r"\z" if flavour == "java" else "$"
    if token == r"\A":
        return "^"
    if token == r"\b" and flavour != "posix":
        return r"\y" if flavour == "postgres" else token
    if token == "(?:" and not (flavour == "posix" and groups_matter):
        return "(" if flavour == "posix" else token
    if token.startswith("(?"):
        raise Untranslatable(token)
    if len(token) == 2 and token[0] in "*+?}" and flavour != "java":
        # PostgreSQL makes a whole expression lazy or greedy, which changes what is captured but not what matches.
        if groups_matter:
            raise Untranslatable(token)
        return token[0]
    if token.startswith("\\") and token.lower() in _CLASSES:
        token = f"[{'^' if token[1].isupper() else ''}{token.lower()}]"
    if token.startswith("[") and len(token) > 1:
        opening = "[^" if token.startswith("[^") else "["
        members = "".join(_CLASSES.get(member, member) for member in _MEMBER.findall(token[len(opening) : -1]))
        return opening + "".join(_member(member, flavour) for member in _MEMBER.findall(members)) + "]"
    return _character(token, flavour)


def _member(member: str, flavour: Flavour) -> str:
    if member.startswith("[:"):
        raise Untranslatable(member)
    return f"\\{member}" if member in ("[", "&") and flavour != "posix" else _character(member, flavour)


def _character(token: str, flavour: Flavour) -> str:
    if token.startswith(r"\x"):
        code = int(token[2:].strip("{}"), 16)
        if flavour == "postgres":
            # Its \x takes every hex digit that follows.
            return f"\\U{code:08x}" if code > 0xFFFF else f"\\u{code:04x}"
        if flavour == "posix":
            # It has no such escapes, and SQL text cannot hold a zero byte.
            return f"\\{chr(code)}" if chr(code) in r".^$*+?()[]{}|\-" else chr(max(code, 1))
        return token
    if flavour == "posix" and token in _CONTROLS:
        return _CONTROLS[token]
    if token.startswith("\\") and token[1:].isalnum() and token[1] not in "tnfr":
        raise Untranslatable(token)
    return token
