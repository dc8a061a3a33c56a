"""A domain that was split into several datasets, such as QSCG and QSCS, as one dataset again."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

import pyarrow as pa

from trialsql.data.variable import Variable
from trialsql.errors import DataError
from trialsql.formats.datasets.dataset import ARROW_TYPES, Dataset


def domain_of(name: str) -> str | None:
    """The domain that a dataset of this name could be part of: qs for qscg, and suppqs for suppqscg."""
    found = re.fullmatch(r"(supp[a-z]{2}|(?!supp|ad)[a-z]{2})\w{1,6}", name)
    return found[1] if found else None


def belongs_to(dataset: Dataset, domain: str) -> bool:
    """Whether its first record names that domain."""
    naming = "RDOMAIN" if domain.startswith("supp") else "DOMAIN"
    if naming not in (variable.name.upper() for variable in dataset.variables):
        return False
    first = next(iter(dataset.batches([naming])), None)
    return first is None or str(first[0][0].as_py()).lower() == domain[-2:]


class SplitDataset(Dataset):
    """A variable that one part lacks is missing in that part's records."""

    def __init__(self, domain: str, parts: Sequence[Dataset]) -> None:
        super().__init__(parts[0].path, parts[0].options)
        self.name = domain.upper()
        self._parts = parts
        labels = {part.label for part in parts}
        self.label = labels.pop() if len(labels) == 1 else ""
        counts = [part.row_count for part in parts if part.row_count is not None]
        self.row_count = sum(counts) if len(counts) == len(parts) else None
        merged: dict[str, Variable] = {}
        for part in parts:
            for variable in part.variables:
                known = merged.setdefault(variable.name.upper(), variable)
                if known.kind != variable.kind:
                    cause = f"{variable.name} is {variable.kind} here, but {known.kind} in another part of {self.name}"
                    raise DataError(cause, "Give it one type, or query the parts by their own names.", file=part.path)
                merged[variable.name.upper()] = replace(
                    known, length=max(known.length or 0, variable.length or 0) or None
                )
        self.variables = tuple(merged.values())
        self.note(f"It is made of {', '.join(part.path.name for part in parts)}.")

    def _read(self, variables: Sequence[Variable]) -> Iterator[list[pa.Array]]:
        for part in self._parts:
            own = {variable.name.upper(): variable.name for variable in part.variables}
            names = [own.get(variable.name.upper()) for variable in variables]
            for batch in part.batches([name for name in names if name], records=True):
                yield [
                    batch[name] if name else pa.nulls(len(batch), ARROW_TYPES[variable.kind])
                    for variable, name in zip(variables, names, strict=True)
                ]
