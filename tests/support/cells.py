"""Ways to read an occurrence result."""

from trialsql.report.document import ReportTable


def cells(result, **wanted):
    return [cell for cell in result.tables["cells"].to_pylist() if all(cell[k] == v for k, v in wanted.items())]


def column(result, label, *names, **wanted):
    """The label and the named values, by default n, of each row of one column."""
    found = cells(result, column_label=label, **wanted)
    return [(cell["label"], *(cell[name] for name in names or ["n"])) for cell in found]


def labels(result, **wanted):
    return [cell["label"] for cell in cells(result, column_order=1, **wanted) if cell["depth"]]


def printed(result):
    """The printed rows of each table."""
    tables = [block for block in result._document().blocks if isinstance(block, ReportTable)]
    return [list(row.cells) for table in tables for row in table.rows]
