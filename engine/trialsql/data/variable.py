"""A column of a dataset."""

import re
from dataclasses import dataclass, field
from typing import Literal

Kind = Literal["text", "number", "date", "datetime", "time", "boolean"]
# ADaM's treatment variables: an optional period, and A for actual or P for planned.
TREATMENT = re.compile(r"TRT(\d\d)?([AP])N?")


@dataclass(frozen=True)
class Variable:
    """A dataset's variable: its name, type and other attributes."""

    name: str
    kind: Kind
    label: str = ""
    length: int | None = None
    format: str = ""
    companion_of: str = ""
    # Set where a file shows that the column holds nothing, so that its kind is only a guess.
    is_empty: bool = field(default=False, compare=False)
    # Set for plain numbers in CSV and Excel: as dates, they could count from Excel's first day or from SAS's.
    epoch_unknown: bool = field(default=False, compare=False)
