"""The command on the pilot study, against the validator's report that comes with it."""

import csv
from collections import Counter

import pytest
from python_calamine import CalamineWorkbook
from tests.analyses.check.rules_page import REPORT
from tests.support.outside import shared
from tests.support.studies import cli

pytestmark = pytest.mark.slow

# Public ids under which we report what that report does not. docs/check.md gives the reason for each.
OURS_ALONE = {"SD1079": 2, "SD0063": 1}


def sheet(path, name):
    return CalamineWorkbook.from_path(path).get_sheet_by_name(name).to_python()


def read(path):
    with path.open(encoding="utf-8", newline="") as stream:
        return list(csv.DictReader(stream))


@pytest.fixture(scope="module")
def out(tmp_path_factory):
    folder = tmp_path_factory.mktemp("outputs")
    standard = shared("data/standards/xlsx/sdtm_ig_3-2.xlsx")
    terminology = next(shared("data/terminology/sdtm").glob("*2016-06-24*"))
    study = shared(REPORT).parent
    run = cli("check", study, "--standard", standard, "--terminology", terminology, "--details", 50, "--out", folder)
    assert run.exit_code == 1, run.output
    assert "31 SDTM datasets, 294,211 records" in run.output
    return folder


def findings_of(out, public_id):
    rules = {row["rule"] for row in read(out / "check.rules.csv") if public_id in row["refs"].split()}
    return [row for row in read(out / "check.findings.csv") if row["rule"] in rules]


def test_every_public_id_has_the_count_of_the_report(out):
    theirs = Counter()
    for _, public_id, *_, count in sheet(shared(REPORT), "Issue Summary"):
        if public_id[:2] in ("SD", "CT"):
            theirs[public_id] += int(count)
    assert theirs["SD0021"] == 472 and theirs["CT2002"] == 4
    known = {row[0] for row in sheet(shared(REPORT), "Rules")}
    ours = Counter()
    for row in read(out / "check.rules.csv"):
        assert row["status"] != "error", row
        ours.update({ref: int(row["findings"]) for ref in row["refs"].split() if ref in known})
    assert +ours == theirs + Counter(OURS_ALONE)


@pytest.mark.parametrize("public_id", ["SD0021", "SD2236", "SD1131", "SD0006", "SD0026"])
def test_the_records_are_those_of_the_report(out, public_id):
    rows = [row for row in sheet(shared(REPORT), "Details") if row[5] == public_id]
    theirs = {(row[0].split("(")[-1].rstrip(")"), str(int(row[1]))) for row in rows}
    assert {(row["dataset"], row["record"]) for row in findings_of(out, public_id)} == theirs


def test_the_variables_and_values_are_those_of_the_report(out):
    details = sheet(shared(REPORT), "Details")
    added = {(row["dataset"], row["variable"]) for row in findings_of(out, "SD1076")}
    assert added == {(row[0], row[4]) for row in details if row[5] == "SD1076"}
    terms = {(row["variable"], row["value"]) for row in findings_of(out, "CT2002")}
    assert terms == {(row[3], row[4]) for row in details if row[5] == "CT2002"}


def test_the_workbook_caps_details_and_keeps_true_counts(out):
    workbook = out / "check.xlsx"
    assert CalamineWorkbook.from_path(workbook).sheet_names[:5] == ["Summary", "About", "Datasets", "Rules", "Details"]
    assert sum("event-end-missing" in row for row in sheet(workbook, "Details")) == 50
    (summary,) = (row for row in sheet(workbook, "Summary") if "event-end-missing" in row)
    assert 472 in summary or "472" in summary
    assert "event-end-missing" in (out / "check.html").read_text(encoding="utf-8")
