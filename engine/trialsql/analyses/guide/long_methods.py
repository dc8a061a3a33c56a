"""Moves long methods and comments from define.xml to the guide's appendix."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from trialsql.analyses.guide.submission import Rows
from trialsql.formats.define.pointers import Pointer, with_pointers
from trialsql.formats.define.reader import Define
from trialsql.report.anchors import UniqueNames


@dataclass(frozen=True)
class LongText:
    """A method or comment that is too long for define.xml.

    `anchor` comes from the OID alone, so that a link still works after the next data cut.
    """

    kind: str
    oid: str
    name: str
    text: str
    anchor: str


def long_texts(rows: Rows) -> list[LongText]:
    names = UniqueNames(longest=100)
    return [
        LongText(row["kind"], row["oid"], row["name"], row["text"], names.unique(_plain(f"{row['kind']}.{row['oid']}")))
        for row in rows
    ]


def shortened_define(define: Define, texts: Sequence[LongText], pdf: str, title: str, longest: int) -> bytes:
    pointers = [
        Pointer(text.kind, text.oid, f"See {text.oid} in the appendix of the {title}.", text.anchor) for text in texts
    ]
    return with_pointers(define, pointers, pdf, title, longest)


def _plain(name: str) -> str:
    return re.sub(r"[^A-Za-z0-9._-]", "_", name)
