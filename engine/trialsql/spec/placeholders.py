"""Text with fields in braces, such as `{n} ({pct}%)`. The superscript `^{a}` is no field."""

import re
from collections.abc import Collection, Mapping

from trialsql.errors import did_you_mean

_FIELD = re.compile(r"(?<!\^)\{(\w*)\}")


def placeholders(template: str) -> list[str]:
    return _FIELD.findall(template)


def check_placeholders(template: str, known: Collection[str]) -> str:
    """The template, for a spec model's validator."""
    for name in placeholders(template):
        if name not in known:
            raise ValueError(f"{{{name}}} is not a known field. {did_you_mean(name, known)}")
    return template


def check_braces(template: str) -> str:
    """The template, unless it has a brace that is part of no field and would print as it stands."""
    if re.search(r"[{}]", re.sub(r"\^\{[^{}]*\}|\{\w*\}", "", template)):
        raise ValueError(f"{template} has a brace that is part of no field. A field is a name alone, as in {{n}}.")
    return template


def filled(template: str, values: Mapping[str, object]) -> str:
    return _FIELD.sub(lambda field: str(values[field[1]]), template)
