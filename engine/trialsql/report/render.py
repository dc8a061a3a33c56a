"""Picks the renderer for a format."""

from collections.abc import Sequence
from importlib import import_module

from trialsql.errors import SpecError, did_you_mean
from trialsql.phrases import first_few
from trialsql.report.document import Document, Figure

# Each is the suffix of its files, and starts with the name of a module here that has render(documents) -> bytes.
FORMATS = ("rtf", "html", "docx", "pdf", "xlsx", "intext.docx")
_SHORT_NAMES = {"intext": "intext.docx"}


def parse_formats(formats: str | Sequence[str]) -> list[str]:
    names = formats.split(",") if isinstance(formats, str) else formats
    chosen = [name.strip().lower().lstrip(".") for name in names if name.strip()]
    chosen = [_SHORT_NAMES.get(name, name) for name in chosen]
    for name in chosen:
        if name not in FORMATS:
            raise SpecError(f"{name} is not an output format", did_you_mean(name, FORMATS))
    return list(dict.fromkeys(chosen))


def render(documents: Sequence[Document], output_format: str) -> bytes:
    """One file. Several documents are joined in it, after a contents page, each with its own page numbers."""
    module = output_format.partition(".")[0]
    content: bytes = import_module(f"trialsql.report.{module}").render(documents)
    return content


def font_warnings(document: Document) -> list[str]:
    """One warning, if the document's plots have characters that no installed font can draw."""
    plots = [block.plot for block in document.blocks if isinstance(block, Figure)]
    missing = sorted({character for plot in plots for character in plot.missing_characters()})
    if not missing:
        return []
    return [
        f"No installed font has {first_few(missing, 8)}, so the plots of {document.id} show boxes in their place. "
        "Install one that has, such as Noto Sans CJK for Chinese, Japanese and Korean."
    ]
