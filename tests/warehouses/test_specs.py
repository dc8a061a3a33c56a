"""The demo study's tables and its check, compiled and then run on the warehouse, give DuckDB's rows."""

import re
from dataclasses import replace
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

import duckdb
import pyarrow as pa
import pytest
import sqlglot
from tests.support.warehouses import OCCURRENCE, SUMMARY
from tests.warehouses.comparison import assert_same_rows

import trialsql
from trialsql.analyses.base import Analysis, analysis_class
from trialsql.compiler import embedding
from trialsql.compiler.translation.targets import TARGETS
from trialsql.demo.folder import write_demo
from trialsql.runner import Session
from trialsql.spec.loading import read_specs
from trialsql.spec.raw import RawSpec, fold_key

pytestmark = pytest.mark.warehouses

# The reference engine joins every row to every row.
SUBJECTS = 24
MIXED = "PARTITION BY TRT01A, SEX, DTHDT IS NULL ORDER BY USUBJID"
TEAE = {"kind": "occurrence", "id": "teae", "data": "adam.adae", "where": "TRTEMFL = 'Y'"}
STRATA = {"control": "Placebo", "strata": "SEX"}
LISTING = {"kind": "listing", "id": "listing", "data": "adam.adae"}
MORE_SPECS = {
    "across and by": TEAE | {"by": "SEX", "levels": ["AESOC"], "across": "AESEV"},
    "fisher": TEAE | {"levels": ["AESOC"], "compare": {"control": "Placebo", "tests": ["fisher"]}},
    "ratios": TEAE
    | {"levels": ["AESOC"], "compare": {"control": "Placebo", "tests": ["chi_square", "relative_risk", "odds_ratio"]}},
    "strata": TEAE | {"levels": ["AESER"], "compare": STRATA},
    "sato": TEAE
    | {
        "levels": ["AESOC"],
        "compare": STRATA | {"tests": ["cmh", "risk_difference", "odds_ratio"], "interval": "sato"},
    },
    "listing by pages": LISTING
    | {
        "by": "TRT01A",
        "keys": "USUBJID",
        "derive": {"DAY": "iso_study_day(AESTDTC, CAST(TRTSDT AS TEXT))"},
        "columns": ["AEDECOD", {"var": "AESER", "format": {"Y": "Yes", "N": "No"}}, "ASTDT", "DAY"],
        "sort": "-ASTDT",
    },
}
CHECKS = ["check of a sample", "check"]
SAMPLE_OF_RULES = [
    "actual-arm-differs",
    "baseline-result-missing",
    "start-after-end",
    "sequence-duplicated",
    "subject-not-in-dm",
    "test-name-inconsistent",
    "ts-title-missing",
    "term-not-in-closed-codelist",
]


@cache
def demo():
    folder = TemporaryDirectory(prefix="trialsql-demo-")
    write_demo(Path(folder.name))
    return folder


@cache
def specs():
    """Each spec of a kind that compiles, by name, and a few that use many options at once."""
    folder = Path(demo().name) / "specs"
    found = {name: RawSpec(spec) for name, spec in (OCCURRENCE | SUMMARY | MORE_SPECS).items()}
    for path in sorted([*folder.glob("*.yaml"), *folder.glob("*.sas")]):
        for place, raw in enumerate(read_specs(path).specs):
            if analysis_class(fold_key(raw.get("kind"))).plan is not Analysis.plan:
                found[f"{path.stem}-{place}" if place else path.stem] = raw
    found["check of a sample"] = replace(found["check"], values=found["check"].values | {"only": SAMPLE_OF_RULES})
    return found


def pytest_generate_tests(metafunc):
    # Writing the demo would slow every run that leaves these tests out.
    asked = metafunc.config.option.markexpr.startswith("warehouses")
    if "table" in metafunc.fixturenames:
        metafunc.parametrize("table", [name for name in specs() if name not in CHECKS] if asked else [None])


@cache
def planned(name):
    with Session({library: Path(demo().name, library) for library in ("adam", "sdtm")}) as session:
        return session.plan(specs()[name])


@cache
def connection(library, folder):
    return trialsql.connect({library: folder})


@cache
def dataset(library, name, path):
    """Of ADaM, the records of a few subjects, from each arm and sex, living and dead."""
    study = connection(library, path.parent)
    rows = study.sql(f"FROM {library}.{name}")
    if library == "adam" and "USUBJID" in rows.columns:
        some = f"SELECT USUBJID FROM adam.adsl ORDER BY row_number() OVER ({MIXED}), USUBJID LIMIT {SUBJECTS}"
        rows = study.sql(f"FROM adam.{name} WHERE USUBJID IN ({some})")
    return rows.to_arrow_table()


@cache
def load(warehouse, library, name, path):
    warehouse.put(f"{library}.{name}", dataset(library, name, path))


def prepared(warehouse, name):
    """The spec's plan, once its datasets are in the warehouse."""
    plan = planned(name)
    for source in plan.sources:
        load(warehouse, source.library, source.name, source.dataset.path)
    return plan


@cache
def on_duckdb(name):
    plan = planned(name)
    with duckdb.connect() as database:
        database.execute("CREATE SCHEMA adam")
        for source in plan.sources:
            rows = database.from_arrow(dataset(source.library, source.name, source.dataset.path))
            rows.create(f"adam.{source.name}")
        return database.sql(embedding.as_query(plan, TARGETS["duckdb"])).to_arrow_table()


def rows_of_script(warehouse, plan):
    script = embedding.as_table(plan, TARGETS[warehouse.dialect], "made")
    ends = [token.end for token in sqlglot.tokenize(script, warehouse.dialect) if token.token_type.name == "SEMICOLON"]
    for start, end in zip([-1, *ends], ends, strict=False):
        statement = re.sub(r"\A(\s*--.*\n)*\s*", "", script[start + 1 : end])
        if created := re.fullmatch(r"(?s)CREATE TABLE (\w+) AS\n(.*)", statement):
            warehouse.create(*created.groups())
        else:
            warehouse.drop(re.fullmatch(r"DROP TABLE (?:IF EXISTS )?(\w+)", statement)[1])
    return warehouse.rows("SELECT * FROM made")


def test_a_table_as_a_script(warehouse, table):
    assert on_duckdb(table).num_rows
    assert_same_rows(rows_of_script(warehouse, prepared(warehouse, table)), on_duckdb(table), ordered=False)


def test_a_table_as_one_query(warehouse, table):
    try:
        query = embedding.as_query(prepared(warehouse, table), TARGETS[warehouse.dialect])
    except trialsql.SpecError as refusal:
        if "--as table" not in str(refusal):
            raise
        pytest.skip("It is refused as too long for one query")
    assert_same_rows(warehouse.rows(query), on_duckdb(table))


@pytest.mark.parametrize("check", CHECKS)
def test_the_check(warehouse, check):
    found = rows_of_script(warehouse, prepared(warehouse, check))
    with Session() as session:
        findings = session.run(specs()[check]).tables["findings"]
    # A table has no record numbers.
    expected = findings.set_column(findings.column_names.index("record"), "record", pa.nulls(len(findings)))
    assert expected.num_rows > 3
    assert_same_rows(found, expected, ordered=False)
