"""Compares a warehouse's rows with DuckDB's."""

from decimal import Decimal

import pytest

from trialsql.backends.connect import open_engine
from trialsql.backends.warehouse import families
from trialsql.compiler.dialects import Relation, Translation
from trialsql.compiler.translation.targets import TARGETS


def assert_same_rows(found, expected, tolerance=1e-9, *, ordered=True):
    """`found` is a list of rows and `expected` an Arrow table. Only a double may differ, within the tolerance."""
    wanted = list(zip(*(column.to_pylist() for column in expected.columns), strict=True))
    assert len(found) == len(wanted), f"only on one side: {set(map(tuple, found)) ^ set(wanted)}"
    if not ordered:
        found, wanted = (sorted(rows, key=_sort_key) for rows in (found, wanted))
    for row, other in zip(found, wanted, strict=True):
        cells = zip(expected.column_names, row, other, strict=True)
        differing = {name: (one, value) for name, one, value in cells if not _same(one, value, tolerance)}
        assert not differing, f"found and expected: {differing} in {other}"


def assert_query_agrees(warehouse, sql, given):
    """A query on the Arrow table `given`, which the warehouse has under that name."""
    relations = {("", "given"): Relation("given", families(given.schema))}
    translated = Translation(sql, TARGETS[warehouse.dialect], relations).standalone()
    with open_engine() as reference:
        reference.put("given", given)
        assert_same_rows(warehouse.rows(translated), reference.query(sql), 1e-14)


def _same(one, other, tolerance):
    if isinstance(other, float) and one is not None:
        return float(one) == pytest.approx(other, rel=tolerance, abs=tolerance, nan_ok=True)
    return one == other and isinstance(one, bool) == isinstance(other, bool)


def _sort_key(row):
    return [f"{float(cell) + 0:.6g}" if isinstance(cell, int | float | Decimal) else repr(cell) for cell in row]
