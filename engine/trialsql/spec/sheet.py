"""The spreadsheet front end: one row for each table, under the macro's parameters or our keys."""

import re
from pathlib import Path
from typing import Any

from trialsql.errors import Problem, SpecError
from trialsql.formats.containers.sheets import SheetRow, SheetTable, fold_heading, read_sheets
from trialsql.spec.macro.parameters import KEYS
from trialsql.spec.raw import KeyPath, RawSpec, SpecFile, fold_key
from trialsql.spec.written import OCCURRENCE_KEYS, default_libraries, key_of, read_setting

MAX_SPECS = 5_000

_HEADINGS = {key: [name for name in KEYS if KEYS[name] == key] for key in OCCURRENCE_KEYS}
_REMARKS = re.compile(r"#.*|(comment|note|remark)s?", re.IGNORECASE | re.DOTALL)
_NUMBERED_LINE = re.compile(r"(title|footnote)s?\d+")
_ONE_VALUE_A_LINE = ("title", "footnotes", "levels", "arms", "subgroup", "treatment")


def read_specs(path: Path) -> SpecFile:
    found = SpecFile([])
    study = default_libraries(path)
    sheets = read_sheets(path)
    if {"reportingevent", "analyses"} <= {sheet.name.lower() for sheet in sheets}:
        cause = "It is the Excel form of an ARS reporting event, which trialsql does not read"
        raise SpecError(cause, "Give the event's JSON or YAML form.", file=path)
    for sheet in sheets:
        if sheet.book_has_errors:
            cause = "A cell holds an error such as #REF! or #N/A, which could hide a filter or a threshold"
            raise SpecError(cause, "Correct or clear it. Excel's Go To Special finds such cells.", file=path)
        if table := sheet.table(_HEADINGS, required=["id", "data"]):
            if len(table.rows) > MAX_SPECS:
                raise SpecError(f"It has over {MAX_SPECS:,} rows", "Check the file, or split it.", file=path)
            keys = _keys(table)
            found.specs += [_spec(table, row, keys, study) for row in table.rows if any(row[c] for c in keys)]
        elif sheet.rows:
            found.skipped.append(f"{path.name}, sheet {sheet.name}: no row has the headings id and data.")
    if not found.specs:
        remedy = (
            "It needs a row of headings, with id (or TableID) and data (or Indata), and under it a row for each table."
        )
        raise SpecError("It holds no specs", remedy, file=path)
    return found


def _keys(table: SheetTable) -> dict[str, tuple[str, ...]]:
    """The key of each column that is not for remarks. The heading compare.control is a key within a key."""
    sheet = table.sheet
    header = dict(sheet.rows)[table.header_number]
    headings = [key_of(fold_heading(cell)) for cell in header if cell and not _REMARKS.fullmatch(cell)]
    if twice := [heading for heading in headings if headings.count(heading) > 1]:
        place = sheet.place(table.header_number)
        raise SpecError(f"Two columns give {twice[0]}", "Keep one.", file=sheet.path, place=place)
    for number, cells in sheet.rows:
        unheaded = [cell for at, cell in enumerate(cells) if cell and not any(header[at : at + 1])]
        if number > table.header_number and unheaded:
            cause, remedy = f"The column that holds `{unheaded[0][:40]}` has no heading", "Give it a key, or comments."
            raise SpecError(cause, remedy, file=sheet.path, place=sheet.place(number))
    keys: dict[str, tuple[str, ...]] = {}
    for column in table.columns:
        if numbered := _NUMBERED_LINE.fullmatch(fold_heading(column)):
            keys[column] = (key_of(numbered[1]),)
        elif not _REMARKS.fullmatch(column):
            outer, *inner = column.split(".", 1)
            keys[column] = (key_of(outer), *map(fold_key, inner))
    return keys


def _spec(table: SheetTable, row: SheetRow, keys: dict[str, tuple[str, ...]], study: dict[str, Any]) -> RawSpec:
    places: dict[KeyPath, int | str] = {(): table.sheet.place(row.number)}
    raw = RawSpec({"kind": "occurrence"}, table.sheet.path, places, dict(study))
    for column, (key, *inner) in keys.items():
        if not row[column]:
            continue
        try:
            value = _value(inner[0] if inner else key, row[column])
        except SpecError as error:
            raw.problems += map(raw.locate, error.problems)
            continue
        earlier = raw.values.get(key)
        if key == "debug":
            raw.debug = str(value).upper() in ("Y", "YES", "TRUE", "1")
        elif inner and isinstance(earlier, dict | None):
            raw.values[key] = (earlier or {}) | {inner[0]: value}
        elif isinstance(earlier, list) and not inner:
            earlier += value if isinstance(value, list) else [value]
        elif earlier is None or key == "kind":
            raw.values[key] = value
        else:
            raw.problems.append(raw.locate(Problem(f"{key} is given both whole and in parts", "Keep one form.")))
    return raw


def _value(key: str, text: str) -> Any:
    if key not in ("title", "footnotes"):
        # Pasted from Word, a no-break space looks like the blank in the data but would never match it.
        text = text.replace("\xa0", " ")
    if key in _ONE_VALUE_A_LINE and "\n" in text:
        values: list[Any] = []
        for line in text.splitlines():
            if setting := read_setting(key, line.strip().removesuffix("#")):
                values += setting if isinstance(setting, list) else [setting]
        return values
    return read_setting(key, text)
