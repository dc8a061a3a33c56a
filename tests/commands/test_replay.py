"""The .sql file of every kind runs as its head says, and gives the same results."""

import csv
import io
import re
import shlex

import pyarrow as pa
import pytest
from tests.analyses.check.studies import BROAD, METADATA, spec_for
from tests.support.guides import EVENTFUL, study
from tests.support.outside import shared
from tests.support.studies import cli, write_library
from tests.support.survival import BMT, three_arms
from tests.support.survival import spec_for as survival_spec

import trialsql
from trialsql.backends.duckdb import DuckDBEngine

pytestmark = pytest.mark.slow

FINDINGS = "SELECT rule, dataset, variable, usubjid, record, value FROM graded_findings"


def replayed(script, folder, query, **others):
    """The rows of a query that is put at the end of the script."""
    text = script.read_text(encoding="utf-8")
    script.write_text(text + query, encoding="utf-8")
    words = shlex.split(re.search(r"To run it: trialsql (.*) \*/", text)[1])
    for position, word in enumerate(words):
        name, _, place = word.partition("=")
        if place == "FOLDER":
            words[position] = f"{name}={others.get(name, folder)}"
    words[words.index("THIS_FILE")] = script
    run = cli(*words, "--csv")
    assert run.exit_code == 0, run.output
    return list(csv.DictReader(io.StringIO(run.stdout)))


def same_rows(rows, path):
    with path.open(encoding="utf-8", newline="") as stream:
        written = [[row[name] for name in rows[0]] for row in csv.DictReader(stream)]
    return sorted(written) == sorted(list(row.values()) for row in rows)


@pytest.mark.parametrize("metadata", ["none", "small", "published"])
def test_a_check_replays(tmp_path, metadata):
    folder = spec_for(tmp_path / "study", BROAD)["library"]
    files = {} if metadata == "none" else METADATA
    if metadata == "published":
        terminology = shared("data/terminology/sdtm/SDTM_Terminology_2016-06-24.txt")
        files = {"standard": shared("data/standards/xlsx/sdtm_ig_3-2.xlsx"), "terminology": terminology}
    cli("check", folder, *(f"--{key}={path}" for key, path in files.items()), "--out", tmp_path, "--format", "html")
    assert same_rows(replayed(tmp_path / "check.sql", folder, FINDINGS), tmp_path / "check.findings.csv")


def test_the_head_says_which_library_is_which(tmp_path):
    adam = study(tmp_path / "adam", adsl="STUDYID, USUBJID, SEX\nX, S1, F")
    sdtm = study(tmp_path / "sdtm", dm="STUDYID, USUBJID, SEX\nX, S1, M")
    cli("check", adam, "--sdtm", sdtm, "--out", tmp_path, "--format", "html")
    assert "Libraries: data has adsl, data2 has dm." in (tmp_path / "check.sql").read_text(encoding="utf-8")
    assert same_rows(replayed(tmp_path / "check.sql", adam, FINDINGS, data2=sdtm), tmp_path / "check.findings.csv")


def test_a_dictionary_is_named_in_the_head_and_not_copied(tmp_path):
    folder = study(tmp_path / "sdtm", ts="TSPARMCD, TSVAL, TSVALCD, TSVCDREF\nTRT, ASPIRIN, A2, UNII")
    (tmp_path / "the list.csv").write_text("code,term\nA1,ASPIRIN\nA2,LICENSED TERM\nA3,UNUSED TERM")
    cli("check", folder, "--dictionary", f"unii={tmp_path / 'the list.csv'}", "--out", tmp_path, "--format", "html")
    assert "UNUSED TERM" not in (tmp_path / "check.sql").read_text(encoding="utf-8")
    assert same_rows(replayed(tmp_path / "check.sql", folder, FINDINGS), tmp_path / "check.findings.csv")


def test_a_guide_replays(tmp_path):
    folder = study(tmp_path / "sdtm", **EVENTFUL)
    cli("guide", folder, "--standard", METADATA["standard"], "--out", tmp_path, "--format", "html")
    assert same_rows(replayed(tmp_path / "csdrg.sql", folder, "FROM guide_deaths"), tmp_path / "csdrg.deaths.csv")


def test_a_survival_analysis_replays(tmp_path):
    """Its stored steps end at the predictions, which rest on all that came before."""
    cli("run", BMT, "--out", tmp_path, "--format", "html")
    found = replayed(
        tmp_path / "Table_14.2.1.sql", BMT.parent, "SELECT estimate FROM curve_limits ORDER BY curve, time"
    )
    with (tmp_path / "Table_14.2.1.curves.csv").open(encoding="utf-8") as stream:
        written = [float(row["estimate"]) for row in csv.DictReader(stream) if row["model"] == "fine_gray"]
    assert written
    assert [float(row["estimate"]) for row in found] == pytest.approx(written)


def test_a_survival_report_replays_to_the_maximum_of_its_last_model(tmp_path):
    folder = write_library(tmp_path / "adam", trial=three_arms())
    keys = {
        "treatment": "arm",
        "total": True,
        "by": "region",
        "subgroup": "site",
        "report": "table",
        "tolerance": 1e-18,
    }
    script = tmp_path / "t.sql"
    script.write_text(trialsql.run(survival_spec(folder / "trial.parquet", **keys)).sql, encoding="utf-8")
    (sums,) = replayed(script, folder, "")
    assert [float(sums[f"score_{j}"]) for j in range(1, 6)] == pytest.approx([0] * 5, abs=1e-6)


@pytest.fixture(scope="module")
def adam(tmp_path_factory):
    """Two arms of four, whose values are 1, 2, 3, 6 and 4, 6, 8, 10."""
    subjects = [f"S{number}" for number in range(8)]
    adsl = {"USUBJID": subjects, "TRT01A": [*"AAAABBBB"], "SAFFL": ["Y"] * 8}
    adlb = {"USUBJID": subjects, "AVAL": [1.0, 2.0, 3.0, 6.0, 4.0, 6.0, 8.0, 10.0], "ANRIND": [*"LLNHNHHH"]}
    return write_library(tmp_path_factory.mktemp("adam"), adsl=adsl, adlb=adlb)


def run_and_replay(adam, folder, **keys):
    result = trialsql.run({"id": "t", "data": "adam.adlb", **keys}, {"adam": adam})
    result.write(folder, "html")
    return replayed(folder / "t.sql", adam, "")


@pytest.mark.parametrize(
    ("table", "keys"),
    [
        ("cells", {"kind": "occurrence", "levels": "ANRIND", "total": True}),
        ("cells", {"kind": "occurrence", "levels": "ANRIND", "compare": {"control": "A"}}),
        ("statistics", {"kind": "summary", "variables": ["AVAL", "ANRIND"]}),
        ("rows", {"kind": "listing", "derive": {"HALF": "AVAL / 2"}, "columns": ["USUBJID", "TRT01A", "HALF"]}),
    ],
    ids=["occurrence", "comparisons", "summary", "listing"],
)
def test_a_table_replays(adam, tmp_path, table, keys):
    def typed(text):
        return pytest.approx(float(text)) if re.fullmatch(r"[-\d.]+", text) else text

    found = run_and_replay(adam, tmp_path, **keys)
    with (tmp_path / f"t.{table}.csv").open(encoding="utf-8") as stream:
        written = list(csv.DictReader(stream))
    names = [name for name in found[0] if name in written[0]]
    assert {"n", "value", "HALF"} & set(names)
    expected = [[typed(row[name]) for name in names] for row in written]
    assert len(found) == len(expected)
    for row in found:
        assert [float(row[name]) if re.fullmatch(r"[-\d.]+", row[name]) else row[name] for name in names] in expected


def test_a_summary_with_tests_replays_to_the_sums_that_they_rest_on(adam, tmp_path):
    variables = [{"var": "AVAL", "test": "anova"}, {"var": "ANRIND", "test": "chi_square"}]
    found = run_and_replay(adam, tmp_path, kind="summary", variables=variables)
    assert sorted((float(row["n"]), float(row["mean"])) for row in found) == [(4, 3), (4, 7)]


def test_a_model_replays_to_its_cells(adam, tmp_path):
    found = run_and_replay(adam, tmp_path, kind="summary", control="A", model={"method": "ancova", "response": "AVAL"})
    sums = [[float(row[name]) for name in ("subjects", "mean_1", "covariance_1_1")] for row in found]
    assert sums == [[4, 3, 14 / 4], [4, 7, 20 / 4]]


def test_given_rows_keep_their_types_and_odd_characters():
    rows = pa.table(
        {
            "text": ["it's\r\n\0é;", "", None],
            "none": pa.array([None] * 3, pa.string()),
            "whole": pa.array([-1, None, 2], pa.int32()),
            "real": [0.1 + 0.2, None, 1e300],
            "flag": [True, None, False],
        }
    )
    with DuckDBEngine() as first, DuckDBEngine() as second:
        for given in (rows, rows.slice(0, 0)):
            first.put("given_rows", given)
            assert not {"\r", "\0"} & set(first.transcript[-1])
            second.execute(first.transcript[-1])
            assert second.query("FROM given_rows") == given
