"""Turns the bytes of values and labels into text, and notes what had to be guessed or dropped."""

import codecs
from collections.abc import Sequence

import pyarrow as pa
import pyarrow.compute as pc

from trialsql.errors import DataError
from trialsql.formats.datasets.dataset import Dataset

_MAX_RECORDS_NAMED = 10_000
# Windows maps the five bytes that Windows-1252 leaves out to the control characters of the same number.
_WINDOWS_1252 = "".join(bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(256))


def windows_text(content: bytes) -> str:
    return codecs.charmap_decode(content, "strict", _WINDOWS_1252)[0]


def as_read(text: str) -> bytes:
    """The bytes behind text that was read as UTF-8 with `surrogateescape`."""
    return text.encode(errors="surrogateescape")


def hides_in_ascii(encoding: str | None) -> bool:
    """Whether the encoding writes other scripts with ASCII's bytes, as ISO-2022-JP does."""
    return bool(encoding and codecs.lookup(encoding).name.startswith(("iso2022", "hz", "utf-7")))


def decode_label(dataset: Dataset, content: bytes, variable: str, encoding: str | None) -> str:
    """A label from a header. `variable` is empty for the dataset's own."""
    content = content.rstrip(b" \0")
    label = f"The label of {variable or 'the dataset'}"
    try:
        return content.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        if not encoding:
            dataset.not_utf8_labels.append(variable)
    if (text := _before_cut(content, encoding, likely=bool(encoding))) is not None:
        dataset.note(f"{label} ends part-way through a character, which was dropped.")
        return text.rstrip(" ")
    if encoding:
        dataset.note(f"{label} is not {encoding} text, so some of its characters were lost.")
        return content.decode(encoding, "replace")
    dataset.note(f"{label} is not UTF-8, and was read as Windows-1252.")
    return windows_text(content)


def decode_column(dataset: Dataset, name: str, raw: pa.Array, first: int, encoding: str | None) -> pa.Array:
    """Bytes as text. With no encoding, each value is UTF-8 if it can be, else Windows-1252."""
    if not encoding:
        try:
            return raw.cast(pa.string())
        except pa.ArrowInvalid:
            pass
    coded = raw.dictionary_encode()
    contents = coded.dictionary.to_pylist()
    texts = [_decoded(content, encoding) for content in contents]
    cut = _cut_values(dataset, name, contents, texts, encoding)
    foreign = [code for code, text in enumerate(texts) if text is None and code not in cut]

    def records(codes: Sequence[int]) -> list[int]:
        rows = pc.indices_nonzero(pc.is_in(coded.indices, pa.array(codes, pa.int32())))
        return [first + row for row in rows[:_MAX_RECORDS_NAMED].to_pylist()]

    if foreign and encoding and codecs.lookup(encoding).name != "cp1252":
        place = f"record {records(foreign)[0]}, {name}"
        remedy = "Set the library's `encoding` to the one that the file was written in."
        raise DataError(f"The value is not {encoding} text", remedy, file=dataset.path, place=place)
    if foreign and not encoding:
        _note_first(dataset, f"{name} is not UTF-8", records(foreign)[0], "and was read as Windows-1252")
    if cut:
        ending = f"{name} ends part-way through a character"
        _note_first(dataset, ending, records([*cut])[0], "and that character was dropped")
    if (foreign or cut) and not encoding:
        known = dataset.not_utf8.get(name, ())
        dataset.not_utf8[name] = sorted({*known, *records([*foreign, *cut])})[:_MAX_RECORDS_NAMED]
    for code in foreign:
        texts[code] = windows_text(contents[code])
    for code, text in cut.items():
        texts[code] = text.rstrip(" ") or None
    return pa.array(texts, pa.string()).take(coded.indices)


def _decoded(content: bytes, encoding: str | None) -> str | None:
    try:
        return content.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        return None


def _cut_values(
    dataset: Dataset, name: str, contents: Sequence[bytes], texts: Sequence[str | None], encoding: str | None
) -> dict[int, str]:
    """By position, the whole characters of each value that SAS cut at its variable's length, which is in bytes."""
    failed = {code: content for code, content in enumerate(contents) if texts[code] is None}
    if not failed:
        return {}
    length = next((variable.length for variable in dataset.variables if variable.name == name), None)
    is_multibyte = bool(encoding) or any(text and not text.isascii() for text in texts)
    cut = {}
    for code, content in failed.items():
        is_full = len(content) == length
        likely = is_full and (is_multibyte or content[-1] < 0xC0)
        if (text := _before_cut(content, encoding, likely=likely)) is not None:
            cut[code] = text
    return cut


def _before_cut(content: bytes, encoding: str | None, *, likely: bool) -> str | None:
    """The text before an unfinished last character; None if the bytes are wrong in another way.

    In Windows-1252, "Café" also ends as if it were cut. So after plain ASCII, a cut must be `likely`.
    """
    try:
        text = codecs.getincrementaldecoder(encoding or "utf-8")().decode(content, final=False)
    except UnicodeError:
        return None
    return text if likely or not text.isascii() else None


def _note_first(dataset: Dataset, fault: str, record: int, outcome: str) -> None:
    if not any(note.startswith(f"{fault},") for note in dataset.notes):
        dataset.note(f"{fault}, first in record {record}, {outcome}.")
