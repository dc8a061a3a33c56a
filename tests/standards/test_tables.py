import pytest
from tests.analyses.check.scenarios import CASES, all_scenarios
from tests.support.engines import assert_same_tables
from tests.support.outside import shared

from trialsql.backends.duckdb import DuckDBEngine
from trialsql.errors import SpecError
from trialsql.runner import Session
from trialsql.standards.catalog import choose, read_standards
from trialsql.standards.tables import put_define, put_standards, put_terminology

SCENARIOS = {each.name: each for each in all_scenarios() if each.name.startswith(("adam", "define"))}


def test_tables_are_there_when_nothing_fills_them():
    with DuckDBEngine() as engine:
        put_define(engine, None)
        assert put_terminology(engine, []) == put_standards(engine, []) == []
        for name in ("define_values", "terminology_terms", "standard_variables"):
            assert engine.query(f"SELECT * FROM {name}").num_rows == 0


def test_releases_lie_side_by_side(tmp_path):
    text = (CASES / "define_terminology.csv").read_text(encoding="utf-8")
    paths = [tmp_path / f"SDTM {date}.csv" for date in ("2020-12-18", "2021-03-26")]
    for path, content in zip(paths, (text, text.replace("PULSE", "HR")), strict=True):
        path.write_text(content, encoding="utf-8")
    with DuckDBEngine() as engine:
        put_terminology(engine, [*paths, paths[0]])
        found = engine.query("SELECT release, term FROM terminology_terms WHERE code = 'C11' ORDER BY 1")
    assert found.to_pydict() == {"release": ["2020-12-18", "2021-03-26"], "term": ["PULSE", "HR"]}


def test_a_folder_of_every_export_sorts_into_versions_with_their_models():
    standards = read_standards([shared("data/standards")])
    models = {each.version: (each.model, each.lacks_model) for each in standards if each.name == "SDTMIG"}
    assert models == {
        "3.1.2": ("1.2", False),
        "3.1.3": ("1.3", False),
        "3.2": ("1.4", False),
        "3.3": ("1.7", False),
        "3.4": ("1.8", True),
    }
    assert [str(each) for each in choose(standards, "3.2", "3.3")] == ["SDTMIG 3.2"]
    assert [str(each) for each in choose(standards, None, "9.9")] == ["ADaMIG 1.3", "SDTMIG 3.4", "SENDIG 3.1"]
    with pytest.raises(SpecError, match=r"no version 9\.9"):
        choose(standards, "9.9", None)


@pytest.mark.parametrize("name", SCENARIOS)
def test_rules_find_the_same_on_postgresql(name, postgres, tmp_path):
    with Session(engine=postgres) as there, Session() as here:
        found, expected = (SCENARIOS[name].run(tmp_path, True, session) for session in (there, here))
    assert_same_tables(found, expected)
