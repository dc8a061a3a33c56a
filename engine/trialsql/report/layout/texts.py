"""Headings, paragraphs, lists and the lines of margins as Texts, the same in every layout."""

from dataclasses import replace

from trialsql.report.anchors import UniqueNames, heading_anchor, heading_text
from trialsql.report.characters import printable, raised
from trialsql.report.document import Bullets, Heading, Paragraph
from trialsql.report.layout.elements import Text
from trialsql.report.layout.styles import MAX_HEADING_LEVEL, Align, ParagraphStyle
from trialsql.report.margins import MarginLine


def texts(block: Heading | Paragraph | Bullets, styles: dict[str, ParagraphStyle], anchors: UniqueNames) -> list[Text]:
    if isinstance(block, Heading):
        style = styles[f"heading{min(max(block.level, 1), MAX_HEADING_LEVEL)}"]
        return [Text(heading_text(block), style, anchor=heading_anchor(block, anchors))]
    if isinstance(block, Paragraph):
        introduces = block.style == "body" and block.text.endswith(":")
        return [Text(printable(block.text), styles["lead_in" if introduces else block.style])]
    style = styles["number" if block.numbered else "bullet"]
    return [Text(printable(item), style, label=label) for label, item in block.labelled()]


def marked(text: str, style: ParagraphStyle) -> Text:
    return Text(printable(text), style, marked=True)


def margin_texts(line: MarginLine, style: ParagraphStyle, *, apart: bool) -> list[Text]:
    """A line of a header or footer. Parts that are set `apart` take a line each, starting with the right."""
    if not apart:
        return [Text(line.left, style, marked=True, center=raised(line.center), right=raised(line.right))]
    parts: dict[Align, str] = {"right": line.right, "center": line.center, "left": line.left}
    return [marked(text, replace(style, align=align)) for align, text in parts.items() if text]


def is_crowded(line: MarginLine, style: ParagraphStyle, width: float) -> bool:
    """Whether a line's parts would run into each other."""
    left, center, right = map(style.font.room_for, line)
    between = style.font.room_for("    ")
    if line.center:
        return max(left, right) + between + center / 2 > width / 2
    return bool(line.right) and left + between + right > width
