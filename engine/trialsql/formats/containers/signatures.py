"""Says what a file really is, when it is not what its name says."""

from pathlib import Path

from trialsql.errors import DataError

_CPORT = "Restore it with PROC CIMPORT, then write it with the XPORT engine."
# First bytes, what they prove, and the remedy.
_SIGNATURES = (
    (b"HEADER RECORD*******LIB", "a SAS transport file", "Rename it to end in .xpt."),
    (b"**COMPRESSED**", "a PROC CPORT file", _CPORT),
    (b"LIB CONTROL", "a PROC CPORT file", _CPORT),
    (bytes(12) + b"\xc2\xea\x81\x60", "a SAS dataset", "Rename it to end in .sas7bdat."),
    (bytes(12) + b"\xc2\xea\x81\x63", "a SAS catalog", "Rename it to end in .sas7bcat."),
    (b"PAR1", "a Parquet file", "Rename it to end in .parquet."),
    (b"PK\x03\x04", "a zip archive or an Excel workbook", "Unpack it, or rename it to end in .xlsx."),
    (b"\xd0\xcf\x11\xe0", "an old or password-protected Office file", "Save it as .xlsx, with no password."),
    (b"\x1f\x8b", "a gzip archive", "Unpack it."),
    (b"%PDF", "a PDF document", "Check the path."),
    (b"version https://git-lfs", "a Git LFS pointer", "Fetch the data with `git lfs pull`."),
    (b'{"', "a JSON file", "Rename it to end in .json."),
    (b"<?xml", "an XML document", "Check the path."),
    (b"<!DOCTYPE", "a web page", "Download the data file again."),
)


def mislabelled(path: Path, expected: str) -> DataError | None:
    """An error if the file is empty, or starts as a known format that its name does not give."""
    with path.open("rb") as stream:
        head = stream.read(32)
    if not head:
        return DataError(f"It is empty, not {expected}", "Copy or export it again.", file=path)
    for signature, actual, remedy in _SIGNATURES:
        if head.startswith(signature) and path.suffix.lower() not in remedy:
            return DataError(f"It is {actual}, not {expected}", remedy, file=path)
    return None


def unreadable(path: Path, expected: str, detail: object = "") -> DataError:
    """The error for a file that its reader refused."""
    cause = f"It is cut short, damaged or not {expected}" + (f" ({str(detail).strip().rstrip('.')})" if detail else "")
    return mislabelled(path, expected) or DataError(cause, "Copy or export it again.", file=path)
