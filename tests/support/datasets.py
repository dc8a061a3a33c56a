"""Reading a whole dataset, and transport files built byte by byte without trialsql's writer."""

import struct

from trialsql.formats.datasets.dataset import ReadOptions
from trialsql.formats.datasets.registry import open_dataset


def read(path, **options):
    """A file's values, by variable."""
    return open_dataset(path, ReadOptions(**options)).batches().read_all().to_pydict()


def transport_file(variables, rows, *, label=b""):
    """`variables` are (name, is_text, length, label, format name); `rows` are the records' bytes."""

    def cards(content):
        return content + b" " * (-len(content) % 80)

    def header(name, digits=b"0" * 30):
        return cards(b"HEADER RECORD*******" + name.ljust(8) + b"HEADER RECORD!!!!!!!" + digits)

    stamp = b"9.4     X64_10PR" + b" " * 24 + b"15OCT12:22:56:22"
    described, position = b"", 0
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
            cards(b"".join(rows)),
        ]
    )
