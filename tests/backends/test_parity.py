"""One suite on every engine. DuckDB's results are the reference; each kind's own tests hold those to outside values."""

import csv
from functools import cache

import pyarrow.compute as pc
import pytest
from tests.support.engines import assert_same_tables, new_schema
from tests.support.iso import mixed_calls
from tests.support.outside import ROOT, shared
from tests.support.studies import cli
from tests.support.warehouses import OCCURRENCE, SUMMARY

import trialsql
from trialsql.backends.connect import open_engine
from trialsql.demo.folder import write_demo

pytestmark = pytest.mark.slow

PILOT_TABLE = {
    "kind": "occurrence",
    "id": "14-5.01",
    "data": "adam.adae",
    "where": "TRTEMFL = 'Y'",
    "levels": [{"var": "AEBODSYS", "alpha": True}, {"var": "AEDECOD", "freq": "Xanomeline High Dose"}],
    "events": True,
}


# Every rule takes Spark several minutes, so it runs one or two for each template.
SPARK_RULES = """[actual-arm-differs, baseline-result-missing, start-after-end, sequence-duplicated, subject-not-in-dm,
  test-name-inconsistent, ts-title-missing, term-not-in-closed-codelist, condition-matches-nothing]"""
_REFERENCES = {}


def on_duckdb(spec, **folders):
    if (key := repr(spec)) not in _REFERENCES:
        _REFERENCES[key] = trialsql.run(spec, folders)
    return _REFERENCES[key]


class Warehouse:
    """`postgres` and `spark` are handed folders. `postgres_reader` may only read what `trialsql load` has put there."""

    def __init__(self, name, request):
        self.name = name
        self.engine = request.getfixturevalue(name)
        self._owner = request.getfixturevalue("postgres") if name == "postgres_reader" else None

    @cache  # noqa: B019
    def library(self, folder):
        if not self._owner:
            return folder
        schema = new_schema()
        assert cli("load", folder, "--engine", self._owner, "--schema", schema).exit_code == 0
        return f"schema:{schema}"

    def run(self, spec, **folders):
        return trialsql.run(spec, {name: self.library(folder) for name, folder in folders.items()}, self.engine)

    def comparable(self, tables):
        """A schema's tables have no record numbers."""
        if not self._owner:
            return tables
        return {name: rows.select([c for c in rows.column_names if c != "record"]) for name, rows in tables.items()}

    def agrees(self, spec, **folders):
        found, expected = self.run(spec, **folders), on_duckdb(spec, **folders)
        assert_same_tables(self.comparable(found.tables), self.comparable(expected.tables))
        assert found.warnings == expected.warnings
        return found.tables


@pytest.fixture(scope="module", params=["postgres", "postgres_reader", "spark"])
def warehouse(request):
    return Warehouse(request.param, request)


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    folder = tmp_path_factory.mktemp("demo")
    write_demo(folder)
    return folder


def demo_spec(demo, name, **more):
    """A schema has no files beside it, so those are named."""
    spec = demo / "specs" / f"{name}.yaml"
    named = spec.with_name(f"{'_'.join([name, 'define', *more])}.yaml")
    keys = {"define": "../sdtm/define.xml", **more}
    added = "".join(f"{key}: {value}\n" for key, value in keys.items())
    named.write_text(spec.read_text(encoding="utf-8") + added, encoding="utf-8")
    return named


def without_file_facts(tables):
    """A table has neither record numbers nor a file, which a few rules are about."""
    findings = tables["findings"].drop_columns("record")
    ran = tables["rules"].filter(pc.field("status").isin(["fail", "error"]))
    return {"findings": findings.sort_by([(name, "ascending") for name in findings.column_names]), "rules": ran}


def test_the_pilots_table_14_5_01_is_as_published(warehouse):
    if warehouse.name == "spark":
        pytest.skip("The tables below run the same steps, and Spark is slow")
    cells = warehouse.agrees(PILOT_TABLE, adam=shared("data/cdiscpilot01/adam"))["cells"].to_pylist()
    with shared("data/cdiscpilot01/results/csr_table_14-5.01.csv").open(encoding="utf-8") as stream:
        published = [(r["soc"], r["pt"], r["arm"], int(r["n"]), int(r["events"] or 0)) for r in csv.DictReader(stream)]
    assert len(published) == 762
    assert [(c["level1"] or "", c["level2"] or "", c["column_label"], c["n"], c["events"]) for c in cells] == published


@pytest.mark.parametrize("name", OCCURRENCE)
def test_occurrence_cells(warehouse, demo, name):
    assert warehouse.agrees(OCCURRENCE[name], adam=demo / "adam")["cells"].num_rows > 20


@pytest.mark.parametrize("name", SUMMARY)
def test_summary_statistics(warehouse, demo, name):
    if warehouse.name == "spark" and name != "values":
        pytest.skip("One summary is enough for Spark, which is slow")
    assert warehouse.agrees(SUMMARY[name], adam=demo / "adam")["statistics"].num_rows > 200


def test_iso_results(warehouse):
    rows, calls = mixed_calls(300, seed=2)

    def results(given):
        with open_engine(given) as engine:
            engine.put("mixed", rows)
            listed = ", ".join(f"{call} AS {name}" for name, call in calls.items())
            return {"results": engine.query(f"SELECT {listed} FROM mixed ORDER BY place")}

    assert_same_tables(results(warehouse.engine), results(None))


def test_survival_estimates(warehouse):
    spec = {
        "kind": "survival",
        "id": "bmt",
        "data": "examples.bmt",
        "time": "T",
        "status": {"var": "Status", "event": 1, "censored": [0]},
        "define": {"log_wait": "ln(WaitTime)"},
        "group": "Group",
        "covariates": ["Group", "log_wait"],
        "class": {"Group": {"ref": 1}},
        "analyses": ["km", "logrank", "cif", "gray", "cox", "fine_gray"],
        "times": [180, 365],
        "predict": [{"Group": 1, "log_wait": 5.2}],
    }
    assert warehouse.agrees(spec, examples=ROOT / "specs" / "examples")["coefficients"].num_rows == 6


def test_a_survival_report(warehouse):
    spec = {
        "kind": "survival",
        "id": "bmt",
        "data": "examples.bmt",
        "derive": {"months": "T / 30.4375", "waited": "WaitTime > 180"},
        "time": "months",
        "status": {"var": "Status", "event": [1, 2]},
        "where": "Group < 3",
        "treatment": "Group",
        "total": True,
        "subgroup": "waited",
        "analyses": ["km", "wilcoxon", "cox"],
        "tolerance": 0.001,
        "report": "table",
        "table": {"reasons": "Status"},
    }
    assert warehouse.agrees(spec, examples=ROOT / "specs" / "examples")["interactions"].num_rows == 1


def test_findings(warehouse, demo):
    spec = demo_spec(demo, "check", **({"only": SPARK_RULES} if warehouse.name == "spark" else {}))
    found, expected = warehouse.run(spec, sdtm=demo / "sdtm").tables, on_duckdb(spec).tables
    assert expected["findings"].num_rows > 3
    if warehouse.name == "postgres_reader":
        found, expected = without_file_facts(found), without_file_facts(expected)
    assert_same_tables(found, expected)


def test_findings_as_one_query(postgres, owner, demo):
    spec, schema = demo_spec(demo, "check"), new_schema()
    assert cli("load", demo / "sdtm", "--engine", postgres, "--schema", schema).exit_code == 0
    owner.execute("SET jit = off")
    rows = owner.execute(trialsql.compile(spec, "postgres", {"sdtm": f"schema:{schema}"}, postgres))
    expected = on_duckdb(spec).tables["findings"].drop_columns("record")
    found = [{name: row[name] for name in expected.column_names} for row in rows]
    assert sorted(found, key=repr) == sorted(expected.to_pylist(), key=repr)


def test_guide_tables(warehouse, demo):
    # The findings are compared above, so one rule will do.
    spec = demo_spec(demo, "csdrg", acrf="../sdtm/acrf.pdf", only="actual-arm-differs")
    tables = warehouse.agrees(spec, sdtm=demo / "sdtm")
    assert all(tables[name].num_rows for name in ("not_submitted", "empty_variables", "duplicate_baselines", "deaths"))
