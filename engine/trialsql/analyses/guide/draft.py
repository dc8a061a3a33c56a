"""Builds the guide's blocks: numbers the headings, sets prose, and keeps the list of what the author must still do."""

import re
from collections.abc import Iterable, Mapping, Sequence
from itertools import groupby

from trialsql.analyses.guide.model import AuthoredText
from trialsql.report.document import Block, Bullets, Column, Heading, Paragraph, ReportTable, Row

_MAX_ROWS_OF_SUBJECTS = 60


class Draft:
    """The guide as it is being written: its blocks so far, and the items left for the author."""

    def __init__(self, text: AuthoredText) -> None:
        self.blocks: list[Block] = []
        self.todo: list[dict[str, str]] = []
        self._text = text
        self._numbers: list[int] = []
        self._chapters = 0
        self._appendices = 0
        self._section = ""

    def heading(self, text: str, level: int, anchor: str = "") -> None:
        if level == 1:
            self._chapters += 1
            self._numbers = [self._chapters]
        else:
            self._numbers = [*self._numbers, 0][:level]
            self._numbers[-1] += 1
        self._section = ".".join(map(str, self._numbers))
        self.blocks.append(Heading(text, level, self._section + "." * (level == 1), anchor))

    def appendix(self, text: str) -> None:
        self._appendices += 1
        tens, units = divmod(self._appendices, 10)
        self._section = "Appendix " + "X" * tens + ["", "I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX"][units]
        self.blocks.append(Heading(text, 1, f"{self._section}:", new_page=True))

    def say(self, *sentences: str) -> None:
        if any(sentences):
            self.blocks.append(Paragraph(" ".join(filter(None, sentences))))

    def lead_in(self, text: str) -> None:
        """A question or a title, which stays with what follows it."""
        self.blocks.append(Paragraph(text, "strong"))

    def note(self, text: str) -> None:
        self.blocks.append(Paragraph(text, "note"))

    def bullets(self, items: Sequence[str], *, numbered: bool = False) -> None:
        self.blocks.append(Bullets(items, numbered))

    def prose(self, text: str) -> None:
        for part in re.split(r"\n\s*\n", text.strip()):
            pieces = [" ".join(piece.split()) for piece in re.split(r"\n(?=\s*- )", part) if piece.strip()]
            for is_list, run in groupby(pieces, key=lambda piece: piece.startswith("- ")):
                if is_list:
                    self.bullets([item[2:] for item in run])
                else:
                    self.say(*run)

    def authors(self, key: str, otherwise: str = "") -> None:
        """The prose at `text.<key>`. Without it, `otherwise` is what the author is asked to write."""
        if text := getattr(self._text, key).strip():
            self.prose(text)
        elif otherwise:
            self.ask(otherwise, f"text.{key}")

    def ask(self, request: str, key: str) -> None:
        self.list_todo(request, key)
        self.blocks.append(Paragraph(f"[AUTHOR: {request} ({key})]", "todo"))

    def list_todo(self, request: str, key: str) -> None:
        self.todo.append({"section": self._section, "key": key, "item": request})

    def table(self, widths: Mapping[str, float], rows: Iterable[Sequence[object] | Row], centred: int = 0) -> None:
        """Add a table with columns of these widths.

        Numbers are right-aligned, and the last `centred` columns centred.
        """
        given = list(rows)
        columns = []
        for position, (label, width) in enumerate(widths.items()):
            numeric = any(not isinstance(row, Row) and isinstance(row[position], int) for row in given)
            if position >= len(widths) - centred:
                columns.append(Column(label, "center", width=width))
            else:
                columns.append(Column(label, "right" if numeric else "left", width=width))
        self.blocks.append(ReportTable(columns, [row if isinstance(row, Row) else Row(cells(*row)) for row in given]))

    def subject_table(self, widths: Mapping[str, float], rows: Sequence[Sequence[object]]) -> None:
        """A table that may be too long for a guide."""
        self.table(widths, rows[:_MAX_ROWS_OF_SUBJECTS])
        if len(rows) > _MAX_ROWS_OF_SUBJECTS:
            self.note(f"The first {_MAX_ROWS_OF_SUBJECTS} of {len(rows):,} are shown.")


def cells(*values: object) -> list[str]:
    """Values as the texts of a row's cells. True is an X in a grid."""
    return list(map(_cell, values))


def _cell(value: object) -> str:
    if value is None or isinstance(value, bool):
        return "X" if value else ""
    return f"{value:,}" if isinstance(value, int) else str(value)
