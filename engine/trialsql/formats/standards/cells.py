"""What the cells of a standard's export mean."""

import re

from trialsql.formats.metadata import Row

TYPES = {
    **dict.fromkeys(("char", "character", "text", "string", "c"), "Char"),
    **dict.fromkeys(("num", "numeric", "number", "integer", "float", "n"), "Num"),
}
CORES = {
    spelling.lower(): core
    for core, word in {"Req": "Required", "Exp": "Expected", "Perm": "Permissible", "Cond": "Conditional"}.items()
    for spelling in (core, word)
} | {"req (at least one)": "Cond"}

_ROLE = re.compile(r"identifier|topic|timing|rule|(grouping|result|synonym|record|variable) qualifier", re.IGNORECASE)
_FORMAT = re.compile(r"ISO ?\d+[^()]*|MedDRA|LOINC|WHO ?Drug|number-number", re.IGNORECASE)


def one_line(text: str | None) -> str | None:
    return " ".join((text or "").replace("\\n", " ").split()) or None


def role_name(written: str | None) -> str | None:
    """The role alone: the model's `Variable Qualifier of --DOSE` is a Variable Qualifier."""
    role = _ROLE.match(one_line(written) or "")
    return role[0].title() if role else None


def controlled_terms(record: dict[str, str], variable: str) -> Row:
    """Codelists, a format and a list of values. Workbooks hold all three in one cell, and CSV files in three."""
    cell = one_line(record.get("terms")) or ""
    format_ = _FORMAT.search(f"{cell} {record.get('described', '')}")
    rest = _FORMAT.sub("", cell).strip("* ")
    named = record.get("codelist_codes") or record.get("codelist_names", "")
    codelists = re.findall(r"\w+", named) or re.findall(r"\(\s*(\w[\w-]*)\s*\)", rest)
    values = record.get("value_list")
    if variable.upper() == "DOMAIN":
        # The domain's own code is its only value, whichever codelist the export names.
        codelists, values = [], None
    elif not codelists and re.fullmatch(r"[A-Z]\w+( [A-Z]\w+)*", rest):
        codelists = rest.split()
    elif not codelists and rest:
        values = "; ".join(dict.fromkeys(re.split(r"\s*(?:[,;]|\bor\b)\s*", rest.removesuffix(".0"))))
    return {
        "codelists": " ".join(codelists).upper() or None,
        "format": format_ and _format_name(format_[0].strip(), variable),
        "value_list": values,
    }


def _format_name(written: str, variable: str) -> str:
    if "8601" not in written:
        return written
    return "ISO 8601" if variable.upper().endswith("DTC") else "ISO 8601 duration"
