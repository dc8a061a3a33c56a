"""Brings columns of any format to the one form in which datasets give them."""

import re

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from trialsql.data.variable import Kind, Variable
from trialsql.errors import DataError
from trialsql.formats.datasets.dataset import ARROW_TYPES, Dataset

SAS_EPOCH_DAYS = 3653
SECONDS_PER_DAY = 86_400
SAS_EPOCH_MICROSECONDS = SAS_EPOCH_DAYS * SECONDS_PER_DAY * 10**6
# Years 1 to 9999, in days from 1970.
_FIRST_DAY, _LAST_DAY = -719_162, 2_932_896

_SAS_FORMATS: dict[Kind, re.Pattern[str]] = {
    "datetime": re.compile(
        r"DATETIME|DATEAMPM|MDYAMPM|(E|B|IS)8601(DT|DZ|DN|DX|LX)|DT(DATE|MONYY|WKDATX|YEAR|YYQC)|NLDATM.*|EURDFDT"
    ),
    "date": re.compile(
        r"DATE|DAY|(DDMMYY|MMDDYY|YYMMDD|MMYY|YYMM|YYQR?)[BCDNPS]?|(E|B|IS)8601DA|DOWNAME|JULDAY|JULIAN|MONNAME|MONTH"
        r"|MONYY|QTRR?|WEEKDAT[EX]|WEEKDAY|WEEK[UVW]|WORDDAT[EX]|YEAR|YYMON|NLDATE.*|EURDF(DD|DE|MY|WDX|WKX)"
    ),
    "time": re.compile(r"TIME|TIMEAMPM|TOD|HHMM|(E|B|IS)8601(TM|TZ|LZ)|NLTIME"),
}


def sas_kind(format: str) -> Kind:
    """What a SAS number with this format stands for."""
    name = re.sub(r"\d*\.?\d*$", "", format.strip().upper())
    return next((kind for kind, names in _SAS_FORMATS.items() if names.fullmatch(name)), "number")


def fits_a_day(seconds: NDArray[np.float64]) -> bool:
    return not np.any((seconds < 0) | (seconds >= SECONDS_PER_DAY))


def from_sas_numbers(dataset: Dataset, variable: Variable, numbers: NDArray[np.float64], first: int) -> pa.Array:
    """SAS numbers, NaN where missing, as the variable's kind. `first` is the first one's record."""
    missing = np.isnan(numbers)
    if variable.kind == "number":
        return _array(numbers, missing, "number")
    known = np.where(missing, 0, numbers)
    days = np.floor(known if variable.kind == "date" else known / SECONDS_PER_DAY) - SAS_EPOCH_DAYS
    wrong = days != -SAS_EPOCH_DAYS if variable.kind == "time" else (days < _FIRST_DAY) | (days > _LAST_DAY)
    if wrong.any():
        row = int(wrong.argmax())
        raise DataError(
            f"{numbers[row]:.15g} is not a {variable.kind}, though its format is {variable.format}",
            "Correct the format, or set `sas_dates: false` on the library to read dates as SAS numbers.",
            file=dataset.path,
            place=f"record {first + row}, {variable.name}",
        )
    if variable.kind == "date":
        return _array(days.astype(np.int32), missing, "date")
    seconds = np.floor(known)
    micros = seconds.astype(np.int64) * 10**6 + np.rint((known - seconds) * 1e6).astype(np.int64)
    epoch = SAS_EPOCH_MICROSECONDS if variable.kind == "datetime" else 0
    return _array(micros - epoch, missing, variable.kind)


def clean_text(text: pa.Array) -> pa.Array:
    """Text without trailing blanks, and null where nothing is left."""
    trimmed = pc.ascii_rtrim(text, " \0")
    filled = pc.greater(pc.binary_length(trimmed), pa.scalar(0, pa.int32()))
    if trimmed.null_count:
        filled = pc.fill_null(filled, False)
    return pa.Array.from_buffers(pa.string(), len(trimmed), [filled.buffers()[1], *trimmed.buffers()[1:]])


def _array(values: NDArray[np.generic], missing: NDArray[np.bool_], kind: Kind) -> pa.Array:
    validity = pa.py_buffer(np.packbits(~missing, bitorder="little")) if missing.any() else None
    return pa.Array.from_buffers(ARROW_TYPES[kind], len(values), [validity, pa.py_buffer(values)])
