"""The demo study's tables and listings, compiled and then run on the warehouse, give DuckDB's rows."""

from dataclasses import replace
from functools import cache

import pyarrow.compute as pc
import pytest
import sqlglot
from tests.support.warehouses import demo_folder, demo_specs, planned
from tests.warehouses.comparison import assert_same_rows
from tests.warehouses.plans import datasets, on_duckdb, rows_of_script

import trialsql
from trialsql.compiler import embedding
from trialsql.compiler.dialects import TooLargeError, Translation, source_relations
from trialsql.compiler.translation.stages import estimated_stages
from trialsql.compiler.translation.targets import TARGETS

pytestmark = pytest.mark.warehouses

# The reference engine joins every row to every row.
SUBJECTS = 24
MAX_STAGES_EXPLAINED = 300
MIXED = "PARTITION BY TRT01A, SEX, DTHDT IS NULL ORDER BY USUBJID"


def pytest_generate_tests(metafunc):
    # Writing the demo would slow every run that leaves these tests out.
    asked = metafunc.config.option.markexpr.startswith("warehouses")
    metafunc.parametrize("table", [name for name in demo_specs() if name != "check"] if asked else [None])


@cache
def some_subjects():
    """From each arm and sex, living and dead."""
    some = f"SELECT USUBJID FROM adam.adsl ORDER BY row_number() OVER ({MIXED}), USUBJID LIMIT {SUBJECTS}"
    with trialsql.connect({"adam": demo_folder() / "adam"}) as study:
        return [subject for (subject,) in study.sql(some).fetchall()]


def prepared(warehouse, name):
    """The spec's plan and DuckDB's rows for it, once its datasets are in the warehouse."""
    plan = planned(name)
    tables = {
        table: rows.filter(pc.field("USUBJID").isin(some_subjects())) if "USUBJID" in rows.column_names else rows
        for table, rows in datasets(plan).items()
    }
    for table, rows in tables.items():
        warehouse.put(table, rows)
    expected = on_duckdb(plan, tables)
    assert expected.num_rows
    return plan, expected


def test_a_table_as_a_script(warehouse, table):
    plan, expected = prepared(warehouse, table)
    assert_same_rows(rows_of_script(warehouse, plan), expected, ordered=False)


def test_a_table_as_one_query(warehouse, table):
    try:
        query = embedding.as_query(planned(table), TARGETS[warehouse.dialect])
    except TooLargeError:
        assert warehouse.dialect == "trino"
        assert_refused_with_reason(warehouse, table)
    else:
        _, expected = prepared(warehouse, table)
        assert_same_rows(warehouse.rows(query), expected)


def assert_refused_with_reason(trino, table):
    """The estimate is above Trino's count, but under twice that."""
    plan, _ = prepared(trino, table)
    unlimited = replace(TARGETS["trino"], max_stages=None)
    query = Translation(plan.sql(), unlimited, source_relations(plan.sources)).standalone()
    if (estimate := estimated_stages(sqlglot.parse_one(query, "trino"))) > MAX_STAGES_EXPLAINED:
        pytest.skip(f"It is refused for {estimate:,} stages, which Trino would take long to count")
    stages = trino.planned_stages(query)
    assert stages <= estimate < 2 * stages
