"""A compiled check gives DuckDB's findings, on the small studies that have a fault planted for each rule."""

import pytest
from tests.analyses.check.scenarios import all_scenarios
from tests.analyses.check.studies import BROAD, METADATA, spec_for
from tests.warehouses.comparison import assert_same_rows
from tests.warehouses.plans import datasets, on_duckdb, rows_of_script

from trialsql.runner import Session
from trialsql.spec.raw import RawSpec

pytestmark = pytest.mark.warehouses


def agreed_findings(warehouse, spec):
    with Session() as session:
        plan = session.plan(RawSpec(spec))
    tables = datasets(plan)
    for name, rows in tables.items():
        warehouse.put(name, rows)
    expected = on_duckdb(plan, tables)
    assert_same_rows(rows_of_script(warehouse, plan), expected, ordered=False)
    return expected


@pytest.mark.parametrize("scenario", all_scenarios(), ids=lambda scenario: scenario.name)
def test_the_rules_find_their_planted_faults(warehouse, scenario, tmp_path, pytestconfig):
    if warehouse.dialect == "trino" and not (scenario.name.endswith("-1") or pytestconfig.getoption("--every-rule")):
        pytest.skip("Trino is slow to plan, so without --every-rule it checks the first study of each file")
    findings = agreed_findings(warehouse, scenario.write(tmp_path / "study", faulty=True))
    assert set(findings["rule"].to_pylist()) == set(scenario.rules)


def test_all_rules_at_once(warehouse, tmp_path):
    findings = agreed_findings(warehouse, spec_for(tmp_path / "study", BROAD, **METADATA))
    assert len(set(findings["rule"].to_pylist())) > 15
