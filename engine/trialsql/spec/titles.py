"""A study's sheet of titles and footnotes, with a row for each output's id."""

import re
from dataclasses import dataclass, replace
from functools import lru_cache
from pathlib import Path
from typing import Any

from trialsql.data.libraries import portable_path
from trialsql.errors import SpecError, did_you_mean
from trialsql.files import file_stem
from trialsql.log import Log
from trialsql.spec.macro.escapes import marked_up
from trialsql.spec.raw import RawSpec, fold_key
from trialsql.spec.study import Study

_HEADINGS = {"id": ["output id", "table id"], "file": ["file name", "output file"]}
_LINE_HEADING = re.compile(r"(title|footnote)s?(\d*)")
# Reports of these kinds have titles of their own.
_SELF_TITLED = ("check", "guide")


@dataclass(frozen=True)
class TitlesRow:
    """One output's row in the sheet of titles."""

    id: str
    place: str
    file: str
    titles: list[str]
    footnotes: list[str]


def titles_file(study: Study) -> Path | None:
    return study.folder / portable_path(study.settings.titles) if study.settings.titles else None


def with_titles(raw: RawSpec, study: Study, log: Log) -> RawSpec:
    """The spec with its row of the sheet, whose titles and file name replace its own and whose footnotes come first."""
    path = titles_file(study)
    if path is None or not raw.get("id"):
        return raw
    rows = _rows(path, study)
    row = rows.get(_folded(str(raw.get("id"))))
    if row is None:
        if not raw.get("title") and fold_key(raw.get("kind")) not in _SELF_TITLED:
            hint = did_you_mean(str(raw.get("id")), (other.id for other in rows.values()))
            log.warning(f"It has no title, and {path.name} has no row for its id. {hint}")
        return raw
    row = _with_escapes_translated(row, path)
    merged: dict[str, Any] = {}
    for key, value in (("title", row.titles), ("file", row.file)):
        if value:
            merged[key] = value
            if raw.get(key):
                log.note(f"The spec's {key} is replaced by that of {path.name}, {row.place}.")
    if row.footnotes:
        own = raw.get("footnotes") or []
        lines = own if isinstance(own, list | tuple) else [own]
        merged["footnotes"] = [*row.footnotes, *(line for line in lines if line not in row.footnotes)]
    kept = {key: value for key, value in raw.values.items() if fold_key(key) not in merged}
    return replace(raw, values=kept | merged)


def _with_escapes_translated(row: TitlesRow, path: Path) -> TitlesRow:
    try:
        return replace(row, titles=list(map(marked_up, row.titles)), footnotes=list(map(marked_up, row.footnotes)))
    except SpecError as error:
        raise SpecError(problem.at(path, row.place) for problem in error.problems) from None


def _folded(identifier: str) -> str:
    return file_stem(" ".join(identifier.split())).casefold()


@lru_cache(maxsize=8)
def _rows(path: Path, study: Study) -> dict[str, TitlesRow]:
    """The rows by folded id. The sheet is read once for each reading of study.yaml."""
    from trialsql.formats.containers.sheets import fold_heading, read_sheets

    if not path.is_file():
        raise SpecError(f"There is no sheet of titles {path}", "Correct the path under titles.", file=study.file)
    rows: dict[str, TitlesRow] = {}
    for sheet in read_sheets(path):
        if sheet.book_has_errors:
            cause = "A cell contains an error such as #REF!, which could hide a title or a footnote"
            raise SpecError(cause, "Correct or clear it.", file=path)
        if not (table := sheet.table(_HEADINGS, required=["id"])):
            continue
        header = dict(sheet.rows)[table.header_number]
        lines = sorted(
            (int(found[2] or 0), position, found[1])
            for position, heading in enumerate(header)
            if (found := _LINE_HEADING.fullmatch(fold_heading(heading)))
        )
        if not lines and "file" not in table.columns:
            continue
        cells = dict(sheet.rows)
        for row in table.rows:
            place = sheet.place(row.number)
            texts: dict[str, list[str]] = {"title": [], "footnote": []}
            for _, position, part in lines:
                cell = "".join(cells[row.number][position : position + 1])
                texts[part] += [line.strip() for line in cell.splitlines() if line.strip()]
            if not row["id"]:
                if any(texts.values()):
                    remedy = "Give it one, or move its text to the row of its output."
                    raise SpecError("This row has no id", remedy, file=path, place=place)
            elif earlier := rows.get(_folded(row["id"])):
                raise SpecError(f"{row['id']} also has {earlier.place}", "Keep one row.", file=path, place=place)
            else:
                rows[_folded(row["id"])] = TitlesRow(row["id"], place, row["file"], texts["title"], texts["footnote"])
    if not rows:
        remedy = "It needs the headings id, title1, title2, footnote1 and so on, and a row for each output."
        raise SpecError("It contains no titles", remedy, file=path)
    return rows
