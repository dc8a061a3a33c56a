"""The header of a SAS transport file, version 5 or 8."""

import re
import struct
from dataclasses import dataclass, replace
from datetime import datetime
from pathlib import Path
from typing import BinaryIO

from trialsql.formats.containers.signatures import unreadable
from trialsql.formats.dates import SAS_MONTHS

CARD = 80
# Type, length, number, name, label, the format's name, width and decimals, and the position in the row.
NAMESTR = struct.Struct(">H2xHH8s40s8sHH16xI")
WHAT = "a SAS transport file"

# The first four headers, by their card's position and their names in versions 5 and 8.
_HEADERS = {0: ("LIBRARY", "LIBV8"), 3: ("MEMBER", "MEMBV8"), 4: ("DSCRPTR", "DSCPTV8"), 7: ("NAMESTR", "NAMSTV8")}


@dataclass(frozen=True)
class XptVariable:
    """A variable as the header describes it, before its text is decoded."""

    name: bytes
    is_text: bool
    position: int
    length: int
    label: bytes
    format: str


@dataclass(frozen=True)
class Header:
    """What a transport file says of its dataset before the records.

    Only version 8 can give `row_count`, and not every program writes it.
    """

    name: bytes
    label: bytes
    created: datetime | None
    variables: list[XptVariable]
    row_count: int | None


def header_card(name: str) -> bytes:
    return f"HEADER RECORD*******{name:<8}HEADER RECORD!!!!!!!".encode()


def starts_a_dataset(card: bytes) -> bool:
    return card.startswith((header_card("MEMBER"), header_card("MEMBV8")))


def read_header(path: Path, stream: BinaryIO) -> Header:
    """The first dataset's header. The stream is left at its first record."""
    cards = [stream.read(CARD) for _ in range(8)]
    version_8 = cards[0].startswith(header_card("LIBV8"))
    for position, names in _HEADERS.items():
        if not cards[position].startswith(header_card(names[version_8])):
            raise unreadable(path, WHAT, f"its {names[version_8]} header is missing")
    size, count = cards[3][75:78], cards[7][53:58]
    if size not in (b"140", b"136") or not count.isdigit():
        raise unreadable(path, WHAT, "its header does not give the number of variables")
    used = int(size) * int(count)
    described = stream.read(used + -used % CARD)
    card = stream.read(CARD)
    label_header, long_labels = card, bytearray()
    if version_8 and card.startswith((header_card("LABELV8"), header_card("LABELV9"))):
        while (card := stream.read(CARD)) and not card.startswith(header_card("OBSV8")):
            long_labels += card
    if not card.startswith(header_card("OBSV8" if version_8 else "OBS")):
        raise unreadable(path, WHAT, "its OBS header is missing")
    variables = [_variable(path, described[at : at + int(size)], version_8) for at in range(0, used, int(size))]
    if long_labels:
        _lengthen(path, variables, bytes(long_labels), with_formats=label_header.startswith(header_card("LABELV9")))
    rows = card[48:63].strip()
    return Header(
        name=cards[5][8 : 40 if version_8 else 16].strip(b" \0"),
        label=cards[6][32:72],
        created=_stamp(cards[5][64:80]),
        variables=variables,
        row_count=int(rows) if version_8 and rows.isdigit() and int(rows) else None,
    )


def _variable(path: Path, described: bytes, version_8: bool) -> XptVariable:
    code, length, _, name, label, format_name, width, decimals, position = NAMESTR.unpack_from(described)
    long_name = described[NAMESTR.size : NAMESTR.size + 32].strip(b" \0") if version_8 else b""
    name = long_name or name.strip(b" \0")
    if code not in (1, 2) or length < 1 or (code == 1 and not 2 <= length <= 8):
        raise unreadable(path, WHAT, f"the type or length of {name.decode('latin-1')!r} is impossible")
    format = format_name.decode("latin-1").strip(" \0")
    if format or width:
        format = f"{format.rstrip('.')}{width or ''}.{decimals or ''}"
    return XptVariable(name, code == 2, position, length, label, format)


def _lengthen(path: Path, variables: list[XptVariable], entries: bytes, *, with_formats: bool) -> None:
    """Put in the labels and formats that were too long for their fields.

    An entry has a variable's number, the sizes of its texts, and then those: name, label, format and informat.
    """
    head = struct.Struct(">5H" if with_formats else ">3H")
    offset = 0
    while entries[offset : offset + head.size].strip(b" \0"):
        number, *sizes = head.unpack(entries[offset : offset + head.size].ljust(head.size))
        offset += head.size
        texts = []
        for size in sizes:
            texts.append(entries[offset : offset + size])
            offset += size
        if offset > len(entries) or not 0 < number <= len(variables):
            raise unreadable(path, WHAT, "its long labels are damaged")
        variable = variables[number - 1]
        format = texts[2].decode("latin-1").strip(" \0") if with_formats else ""
        if format and "." not in format:
            format += "."
        variables[number - 1] = replace(variable, label=texts[1] or variable.label, format=format or variable.format)


def _stamp(text: bytes) -> datetime | None:
    found = re.fullmatch(r"(\d\d)([A-Z]{3})(\d\d):(\d\d):(\d\d):(\d\d)", text.decode("latin-1").upper())
    if not found:
        return None
    day, month, year, hour, minute, second = found.groups()
    try:
        full_year = int(year) + (1900 if int(year) >= 70 else 2000)
        return datetime(full_year, SAS_MONTHS.index(month) + 1, int(day), int(hour), int(minute), int(second))
    except ValueError:
        return None
