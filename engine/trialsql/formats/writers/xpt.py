"""Writes SAS transport files, version 5. What the format cannot hold is refused, never cut."""

import re
from typing import BinaryIO

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from trialsql.data.variable import Variable
from trialsql.errors import DataError, Problem
from trialsql.formats.datasets.values import SAS_EPOCH_DAYS, SAS_EPOCH_MICROSECONDS
from trialsql.formats.datasets.xpt_header import CARD, NAMESTR, header_card
from trialsql.formats.dates import SAS_MONTHS
from trialsql.formats.writers.outgoing import OutgoingDataset

NAME_BYTES, LABEL_BYTES, VALUE_BYTES, MAX_VARIABLES = 8, 40, 200, 9999
_NAMESTR_BYTES = 140
_BATCH_BYTES = 8 << 20
_SMALLEST, _BEYOND_LARGEST = 16.0**-65, 16.0**63
_DEFAULT_FORMATS = {"date": "DATE9.", "datetime": "DATETIME20.", "time": "TIME8."}
_FORMAT = re.compile(r"([$A-Za-z_][A-Za-z_0-9]*?)?(\d{0,4})(?:\.(\d{0,2}))?")


def write(dataset: OutgoingDataset, stream: BinaryIO) -> None:
    if problems := _beyond_version_5(dataset):
        raise DataError(problems)
    lengths = [_length(variable, column) for variable, column in dataset.columns()]
    stream.write(_header(dataset, lengths))
    for batch in dataset.rows.to_batches(max(1, _BATCH_BYTES // sum(lengths))):
        columns = [
            _text(column, length) if variable.kind == "text" else _ibm(_sas_numbers(variable, column))
            for variable, column, length in zip(dataset.variables, batch.columns, lengths, strict=True)
        ]
        stream.write(np.hstack(columns).tobytes())
    stream.write(b" " * (-stream.tell() % CARD))
    _warn_of_blank_rows(dataset)


def _beyond_version_5(dataset: OutgoingDataset) -> list[Problem]:
    problems = dataset.not_doubles()
    if len(dataset.variables) > MAX_VARIABLES:
        problems.append(dataset.problem(f"XPT version 5 holds {MAX_VARIABLES:,} variables", "Select fewer."))
    named = [("the dataset", dataset.name, dataset.label), *((v.name, v.name, v.label) for v in dataset.variables)]
    for position, (owner, name, label) in enumerate(named):
        rename = "Rename it with AS." if position else "Choose another file name, or give --name."
        if len(name.encode()) > NAME_BYTES:
            problems.append(dataset.problem(_too_long(f"The name {name}", name, NAME_BYTES), rename))
        elif not re.fullmatch(r"[A-Za-z_][A-Za-z_0-9]*", name):
            cause = f"{name} is not a SAS name, of letters, digits and _ with no digit first"
            problems.append(dataset.problem(cause, rename))
        if len(label.encode()) > LABEL_BYTES:
            problems.append(
                dataset.problem(_too_long(f"The label of {owner}", label, LABEL_BYTES), "Give a shorter one.")
            )
    for variable, column in dataset.columns():
        if variable.kind == "text":
            long = pc.greater(pc.binary_length(column), VALUE_BYTES)
            if (row := pc.index(long, True).as_py()) >= 0:
                cause = _too_long("The value", column[row].as_py(), VALUE_BYTES)
                problems.append(dataset.problem(cause, "Shorten or split it.", f"record {row + 1}, {variable.name}"))
        elif column.type == pa.float64():
            size = pc.abs(pc.if_else(pc.or_(pc.is_inf(column), pc.equal(column, 0)), None, column))
            beyond = pc.or_(pc.less(size, _SMALLEST), pc.greater_equal(size, _BEYOND_LARGEST))
            problems += dataset.first_where(variable, beyond, "outside XPT's range, 5.4e-79 to 7.2e75", "Round it.")
    return problems


def _too_long(what: str, text: str, most: int) -> str:
    return f"{what} is {len(text.encode())} bytes in UTF-8, and XPT version 5 holds {most}"


def _length(variable: Variable, column: pa.ChunkedArray) -> int:
    if variable.kind != "text":
        return 8
    if variable.length and variable.length <= VALUE_BYTES:
        return variable.length
    return int(pc.max(pc.binary_length(column)).as_py() or 1)


def _header(dataset: OutgoingDataset, lengths: list[int]) -> bytes:
    made = dataset.created
    stamp = f"{made:%d}{SAS_MONTHS[made.month - 1]}{made:%y:%H:%M:%S}".encode()
    system = b"9.4     trialsql" + b" " * 24 + stamp
    cards = [
        header_card("LIBRARY") + b"0" * 30,
        b"SAS     SAS     SASLIB  " + system,
        stamp,
        header_card("MEMBER") + b"000000000000000001600000000140",
        header_card("DSCRPTR") + b"0" * 30,
        b"SAS     " + dataset.name.encode().ljust(8) + b"SASDATA " + system,
        stamp + b" " * 16 + dataset.label.encode(),
        header_card("NAMESTR") + f"000000{len(lengths):04}".encode() + b"0" * 20,
        b"".join(_namestr(dataset, number, lengths) for number in range(len(lengths))),
        header_card("OBS") + b"0" * 30,
    ]
    return b"".join(card + b" " * (-len(card) % CARD) for card in cards)


def _namestr(dataset: OutgoingDataset, index: int, lengths: list[int]) -> bytes:
    variable = dataset.variables[index]
    default = _DEFAULT_FORMATS.get(variable.kind, "")
    parts = _FORMAT.fullmatch(variable.format or default)
    if not parts or len(parts[1] or "") > NAME_BYTES:
        dataset.warnings.append(f"XPT version 5 cannot hold the format {variable.format} of {variable.name}.")
        parts = _FORMAT.fullmatch(default)
    assert parts
    format_name, width, decimals = parts.groups("")
    packed = bytearray(
        NAMESTR.pack(
            2 if variable.kind == "text" else 1,
            lengths[index],
            index + 1,
            variable.name.encode().ljust(NAME_BYTES),
            variable.label.encode().ljust(LABEL_BYTES),
            format_name.upper().encode().ljust(NAME_BYTES),
            int(width or 0),
            int(decimals or 0),
            sum(lengths[:index]),
        )
    )
    # The name of the informat.
    packed[72:80] = b" " * 8
    return bytes(packed.ljust(_NAMESTR_BYTES, b"\0"))


def _text(column: pa.Array, length: int) -> NDArray[np.uint8]:
    padded = pc.ascii_rpad(pc.fill_null(column, ""), length).cast(pa.binary()).cast(pa.binary(length))
    return np.frombuffer(padded.buffers()[1], np.uint8, len(column) * length).reshape(-1, length)


def _sas_numbers(variable: Variable, column: pa.Array) -> NDArray[np.float64]:
    if variable.kind == "date":
        column = pc.add(column.cast(pa.int32()), SAS_EPOCH_DAYS)
    elif variable.kind in ("datetime", "time"):
        epoch = SAS_EPOCH_MICROSECONDS if variable.kind == "datetime" else 0
        column = pc.divide(pc.add(column.cast(pa.int64()), epoch).cast(pa.float64(), safe=False), 1e6)
    return np.asarray(column.cast(pa.float64()).to_numpy(zero_copy_only=False))


def _ibm(numbers: NDArray[np.float64]) -> NDArray[np.uint8]:
    """A sign, a power of 16 and 56 bits of fraction, which hold a double's 53 exactly."""
    missing = np.isnan(numbers)
    fraction, power_of_2 = np.frexp(np.abs(np.where(missing, 0, numbers)))
    power_of_16 = -(-power_of_2 // 4)
    words = np.ldexp(fraction, 56 + power_of_2 - 4 * power_of_16).astype(np.uint64)
    first = np.select([missing, fraction == 0], [ord("."), 0], power_of_16 + 64 + 128 * (numbers < 0))
    words |= first.astype(np.uint64) << np.uint64(56)
    return np.asarray(words).astype(">u8").view(np.uint8).reshape(-1, 8)


def _warn_of_blank_rows(dataset: OutgoingDataset) -> None:
    if len(dataset.rows) and all(
        v.kind == "text" and not (c[-1].as_py() or "").strip(" ") for v, c in dataset.columns()
    ):
        dataset.warnings.append(
            "The last record is all blank, and XPT cannot tell that from padding, so a reader may find fewer than "
            f"{len(dataset.rows):,} records. Add a numeric variable, such as a sequence number."
        )
