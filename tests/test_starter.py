"""`trialsql init`, the ready specs that it copies, and the schema that editors check them with."""

import csv
import json
from pathlib import Path

import jsonschema
import pytest
from ruamel.yaml import YAML
from tests.support.outside import ROOT, shared
from tests.support.studies import cli, write_library

from trialsql.demo import adam
from trialsql.demo.trial import Trial

pytestmark = pytest.mark.slow

READY = sorted((ROOT / "specs" / "fda").glob("*.yaml"))


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def counts(table, label):
    with Path(f"outputs/{table}.cells.csv").open(encoding="utf-8") as stream:
        return [int(row["n"]) for row in csv.DictReader(stream) if row["label"] == label]


def test_every_ready_spec_runs_on_the_demo_study():
    write_library(Path("data/analysis"), **adam.datasets(Trial()))
    assert cli("init", "data").exit_code == 0
    run = cli("run", "specs")
    assert (run.exit_code, run.stderr) == (0, "")
    assert len(list(Path("outputs").glob("*.rtf"))) == len(list(Path("specs").glob("*.yaml"))) == len(READY) + 19
    assert not Path("specs/waiting").exists()


def test_on_the_pilot_those_run_that_have_their_data():
    started = cli("init", shared("data/cdiscpilot01/adam"))
    assert "table_17_queries.yaml: Library adam has no dataset queries" in started.stdout
    assert len(list(Path("specs/waiting").iterdir())) == 5
    assert cli("run", "specs/table_07_overview.yaml", "specs/table_10_serious.yaml").exit_code == 0
    # The study report's Tables 14-5.01 and 14-5.02.
    assert counts("Table_7", "Any adverse event") == [65, 77, 76]
    assert counts("Table_7", "Serious adverse event") == [0, 1, 2]
    assert counts("Table_10", "SYNCOPE") == [0, 1, 1]


def test_init_replaces_no_file():
    write_library(Path("sdtm"), dm={"USUBJID": ["1"]})
    cli("init")
    Path("specs/check.yaml").write_text("mine", encoding="utf-8")
    assert "Wrote 0 files" in cli("init").stdout
    assert Path("specs/check.yaml").read_text(encoding="utf-8") == "mine"


def test_the_schema_accepts_the_shipped_specs_and_finds_a_wrong_key():
    validator = jsonschema.Draft202012Validator(json.loads(cli("schema").stdout))
    for path in [*READY, ROOT / "specs/examples/bmt.yaml"]:
        spec = json.loads(json.dumps(YAML(typ="safe").load(path)))
        validator.validate(spec)
        assert not validator.is_valid(spec | {"titel": "x"})
    study = jsonschema.Draft202012Validator(json.loads(cli("schema", "--study").stdout))
    study.validate({"libraries": {"adam": "adam", "sdtm": {"path": "sdtm"}}, "dictionaries": {"MedDRA": 27.0}})
    assert not study.is_valid({"page": {"size": "huge"}})
