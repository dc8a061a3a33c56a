"""The records behind a listing's cells."""

from trialsql.analyses.base import CellAddress, Trace
from trialsql.analyses.core.table import Formatter
from trialsql.analyses.core.trace import matching
from trialsql.analyses.listing.design import ListingDesign
from trialsql.analyses.listing.document import cell_texts
from trialsql.analyses.listing.plan import RESULT, listing_steps
from trialsql.errors import SpecError
from trialsql.formats.datasets.dataset import RECORD
from trialsql.phrases import count


def trace(design: ListingDesign, formatter: Formatter, address: CellAddress) -> Trace:
    """A row is named by its number, or by its first column. A path of keys, as in `S1 > Week 2`, may name several."""
    if address.subgroup:
        raise SpecError("A listing has no subgroups", "Leave out --subgroup.")
    scope = design.scope
    subject = [scope.record("USUBJID")] if "USUBJID" in scope.data else []
    further = {variable.name: variable.sql for variable in (*subject, *filter(None, [scope.sequence()]))}
    scope.record_numbers = not scope.query
    rows = listing_steps(design, further=further | ({} if scope.query else {RECORD: RECORD})).result(RESULT)
    if not len(rows):
        raise SpecError("The listing has no records", "There is nothing to trace.")

    columns = [
        {"column_order": number, "column": column, "names": [*(f.variable.name for f in column.fields), column.label]}
        for number, column in enumerate(design.columns, 1)
    ]
    column = matching(columns, address.column, "column", lambda each: list(map(_one_line, each["names"])))[0]["column"]
    keys = [each for each in design.columns if each.is_key] or design.columns[:1]
    paths = zip(*(cell_texts(key, rows, formatter) for key in keys), strict=True)
    listed = [{"row_order": number, "path": list(map(_one_line, path))} for number, path in enumerate(paths, 1)]
    found = matching(listed, address.row, "row", lambda row: _beginnings(row["path"]))

    names = [*further, *([] if scope.query else [RECORD]), *(field.variable.name for field in column.fields)]
    values, printed = rows.select(list(dict.fromkeys(names))).to_pylist(), cell_texts(column, rows, formatter)
    records = [
        {"row": number + 1}
        | {"record" if name == RECORD else name: value for name, value in values[number].items()}
        | {"printed": _one_line(printed[number])}
        for number in (row["row_order"] - 1 for row in found)
    ]
    return Trace(
        f"{address.row}, {_one_line(column.label)}: {count(len(records), 'record')} of {scope.data_name}", records
    )


def _one_line(text: str) -> str:
    return " ".join(text.split())


def _beginnings(path: list[str]) -> list[str]:
    return [" > ".join(path[:end]) for end in range(1, len(path) + 1)]
