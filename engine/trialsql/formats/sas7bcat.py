"""Reads the formats in a SAS catalog."""

from pathlib import Path

import pyreadstat

from trialsql.formats.containers.signatures import unreadable
from trialsql.formats.datasets.dataset import reading
from trialsql.formats.datasets.sas7bdat import READSTAT_ERRORS


def read_formats(path: Path, encoding: str | None = None) -> dict[str, dict[str, str]]:
    """Each format's values and labels, in the catalog's order, by its name in capitals: `$SEX`, `RACEN`.

    A number is given as its shortest text, and a missing value as "".
    """
    with reading(path), path.open("rb") as stream:
        try:
            _, catalog = pyreadstat.read_sas7bcat(stream, encoding=encoding, output_format="dict")
        except READSTAT_ERRORS as error:
            raise unreadable(path, "a SAS catalog", error) from None
    return {
        name.upper().removesuffix("."): {_value(value): label.rstrip() for value, label in labels.items()}
        for name, labels in catalog.value_labels.items()
    }


def _value(value: str | float | None) -> str:
    if isinstance(value, str):
        return value.rstrip()
    return "" if value is None or value != value else f"{value:.15g}"
