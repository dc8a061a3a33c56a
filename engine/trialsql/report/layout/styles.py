"""The paper and the paragraph styles of a document."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

from trialsql.report.characters import printable
from trialsql.report.document import Document
from trialsql.report.layout.fonts import Font

Align = Literal["left", "center", "right"]

MAX_HEADING_LEVEL = 6
_PAPERS = {"letter": (612.0, 792.0), "a4": (595.3, 841.9), "legal": (612.0, 1008.0)}

DISPLAY_FONT_SIZE = 9


@dataclass(frozen=True)
class Paper:
    """A page's size and margin, in points."""

    width: float
    height: float
    margin: float

    @property
    def text_width(self) -> float:
        return self.width - 2 * self.margin

    @property
    def text_height(self) -> float:
        return self.height - 2 * self.margin


@dataclass(frozen=True)
class ParagraphStyle:
    """A paragraph's font and spacing.

    `name` is Word's own, where it has one. `hanging` is the room for a label, left of `indent`.

    Lines of an `exact` style are as tall as planned in any font. Others grow with what an author pastes in.
    """

    name: str
    font_name: str
    size: float
    bold: bool = False
    align: Align = "left"
    before: float = 0
    after: float = 0
    indent: float = 0
    hanging: float = 0
    keep_with_next: bool = False
    highlighted: bool = False
    level: int = 0
    exact: bool = True

    @cached_property
    def leading(self) -> float:
        return round(self.size * 1.2 * 2) / 2

    @cached_property
    def font(self) -> Font:
        return Font(self.font_name, self.size, self.bold)

    @cached_property
    def bold_font(self) -> Font:
        return Font(self.font_name, self.size, bold=True)


def paper_of(document: Document) -> Paper:
    short, long = _PAPERS[document.page.size]
    orientation = document.page.orientation or ("portrait" if document.layout == "prose" else "landscape")
    width, height = (short, long) if orientation == "portrait" else (long, short)
    return Paper(width, height, document.page.margin * 72)


def styles_of(document: Document) -> dict[str, ParagraphStyle]:
    prose = document.layout == "prose"
    # RTF and DOCX state sizes in half points.
    size = round((document.page.font_size or (11 if prose else DISPLAY_FONT_SIZE)) * 2) / 2
    small = max(size - 2, min(size, 8)) if prose else size
    gap = round(size * 0.55)
    base = ParagraphStyle(
        "Normal", " ".join(printable(document.page.font or "").split()) or "Times New Roman", size, exact=not prose
    )
    body = replace(base, name="Body Text", before=gap, after=gap if prose else 0)
    item = replace(body, before=gap / 2, after=body.after / 2, indent=size * 3, hanging=size * 2)
    caption = replace(body, name="caption", bold=True, keep_with_next=True, before=2 * gap, after=gap / 2)
    styles = {
        "plain": base,
        "body": body,
        "strong": replace(body, name="Strong Text", bold=True, before=2 * gap, keep_with_next=True),
        "lead_in": replace(body, name="Lead In", keep_with_next=True),
        "note": replace(body, name="Note", size=small),
        "code": replace(body, name="Code", font_name="Courier New", size=small),
        "todo": replace(body, name="To Do", bold=True, highlighted=True),
        "bullet": replace(item, name="List Bullet"),
        "number": replace(item, name="List Number"),
        "caption": replace(caption, size=(size + small) // 2) if prose else caption,
        "cell": replace(base, name="Table Text", size=small),
        "header": replace(base, name="header", size=small),
        "footer": replace(base, name="footer", size=small),
        "footnote": replace(base, name="Table Footnote", size=max(size - 1, min(size, 8))),
        "title": replace(base, name="Table Title", bold=True, align="center", size=size + 1),
        "cover": replace(base, name="Title", bold=True, align="center", size=size * 2, after=size * 2),
        "subtitle": replace(base, name="Subtitle", align="center", size=size + 4, after=size),
        "contents": replace(base, name="TOC Heading", bold=True, size=size + 3, after=gap),
    }
    for level in range(1, MAX_HEADING_LEVEL + 1):
        larger = {1: 3, 2: 1}.get(level, 0)
        styles[f"heading{level}"] = replace(
            caption, name=f"heading {level}", level=level, size=size + larger, before=2 * gap + larger, after=gap
        )
        styles[f"contents{level}"] = replace(
            base, name=f"toc {level}", bold=level == 1, before=gap if level == 1 else 2, indent=(level - 1) * size * 1.5
        )
    return styles
