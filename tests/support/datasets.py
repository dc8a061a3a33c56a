"""Reading a whole dataset, and transport files built byte by byte without trialsql's writer."""

import struct

from trialsql.formats.datasets.dataset import ReadOptions
from trialsql.formats.datasets.registry import open_dataset


def read(path, **options):
    """A file's values, by variable."""
    return open_dataset(path, ReadOptions(**options)).batches().read_all().to_pydict()


def transport_file(variables, rows, *, label=b"", padding=b" "):
    """`variables` are (name, is_text, length, label, format name); `rows` are the records' bytes."""

    def cards(content):
        return content + b" " * (-len(content) % 80)

    def header(name, digits=b"0" * 30):
        return cards(b"HEADER RECORD*******" + name.ljust(8) + b"HEADER RECORD!!!!!!!" + digits)

    stamp = b"9.4     X64_10PR" + b" " * 24 + b"15OCT12:22:56:22"
    records, described, position = b"".join(rows), b"", 0
    for number, (name, is_text, length, variable_label, format) in enumerate(variables, 1):
        described += struct.pack(">4h", 1 + is_text, 0, length, number) + name.ljust(8) + variable_label.ljust(40)
        described += format.ljust(8) + bytes(8) + b" " * 8 + bytes(4) + struct.pack(">i", position) + bytes(52)
        position += length
    return b"".join(
        [
            header(b"LIBRARY"),
            b"SAS     SAS     SASLIB  " + stamp,
            cards(stamp[-16:]),
            header(b"MEMBER", b"000000000000000001600000000140"),
            header(b"DSCRPTR"),
            b"SAS     TEST    SASDATA " + stamp,
            cards(stamp[-16:] + b" " * 16 + label),
            header(b"NAMESTR", b"000000%04d" % len(variables) + b"0" * 20),
            cards(described),
            header(b"OBS"),
            records + padding * (-len(records) % 80),
        ]
    )


def version_8(content, names, *, records=None, labels=b"", labels_header=b"LABELV8"):
    """That transport file as version 8, with long `names`, and optionally a count of records and long labels."""
    content = bytearray(content)
    for number, name in enumerate(names):
        # A long name stands 88 bytes into its variable's description.
        content[728 + 140 * number : 760 + 140 * number] = name.ljust(32)
    start = content.index(b"HEADER RECORD*******OBS ")
    if records:
        content[start + 48 : start + 80] = (b"%15d" % records).ljust(32)
    if labels:
        card = b"HEADER RECORD*******" + labels_header + b" HEADER RECORD!!!!!!!1"
        content[start:start] = card.ljust(80) + labels + b" " * (-len(labels) % 80)
    for old, new in zip(
        (b"*LIBRARY ", b"*MEMBER  ", b"*DSCRPTR ", b"*NAMESTR ", b"*OBS     "),
        (b"*LIBV8   ", b"*MEMBV8  ", b"*DSCPTV8 ", b"*NAMSTV8 ", b"*OBSV8   "),
        strict=True,
    ):
        content = content.replace(old, new)
    return bytes(content)
