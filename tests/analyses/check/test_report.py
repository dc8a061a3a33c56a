"""The report: findings grouped into problems, and what it says of rules that did not run."""

import pyarrow as pa
import pytest
from python_calamine import CalamineWorkbook
from tests.analyses.check.scenarios import CASES
from tests.analyses.check.studies import METADATA, check, found, spec_for
from tests.support.studies import cli, write_library

import trialsql
from trialsql.report.document import ReportTable

SEVERITIES = ["Mild"] * 3 + ["Awful"] * 2 + ["MILD"]
STUDY = {
    "dm": "STUDYID, USUBJID, SEX\n" + "\n".join(f"X1, S{n}, F" for n in range(6)),
    "ae": "STUDYID, USUBJID, AESEQ:n, AETERM, AESEV, AESTDTC, AEENDTC\n"
    + "\n".join(f"X1, S{n}, 1, Rash, {grade}, 2021-03-1{n}, 2021-03-01" for n, grade in enumerate(SEVERITIES)),
}
RULES = """rules:
  - {id: late, severity: warning, title: It ends early, in: AE, when: 'is_after(AESTDTC, AEENDTC)'}
  - {id: coded, title: Uses a dictionary, in: AE, when: AESEQ = 0, needs: meddra}
"""


@pytest.fixture(scope="module")
def result(tmp_path_factory):
    folder = tmp_path_factory.mktemp("report")
    (folder / "own.yaml").write_text(RULES)
    only = ["late", "coded", "term-not-in-closed-codelist"]
    return check(folder / "study", STUDY, **METADATA, rules=str(folder / "own.yaml"), only=only, details=4)


def table(result, sheet):
    return next(block for block in result._document().blocks if isinstance(block, ReportTable) and block.sheet == sheet)


def test_a_wrong_term_is_a_problem_and_so_is_a_fault_in_many_records(result):
    columns = ("problem", "severity", "variable", "codelist", "distinct_values", "findings")
    assert found(result, *columns, table="problems") == [
        (1, "error", "AESEV", "AESEV", 1, 3),
        (2, "error", "AESEV", "AESEV", 1, 2),
        (3, "warning", "AESTDTC", None, 6, 6),
    ]
    assert found(result, "value", table="problems")[:2] == ["Mild", "Awful"]
    assert len(result.tables["findings"]) == 11


def test_records_stand_beneath_their_problem_and_each_problem_gets_its_turn(result):
    rows = [(row.indent, row.cells[0], row.cells[4]) for row in table(result, "Details").rows]
    assert rows[:6] == [(0, "1", ""), (1, "1", "1"), (1, "1", "2"), (0, "2", ""), (1, "2", "4"), (1, "2", "5")]
    assert len(rows) == 6 + 1 + 4


def test_the_first_sheet_names_the_study_the_standard_and_what_did_not_run(result, tmp_path):
    result.write(tmp_path, "xlsx")
    rows = CalamineWorkbook.from_path(tmp_path / f"{result.id}.xlsx").get_sheet_by_index(0).to_python()
    top = " ".join(str(row[0]) for row in rows[:6])
    assert "Study X1. Standard: SDTMIG" in top and "did not run" in top and "MedDRA was not given." in top


def test_a_bare_check_says_where_to_get_what_it_lacks_and_which_rules_ran_in_part(tmp_path):
    folder = spec_for(tmp_path / "study", STUDY)["library"]
    (tmp_path / "study" / folder / "lb.xpt").touch()
    output = cli("check", folder, "--out", tmp_path / "out", "--format", "html").output
    assert all(place in output for place in ("library.cdisc.org", "evs.nci.nih.gov", "cdisc-open-rules"))
    lines = [line for line in output.splitlines() if line.endswith(" LB could not be read.")]
    number = {line.partition(":")[0]: int(line.split(":")[1].split()[0]) for line in lines}
    assert number["Ran in part"] > 10


@pytest.mark.parametrize("place", [0, 3, 7])
def test_an_option_takes_several_values_wherever_the_folder_stands(tmp_path, place):
    folder = spec_for(tmp_path / "study", STUDY)["library"]
    words = [
        "--standard",
        CASES / "sdtm_guide.csv",
        CASES / "sdtm_guide.csv",
        "--only",
        "SD0002",
        "dm-missing",
        "CT2001",
    ]
    words.insert(place, folder)
    run = cli("check", *words, "--out", tmp_path / "out", "--format", "html")
    assert run.exit_code in (0, 1) and "Standard:    SDTMIG" in run.output, run.output


BAD_DECIMAL = """{"datasetJSONVersion": "1.1.0", "name": "DM", "records": 1, "columns": [
    {"name": "USUBJID", "dataType": "string"}, {"name": "AGE", "dataType": "decimal", "targetDataType": "decimal"}],
    "rows": [["S1", "forty"]]}"""


@pytest.mark.parametrize(
    ("name", "content"),
    [("dm.xpt", ""), ("dm.json", '{"columns": ['), ("dm.json", BAD_DECIMAL)],
    ids=["empty", "cut", "value"],
)
def test_an_unreadable_dm_does_not_stop_the_check_of_adam(tmp_path, name, content):
    adam = write_library(tmp_path / "adam", adsl={"USUBJID": ["S1"], "AGE": [40.0]})
    (tmp_path / "sdtm").mkdir()
    (tmp_path / "sdtm" / name).write_text(content)
    result = trialsql.run({"kind": "check", "id": "check", "library": str(adam), "sdtm": str(tmp_path / "sdtm")})
    assert any("DM cannot be read" in warning for warning in result.warnings)
    assert "It needs DM, which could not be read." in found(result, "reason", table="rules", status="not_run")


def test_every_variable_of_a_wide_dataset_is_counted_a_few_at_a_time(tmp_path):
    flags = {f"F{n}FL": pa.array(["Y", "y" if n in (0, 50, 99) else "N"]) for n in range(100)}
    flags["F70FL"] = pa.array(["Y  ", ""])
    adam = write_library(tmp_path, adsl={"USUBJID": ["S1", "S2"], **flags})
    result = trialsql.run({"kind": "check", "id": "check", "library": str(adam)})
    assert set(found(result, "variable", value="y")) == {"F0FL", "F50FL", "F99FL"}
    assert not found(result, "value", variable="F70FL")
    assert max(statement.count("GROUPING SETS") for statement in result.sql.split(";\n")) == 1
