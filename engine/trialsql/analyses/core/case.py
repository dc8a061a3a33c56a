"""Sentence and title case for medical terms, which datasets often hold in capitals."""

import re
from collections.abc import Sequence

from trialsql.spec.style import Case

_WORD = re.compile(r"[^\W_]+(?:['\N{RIGHT SINGLE QUOTATION MARK}][^\W_]+)*")
_POSSESSIVE = re.compile(r".+['\N{RIGHT SINGLE QUOTATION MARK}]s")
_ROMAN_NUMERAL = re.compile("x?(ix|iv|v?i{0,3})")
# 1st and 20mg, unlike B12 and 5HT3.
_QUANTITY = re.compile(r"\d+[a-z]*")
_NO_VOWEL = re.compile("[b-df-hj-np-tv-xz]+")
_MINOR_WORDS = _WORD.findall("an and as at by for from in incl excl into of on or per the to vs with without mg ml kg")
# Abbreviations and names that no rule here would spell rightly.
_SPELLINGS = """
    ACE ACTH ADHD AE AIDS ALT AST AV BMI COPD COVID CoV DNA ECG ECOG EEG HbA1c HIV HLA IgA IgE IgG IgM INR MRI NA NE NEC
    NOS NSAID NYHA pH QTc QTcB QTcF RNA SAE SARS TEAE ULN USA UTI
    Addison Alzheimer Barr Barre Barré Crohn Cushing Epstein Guillain Hodgkin Johnson Parkinson Raynaud Stevens
    Willebrand Wolff
"""
# Races, which are written with capitals.
_PHRASES = (
    *("African American", "American Indian", "Alaska Native", "Native Hawaiian", "Pacific Islander"),
    *("Asian", "Hispanic", "Latino"),
)
_KNOWN = {word.lower(): word for word in _SPELLINGS.split()}


def recased(text: str, case: Case, exceptions: Sequence[str] = ()) -> str:
    """The text in that case. Each of `exceptions`, a word or a phrase, is spelled as it is given."""
    if case == "data":
        return text
    if case == "upper":
        return _with_spellings(text.upper(), exceptions)
    return _with_spellings(_word_by_word(text, case), [*_PHRASES, *exceptions])


def _with_spellings(text: str, exceptions: Sequence[str]) -> str:
    for phrase in exceptions:
        for found in re.finditer(rf"(?<!\w){re.escape(phrase)}(?!\w)", text, re.IGNORECASE):
            is_plain_start = not found.start() and phrase.islower()
            spelled = phrase[:1].upper() + phrase[1:] if is_plain_start else phrase
            text = text[: found.start()] + spelled + text[found.end() :]
    return text


def _word_by_word(text: str, case: Case) -> str:
    is_all_capitals = text == text.upper()
    before: list[str] = []

    def spell(found: re.Match[str]) -> str:
        word, lower = found[0], found[0].lower()
        is_first = not before
        is_minor = lower in _MINOR_WORDS or (lower == "a" and not is_first and before[-1] in _MINOR_WORDS)
        before.append(lower)
        if is_minor:
            return lower.capitalize() if is_first else lower
        # In mixed case, the data already tells which words are abbreviations.
        if not is_all_capitals and word[1:] != lower[1:]:
            return word
        return _fixed_spelling(lower) or (lower.capitalize() if is_first or case == "title" else lower)

    return _WORD.sub(spell, text)


def _fixed_spelling(word: str) -> str | None:
    """That of a word, in lower case, whose capitals do not depend on where it stands."""
    if word in _KNOWN:
        return _KNOWN[word]
    if _POSSESSIVE.fullmatch(word):
        return word.capitalize()
    if _QUANTITY.fullmatch(word):
        return word
    is_code = len(word) == 1 or any(map(str.isdigit, word))
    return word.upper() if is_code or _NO_VOWEL.fullmatch(word) or _ROMAN_NUMERAL.fullmatch(word) else None
