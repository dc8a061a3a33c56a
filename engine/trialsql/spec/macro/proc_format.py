"""PROC FORMAT's VALUE, INVALUE and PICTURE statements."""

import re
from dataclasses import dataclass
from datetime import date, time

from trialsql.data.value_format import Format, Range, disjoint, format_name, sas_number
from trialsql.errors import SpecError
from trialsql.spec.macro.escapes import plain_text
from trialsql.spec.macro.text import QUOTED, unquoted_string

_HEAD = re.compile(r"\s*(value|invalue|picture)\s+(\$?\s*[A-Za-z_]\w*)\s*(?:\(([^)]*)\))?", re.IGNORECASE)
_NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?"
_MOMENT = rf"(?:{QUOTED})(?:dt|d|t)\b"
_MISSING = r"\.[a-z_]?"
_ATOM = rf"{_MOMENT}|{QUOTED}|{_NUMBER}(?![\w.])|{_MISSING}(?!\w)|\w+"
_RANGE = re.compile(rf"\s*({_ATOM})\s*(?:(<)?\s*-\s*(<)?\s*({_ATOM}))?\s*(,|=)", re.IGNORECASE)
_LABEL = re.compile(rf"\s*({QUOTED}|{_NUMBER}(?![\w.])|{_MISSING}(?!\w)|\w+)(?![\w.])", re.IGNORECASE)
_DEFAULT_FUZZ = 1e-12


@dataclass(frozen=True)
class _Written:
    """A value or a range as it is written, with its label. A single value has no `high`."""

    source: str
    low: str
    high: str | None
    excludes_low: bool
    excludes_high: bool
    label: str

    @property
    def ends(self) -> list[str]:
        return [self.low] if self.high is None else [self.low, self.high]


def read_statement(statement: str, escape: str | None = None) -> tuple[str, Format]:
    """The name and the format that a statement defines. `escape` is the ODS escape character."""
    if not (head := _HEAD.match(statement)):
        raise SpecError("This VALUE statement has no name", "Write it as value $AESEV 'MILD' = 'Mild';")
    word, name = head[1].lower(), format_name(head[2].replace(" ", ""))
    if word == "picture":
        return name, Format(only_numbers=True, is_picture=True)
    written = _values_and_labels(name, statement[head.end() :], escape)
    options = dict(re.findall(r"([^\s=]+)\s*(?:=\s*(\S+))?", (head[3] or "").lower()))
    texts = [each.label if word == "value" else unquoted_string(each.low) for each in written]
    _refuse_options(name, options, max(map(len, texts)))
    found = Format(only_numbers=word == "value" and not name.startswith("$"), ignores_case="upcase" in options)
    try:
        _fill(found, written, is_text=name.startswith("$"), in_written_order="notsorted" in options)
    except SpecError as error:
        raise SpecError(f"In the format {name}, {error.problems[0].cause}", error.problems[0].remedy) from None
    if not found.entries:
        raise _unreadable(name, statement[head.end() :])
    return name, found


def _values_and_labels(name: str, text: str, escape: str | None) -> list[_Written]:
    written: list[_Written] = []
    pending: list[re.Match[str]] = []
    position, end = 0, len(text.rstrip())
    while position < end or pending or not written:
        if not (values := _RANGE.match(text, position)):
            raise _unreadable(name, text[position:])
        pending.append(values)
        position = values.end()
        if values[5] == "=":
            if not (quoted := _LABEL.match(text, position)):
                raise _unreadable(name, text[position:])
            position = quoted.end()
            label = "." if quoted[1].lower() == "_error_" else plain_text(unquoted_string(quoted[1]).rstrip(), escape)
            written += [_Written(m[0][:-1].strip(), m[1], m[4], bool(m[2]), bool(m[3]), label) for m in pending]
            pending = []
    return written


def _refuse_options(name: str, options: dict[str, str], longest: int) -> None:
    for option, value in options.items():
        size = float(value) if re.fullmatch(_NUMBER, value) else None
        if option == "multilabel":
            raise SpecError(f"The format {name} is multilabel, which cannot be translated", "Use groups, or a lookup.")
        if option in ("notsorted", "upcase", "just", "min"):
            continue
        if size is not None and option == "fuzz" and size <= _DEFAULT_FUZZ:
            continue
        if size is not None and option in ("default", "max") and size >= longest:
            continue
        cause = f"The format {name} has the option {option.upper()}{value and '='}{value}, which cannot be translated"
        raise SpecError(cause, "Write the ranges that it stands for." if option == "fuzz" else "Remove it.")


def _fill(found: Format, written: list[_Written], *, is_text: bool, in_written_order: bool) -> None:
    others = [each for each in written if each.source.lower() == "other"]
    if len(others) > 1:
        raise SpecError("OTHER is given twice", "Keep one.")
    found.missing_label = _missing_label(written, is_text=is_text)
    found.has_dates = any(re.fullmatch(_MOMENT, end, re.IGNORECASE) for each in written for end in each.ends)
    listed = [
        each
        for each in dict.fromkeys(written)
        if each not in others and not all(_is_missing(end, is_text=is_text) for end in each.ends)
    ]
    ranges = {each: _range(each, is_text=is_text) for each in listed}
    # A numeric informat may read both quoted text and numbers, and each has its own order.
    for kind in (str, float):
        alike = [each for each, span in ranges.items() if _kind(span, is_text=is_text) is kind]
        sources = [each.source for each in alike]
        settled = disjoint([ranges[each] for each in alike], sources, in_written_order=in_written_order)
        ranges.update(zip(alike, settled, strict=True))
    for each in written:
        if each in others:
            found.entry(each.label, "OTHER").other = True
        elif (span := ranges.pop(each, None)) and each.high is not None:
            found.entry(each.label, each.source).ranges.append(span)
        elif span:
            is_moment = re.fullmatch(_MOMENT, each.low, re.IGNORECASE)
            value = f"{span.low:.17g}" if is_moment else unquoted_string(each.low).rstrip()
            found.entry(each.label, value).values.append(value)


def _kind(span: Range, *, is_text: bool) -> type:
    kinds = {type(end) for end in (span.low, span.high) if end is not None}
    if len(kinds) > 1:
        raise SpecError(f"a range runs from {span.low} to {span.high}", "Give two numbers, or two texts.")
    if kinds:
        return kinds.pop()
    return str if is_text else float


def _range(each: _Written, *, is_text: bool) -> Range:
    if each.high is None:
        value = _value(each.low, is_text=is_text)
        return Range(value, value)
    if each.low.lower() == "high" or each.high.lower() == "low" or _is_missing(each.high, is_text=is_text):
        raise SpecError(f"the range {each.source} is empty", "Write its lower end first.")
    from_lowest = each.low.lower() == "low" or _is_missing(each.low, is_text=is_text)
    low = None if from_lowest else _value(each.low, is_text=is_text)
    high = None if each.high.lower() == "high" else _value(each.high, is_text=is_text)
    return Range(low, high, each.excludes_low and low is not None, each.excludes_high and high is not None)


def _value(atom: str, *, is_text: bool) -> str | float:
    if re.fullmatch(_MOMENT, atom, re.IGNORECASE):
        from trialsql.spec.sas_where.constants import read_constant
        from trialsql.spec.sas_where.tokens import tokenize

        moment = read_constant(tokenize(atom)[0]).constant
        assert isinstance(moment, date | time)
        return sas_number(moment)
    if not is_text and re.fullmatch(_NUMBER, atom, re.IGNORECASE):
        return float(atom)
    return unquoted_string(atom).rstrip()


def _is_missing(atom: str, *, is_text: bool) -> bool:
    text = unquoted_string(atom).strip()
    return not text or (not is_text and bool(re.fullmatch(_MISSING, atom, re.IGNORECASE) or text == "."))


def _missing_label(written: list[_Written], *, is_text: bool) -> str | None:
    """The label for missing values. Special missing values are read as plain ones, so all must have the same label."""
    covering = [each for each in written if _is_missing(each.low, is_text=is_text) and not each.excludes_low]
    if is_text and not covering:
        # For text, unlike numbers, LOW takes in the missing value.
        covering = [each for each in written if each.low.lower() == "low" and each.high and not each.excludes_low]
    special = [each for each in covering if re.fullmatch(r"\.[a-z]|\._", each.low if each.high else each.source, re.I)]
    special = [each for each in special if each.high is None or each.low != "._"]
    labels = {each.label for each in covering}
    if special and (len(labels) > 1 or special == covering):
        cause = f"the special missing value {special[0].low} has a label of its own, which cannot be translated"
        raise SpecError(cause, "Give . the same label, or read the library with special_missing.")
    if len(labels) > 1:
        raise SpecError("the missing value has two labels", "Keep one.")
    return labels.pop() if labels else None


def _unreadable(name: str, rest: str) -> SpecError:
    cause = f"The format {name} cannot be read at `{' '.join(rest.split())[:40]}`"
    return SpecError(cause, "Give values or ranges with commas between them, an equals sign, and a label in quotes.")
