"""ODS escapes such as ^{super a}, as characters or as the markup of titles and footnotes."""

import re
import unicodedata
from contextlib import suppress

from trialsql.errors import SpecError

PAGE_NUMBER = re.compile(r"\{\s*(thispage|lastpage|pageof)\s*\}", re.IGNORECASE)

_FUNCTIONS = "super|sub|unicode|newline|nbspace|style|dagger|sigma|raw|thispage|lastpage|pageof|leaders|dest|date"
_SYMBOLS = {"dagger": "†", "sigma": "σ"}
_SHIFTED = {
    "super": dict(zip("0123456789+-=()abcdefghijklmnop*†‡ ", "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁼⁽⁾ᵃᵇᶜᵈᵉᶠᵍʰⁱʲᵏˡᵐⁿᵒᵖ*†‡ ", strict=True)),
    "sub": dict(zip("0123456789+-=()aehiklmnopstx ", "₀₁₂₃₄₅₆₇₈₉₊₋₌₍₎ₐₑₕᵢₖₗₘₙₒₚₛₜₓ ", strict=True)),
}
# These stand for the braces of a superscript until the escapes round it are read.
_OPEN, _CLOSE = "\ufdd0", "\ufdd1"


def marked_up(text: str, escape: str | None = None) -> str:
    """A title or footnote, where ^{a} is a superscript. `escape` is the character that ODS ESCAPECHAR gave."""
    return _translated(text, escape).replace(_OPEN, "^{").replace(_CLOSE, "}")


def plain_text(text: str, escape: str | None = None) -> str:
    """A label, which has no markup."""
    return re.sub(f"{_OPEN}(.*?){_CLOSE}", lambda raised: _shifted("super", raised[1]), _translated(text, escape))


def _translated(text: str, escape: str | None) -> str:
    declared = r"\(\*ESC\*\)" + (f"|{re.escape(escape)}" if escape else "")
    call = rf"(?:{declared}|\^)\{{\s*({_FUNCTIONS})\b"
    text = re.sub(rf"(?:{declared}|\^)S=\{{[^{{}}]*\}}", "", text)
    text = re.sub(rf"(?:{declared})(\d?)n", lambda found: "\n" * int(found[1] or 1), text)
    text = re.sub(rf"(?:{declared})_", "\xa0", text)
    count = 1
    while count:
        text, count = re.subn(rf"{call}([^{{}}]*)\}}", _result, text, flags=re.IGNORECASE)
    unknown = rf"(?:{declared})(?:\{{\s*\w+\s|R\s*['\"/]|-\d*n|[mwz]\b)"
    if left := re.search(f"{call}|{unknown}", text, re.IGNORECASE):
        raise _refused(text[left.start() :])
    if escape not in (None, "^") and (left := re.search(rf"(?:{declared})\{{", text)):
        raise _refused(text[left.start() :])
    return text


def _result(call: re.Match[str]) -> str:
    name, argument = call[1].lower(), call[2].strip()
    if name == "super" and argument:
        return f"{_OPEN}{argument}{_CLOSE}"
    if name == "sub":
        return _shifted(name, argument)
    if name in ("newline", "nbspace") and re.fullmatch(r"[0-9]{0,2}", argument):
        return ("\n" if name == "newline" else "\xa0") * int(argument or 1)
    if name == "style" and (styled := re.fullmatch(r"\w*\s*\[[^\]]*\](.*)", call[2].lstrip(), re.DOTALL)):
        return styled[1]
    if name == "unicode" and (character := _character(argument)):
        return character
    if name in _SYMBOLS:
        return _SYMBOLS[name]
    raise _refused(call[0])


def _character(name: str) -> str | None:
    """By its number, or a Greek letter by its name, which ends in _U for the capital."""
    if number := re.fullmatch(r"['\"]?([0-9a-f]{4})(?:['\"]x?)?", name, re.IGNORECASE):
        character = chr(int(number[1], 16))
        return None if unicodedata.category(character) in ("Cs", "Cn") else character
    letter = name.upper().removesuffix("_U").replace("LAMBDA", "LAMDA")
    with suppress(KeyError):
        return unicodedata.lookup(f"GREEK {'CAPITAL' if name.upper().endswith('_U') else 'SMALL'} LETTER {letter}")
    return _SYMBOLS.get(name.lower())


def _shifted(name: str, text: str) -> str:
    if not set(text) <= set(_SHIFTED[name]):
        raise _refused(f"^{{{name} {text}}}")
    return "".join(_SHIFTED[name][character] for character in text)


def _refused(text: str) -> SpecError:
    return SpecError(f"The ODS escape `{text[:40]}` cannot be translated", "Type the text itself, or remove it.")
