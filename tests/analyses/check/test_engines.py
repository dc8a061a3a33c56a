"""The same findings on PostgreSQL, and from the standalone query. tests/backends/test_parity.py adds Spark."""

import pytest
from tests.analyses.check.scenarios import all_scenarios
from tests.analyses.check.studies import BROAD, METADATA, found, spec_for
from tests.support.engines import assert_same_tables

import trialsql

# One rule of each template.
RULES = """age-negative start-after-end stdy-wrong sequence-duplicated test-name-inconsistent subject-not-in-dm
    studyid-not-in-dm epoch-missing ts-title-missing related-record-absent term-not-in-closed-codelist
    value-not-in-conditional-codelist required-value-missing date-invalid numeric-result-differs""".split()  # noqa: SIM905


@pytest.fixture(scope="module")
def spec(tmp_path_factory):
    return spec_for(tmp_path_factory.mktemp("study"), BROAD, **METADATA)


@pytest.fixture(scope="module")
def expected(spec):
    result = trialsql.run(spec)
    assert found(result, "rule", "reason", table="rules", status="error") == []
    assert set(found(result, "rule")) >= set(RULES) - {"studyid-not-in-dm"}
    return result


def test_postgres_agrees_on_every_rule(spec, expected, postgres):
    result = trialsql.run(spec, engine=postgres)
    assert found(result, "rule", "reason", table="rules", status="error") == []
    assert_same_tables(result.tables, expected.tables)


def test_the_standalone_query_gives_the_findings_of_data_that_it_has_not_seen(spec, expected, tmp_path):
    headers = {name: text if "." in name else text.strip().splitlines()[0] for name, text in BROAD.items()}
    empty = spec_for(tmp_path, headers, **METADATA) | {"library": "sdtm", "only": RULES}
    sql = trialsql.compile(empty, libraries={"sdtm": tmp_path})
    with trialsql.connect({"sdtm": spec["library"]}) as connection:
        rows = connection.sql(sql).to_arrow_table().drop_columns("record").to_pylist()
    wanted = [row for row in expected.tables["findings"].drop_columns("record").to_pylist() if row["rule"] in RULES]
    assert sorted(rows, key=str) == sorted(wanted, key=str)


def compiled_findings(spec, folder):
    with trialsql.connect({"data": folder} if any(folder.glob("*.parquet")) else {}) as connection:
        rows = connection.sql(trialsql.compile(spec)).to_arrow_table()
    return rows.select(["rule", "dataset", "variable", "value"]).to_pylist()


@pytest.mark.slow
@pytest.mark.parametrize(
    "scenario", [s for s in all_scenarios() if {"standard", "terminology"} & set(s.spec)], ids=lambda s: s.name
)
def test_the_standalone_query_has_all_the_metadata_that_our_rules_read(scenario, tmp_path):
    findings = compiled_findings(scenario.write(tmp_path / "study", faulty=True), tmp_path / "study")
    assert {finding["rule"] for finding in findings} == set(scenario.rules)


def test_the_standalone_query_has_all_the_metadata_for_a_sponsors_rule(tmp_path):
    query = "SELECT 'DM' AS dataset, term AS value FROM reference_terms WHERE codelist = 'AESEV' AND term = 'MILD'"
    (rules := tmp_path / "rules.yaml").write_text(
        f'rules: [{{id: own, title: Own, query: "{query}"}}]', encoding="utf-8"
    )
    spec = spec_for(tmp_path / "study", {"dm": "USUBJID\nS1"}, rules=str(rules), only="own", **METADATA)
    assert [finding["value"] for finding in compiled_findings(spec, tmp_path / "study")] == ["MILD"]
