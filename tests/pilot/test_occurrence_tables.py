"""The report's tables of adverse events and medications, cell by cell."""

import csv
import re

import pytest
from tests.pilot.report import SPECS, report_numbers, result_of
from tests.support.cells import cells
from tests.support.outside import shared
from tests.support.pages import rendered_pages
from tests.support.studies import cli

import trialsql
from trialsql.report.layout.plan import lay_out

# The report rounds these twice, through four decimals.
ROUNDED_TWICE = {
    ("VOMITING", "0.209"): "0.208",
    ("SALIVARY HYPERSECRETION", "0.058"): "0.057",
    ("SYNCOPE", "0.058"): "0.057",
    ("APPLICATION SITE ERYTHEMA", "0.003"): "0.002",
}


@pytest.fixture
def adam():
    return shared("data/cdiscpilot01/adam")


def printed_rows(table, *, headers=False):
    rows = result_of(table).tables["printed"].to_pylist()
    return [[label, *texts] for label, depth, *texts in map(dict.values, rows) if (depth is None) == headers]


def report_rows(table):
    numbers = report_numbers(table)
    return [numbers[start : start + 3] for start in range(0, len(numbers), 3)]


def adverse_event_row(arms):
    label = arms[0]["pt"] or arms[0]["soc"] or "ANY BODY SYSTEM"
    counts = [f"{arm['n']} ({arm['pct']:>4}%) [{arm['events']}]" if arm["pct"] else arm["n"] for arm in arms]
    # The report drops the last zero of 0.580.
    p_values = [re.sub(r"^0\.\d\d$", r"\g<0>0", arm["p_value"]) for arm in arms[1:]]
    flagged = [ROUNDED_TWICE.get((label, p), p) + arm["p_flag"] for p, arm in zip(p_values, arms[1:], strict=True)]
    return [label, *counts, *flagged]


@pytest.mark.parametrize(("table", "size"), [("14-5.01", 254), ("14-5.02", 4)])
def test_adverse_events(table, size):
    assert printed_rows(table) == list(map(adverse_event_row, report_rows(table)))
    assert len(printed_rows(table)) == size
    assert printed_rows(table, headers=True) == [
        ["", "Placebo (N=86)", "Xanomeline Low (N=84)", "Xanomeline High (N=84)", *["Fisher's Exact p-values"] * 2],
        ["System Organ Class/ Preferred Term", *["n(%) [AEs]"] * 3, "Placebo vs. Low Dose", "Placebo vs. High Dose"],
    ]


def test_medications_from_an_sdtm_domain():
    first = "Patients receiving at least one concomitant medication"
    assert printed_rows("14-7.04") == [
        [arms[0]["cmdecod"] or arms[0]["cmclas"] or first]
        + [f"{arm['n']} ({arm['pct']}%)" if arm["pct"] else arm["n"] for arm in arms]
        for arms in report_rows("14-7.04")
    ]
    assert printed_rows("14-7.04", headers=True) == [
        ["Therapeutic class, n (%)", "Placebo (N=86)", "Xanomeline Low Dose (N=84)", "Xanomeline High Dose (N=84)"]
    ]


def test_the_only_adsl_is_found_from_another_library(adam):
    spec = {"kind": "occurrence", "id": "t", "data": "sdtm.cm", "levels": "CMCLAS"}
    result = trialsql.run(spec, {"adam": adam, "sdtm": adam.parent / "sdtm"})
    assert "ADSL is adam.adsl, the only one in any library" in result.log


def test_every_rendered_page_has_the_reports_margins(tmp_path):
    result = result_of("14-5.01")
    pages = rendered_pages(result.write(tmp_path, ["rtf"])[0])
    assert len(pages) == lay_out([result._document()])[0].page_count > 5
    parts = ("Protocol: CDISCPILOT01", "Population: Safety", "Table 14-5.01", "MedDRA", "Source: t14_5_01.yaml")
    for number, page in enumerate(pages, 1):
        assert all(part in page for part in (f"Page {number} of {len(pages)}", *parts))


def test_the_registrys_count_of_subjects_with_a_common_event(adam):
    spec = {"kind": "occurrence", "id": "t", "data": "adam.adae", "where": "TRTEMFL = 'Y'", "threshold": 0.05}
    result = trialsql.run(spec | {"levels": ["AEBODSYS", "AEDECOD"], "recount": True}, {"adam": adam})
    assert [cell["n"] for cell in cells(result, row_type="any")] == [46, 67, 66]


def test_the_sql_file_runs_as_it_stands(adam, tmp_path):
    assert cli("run", SPECS / "t14_5_02.yaml", "--lib", f"adam={adam}", "--out", tmp_path).exit_code == 0
    again = cli("sql", tmp_path / "Table_14-5.02.sql", "--lib", f"adam={adam}", "--csv")
    found = [row["pct_text"] for row in csv.DictReader(again.stdout.splitlines())]
    assert found == [number["pct"] or "0.0" for number in report_numbers("14-5.02")]


def test_a_qc_programmers_wide_dataset_is_compared_with_the_printed_table(tmp_path):
    result_of("14-5.01").write(tmp_path, ["html"])
    rows = list(map(adverse_event_row, report_rows("14-5.01")))

    def compared(*options):
        with (tmp_path / "qc.csv").open("w", newline="", encoding="utf-8") as file:
            csv.writer(file).writerows([["label", "col1", "col2", "col3", "col4", "col5"], *rows])
        return cli("compare", tmp_path / "Table_14-5.01.printed.csv", tmp_path / "qc.csv", *options)

    assert compared("--order").exit_code == 0
    rows[2][2] = "8 (9.5%) [10]"
    found = compared()
    (line,) = (line for line in found.output.splitlines() if "SINUS BRADYCARDIA" in line)
    assert found.exit_code == 1
    assert all(part in line for part in ("CARDIAC DISORDERS > ", "Xanomeline Low (N=84)", "7 (8.3%) [10] in A"))
