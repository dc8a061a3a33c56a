"""What a listing holds, in what order, and how it prints. The expected values are worked by hand."""

import csv
import io
import json
import random
from datetime import date, datetime, time
from pathlib import Path

import jsonschema
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from tests.support.engines import assert_same_tables
from tests.support.manual import examples
from tests.support.outside import ROOT, shared
from tests.support.pages import page_texts
from tests.support.studies import cli, write_library

import trialsql
from trialsql.demo import adam
from trialsql.demo.trial import Trial
from trialsql.report.layout.elements import Grid
from trialsql.report.layout.plan import lay_out
from trialsql.report.render import render
from trialsql.result import document_of

ADSL = {"USUBJID": ["a1", "B2", "c3"], "TRT01A": ["Low", "High", "Low"], "TRT01AN": [1.0, 2.0, 1.0], "SAFFL": [*"YYN"]}
EVENTS = {
    "USUBJID": ["c3", "B2", "a1", "a1", "a1", "a1", "d4"],
    "AESEQ": [1.0, 1.0, 10.0, 2.0, 3.0, 4.0, 1.0],
    "AESEV": ["MILD", "SEVERE", "odd", "MODERATE", None, "MILD", "MILD"],
    "ASTDT": [date(2024, 1, 5), date(2024, 2, 1), date(2024, 3, 1), date(2024, 3, 1), None, date(2023, 12, 31), None],
    "AENDT": [None, date(2024, 2, 9), None, None, date(2024, 4, 2), None, None],
}
SEVERITY = {"SEVERE": "Severe", "MODERATE": "Moderate", "MILD": "Mild"}
BROAD = {
    "by": "TRT01A",
    "keys": ["USUBJID"],
    "sort": ["ASTDT", "-AESEQ"],
    "columns": [{"vars": ["ASTDT", "AENDT"], "label": "Start / End"}, {"var": "AESEV", "format": "$SEV"}],
    "formats": {"$SEV": SEVERITY},
}


def body(result):
    rows = result.tables["printed"].to_pylist()
    return [[text for name, text in row.items() if name != "depth"] for row in rows if row["depth"] is not None]


def column(result, name):
    return result.tables["rows"][name].to_pylist()


def pages(result):
    found = lay_out([document_of(result)])[0].elements()
    return [[[cell.text for cell in row.cells] for row in grid.rows] for grid in found if isinstance(grid, Grid)]


def test_pages_keys_sorting_stacks_and_formats(listing):
    result = listing(EVENTS, {"adsl": ADSL}, **BROAD)
    assert body(result) == [
        ["TRT01A: Low", "", ""],
        ["a1", "/\n2024-04-02", ""],
        ["a1", "2023-12-31/", "Mild"],
        ["a1", "2024-03-01/", "odd"],
        ["a1", "2024-03-01/", "Moderate"],
        ["c3", "2024-01-05/", "Mild"],
        ["TRT01A: High", "", ""],
        ["B2", "2024-02-01/\n2024-02-09", "Severe"],
        ["TRT01A: Missing", "", ""],
        ["d4", "", "Mild"],
    ]
    assert result.tables["rows"].column_names == [
        "TRT01A",
        "USUBJID",
        "ASTDT",
        "AENDT",
        "AESEV",
        "AESEQ",
        "AESEV_label",
    ]
    assert column(result, "AESEQ") == [3, 4, 10, 2, 1, 1, 1]
    assert len(pages(result)) == 3
    assert "1 subject with 1 record, such as d4" in result.warnings[0]


def test_there_is_no_default_population(listing):
    assert len(column(listing(EVENTS, {"adsl": ADSL}), "USUBJID")) == 7
    assert set(column(listing(EVENTS, {"adsl": ADSL}, population="SAFFL"), "USUBJID")) == {"a1", "B2"}


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ({}, [10, 2, 3, 4]),
        ({"keys": "USUBJID"}, [2, 3, 4, 10]),
        ({"sort": "-ASTDT"}, [2, 10, 4, 3]),
        ({"sort": "AESEV"}, [3, 4, 2, 10]),
        ({"sort": "AESEV", "formats": {"$AESEV": SEVERITY}}, [3, 2, 4, 10]),
        ({"sort": "descending AESEV", "formats": {"$AESEV": SEVERITY}}, [10, 4, 2, 3]),
        ({"keys": "AESEV/ASTDT"}, [3, 4, 2, 10]),
        ({"keys": {"var": "AESEV", "format": {"MILD": "Low", "MODERATE": "Low"}}}, [3, 2, 4, 10]),
        ({"query": "SELECT * FROM adam.data ORDER BY ASTDT, 2 DESC"}, [4, 10, 2, 3]),
        ({"query": "(SELECT * FROM adam.data ORDER BY AESEQ DESC)"}, [10, 4, 3, 2]),
        ({"query": "SELECT USUBJID, AESEQ, -AESEQ AS BACK FROM adam.data ORDER BY -AESEQ"}, [10, 4, 3, 2]),
    ],
)
def test_order(listing, keys, expected):
    assert column(listing(EVENTS, where="USUBJID = 'a1'", **keys), "AESEQ") == expected


def test_visits_sort_by_their_number_and_a_page_holds_all_of_one_label(listing):
    visits = {"AVISIT": ["Week 12", "Extra", "Week 2", "Extra"], "AVISITN": [12.0, 13.0, 2.0, 3.0], "X": [*"abcd"]}
    assert column(listing(visits, keys="AVISIT", columns="X"), "X") == [*"cdab"]
    assert column(listing(visits, by="AVISIT", columns="X"), "X") == [*"cbda"]


def test_any_order_of_the_records_gives_what_python_sorts(listing):
    chance = random.Random(16)
    records = [(chance.choice("aAbB_é"), chance.choice([None, -1.0, 2.0, 10.0]), chance.random()) for _ in range(200)]
    expected = sorted(records, key=lambda r: (r[0].upper(), r[0], r[1] is None, -(r[1] or 0), r[2]))
    result = listing(dict(zip("KXY", zip(*records, strict=True), strict=True)), keys="K", sort="-X")
    assert [tuple(row.values()) for row in result.tables["rows"].to_pylist()] == expected


@pytest.mark.parametrize(
    ("values", "given", "expected"),
    [
        ([0.1 + 0.2, 3.0, 1e-7, 123456789012345.0, None], {}, ["0.3", "3", "0.0000001", "123456789012345", ""]),
        ([2.675, -0.004, 1.0], {"decimals": 2}, ["2.68", "0.00", "1.00"]),
        ([2.25, float("inf")], {"format": "8.1"}, ["2.3", "inf"]),
        ([float("-inf")], {}, ["-inf"]),
        ([99.0, 1.25, None], {"format": {99: "Unknown", ".": "ND"}, "decimals": 1}, ["Unknown", "1.3", "ND"]),
        ([date(2024, 2, 9), None], {"missing": "Ongoing"}, ["09FEB2024", "Ongoing"]),
        ([date(2024, 2, 9)], {"format": "DD Mon YYYY"}, ["09 Feb 2024"]),
        ([date(2024, 2, 9)], {"format": "mmddyy10."}, ["02/09/2024"]),
        ([datetime(2024, 2, 9, 7, 5)], {}, ["09FEB2024 07:05"]),
        ([time(0, 0), time(7, 5, 9)], {}, ["00:00:00", "07:05:09"]),
        (
            ["2024-02-09T07:05", "2024-02", "2024", "2024---09"],
            {},
            ["09FEB2024 07:05", "UNFEB2024", "UNUNK2024", "2024---09"],
        ),
        ([True, False], {}, ["Y", "N"]),
        (["NA^{a}", "Age"], {}, ["NA^{a}", "Age"]),
    ],
)
def test_values(listing, values, given, expected):
    style = {"date": "DDMONYYYY", "case": "title", "labels": {"Age": "Years"}}
    result = listing({"XDTC": values}, columns=[{"var": "XDTC", **given}], style=style)
    assert [text for (text,) in body(result)] == expected


def test_keys_print_again_at_the_top_of_a_page_and_when_an_earlier_key_changes(listing):
    records = {"S": ["S1"] * 5 + ["S2"], "V": ["Week 2"] * 6, "X": [*"abcdef"]}
    assert pages(listing(records, keys=["S", "V"], page={"rows": 3})) == [
        [["S1", "Week 2", "a"], ["", "", "b"], ["", "", "c"]],
        [["S1", "Week 2", "d"], ["", "", "e"], ["S2", "Week 2", "f"]],
    ]


def test_a_missing_key_does_not_read_as_a_repeat(listing):
    result = listing({"V": ["Week 2", None], "X": [*"ab"]}, keys="-V", columns=["X", {"var": "V", "label": "Visit"}])
    assert pages(result) == [[["Week 2", "a"], ["Missing", "b"]]]
    assert result.tables["printed"]["label"][0].as_py() == "Visit"


def test_a_wide_listing_continues_in_panels_that_repeat_the_key(listing):
    dates = {f"D{day}": [date(2024, 1, day)] * 2 for day in range(1, 31)}
    panels = pages(listing({"S": ["S1", "S2"], **dates}, keys="S"))
    assert len(panels) > 1 and all([row[0] for row in panel] == ["S1", "S2"] for panel in panels)
    assert [cell for panel in panels for cell in panel[1][1:]] == [f"2024-01-{day:02}" for day in range(1, 31)]


def test_panels_without_keys_still_name_the_subject(listing):
    panels = pages(listing({"STUDYID": ["X"], "USUBJID": ["S1"], **{f"D{n}": ["2024-01-01"] for n in range(30)}}))
    assert len(panels) > 1 and all(panel[0][:2] == ["X", "S1"] for panel in panels)


def test_every_character_of_wrapped_text_reads_back(listing):
    texts = ["nine long " * 19 + "at the end", "w" * 45, "one\ntwo"]
    keys = {"keys": "S", "columns": [{"var": "T", "width": 20}], "page": {"font": "Courier New"}}
    result = listing({"S": ["S1", "S2", "S3"], "T": texts}, **keys)
    (page,) = page_texts(render([document_of(result)], "pdf"))
    lines = page[page.index("S1") :].splitlines()[:15]
    assert lines[10:] == [f"S2 {'w' * 20}", "w" * 20, "w" * 5, "S3 one", "two"]
    assert "".join("".join(lines).split()) == "".join(f"S1{texts[0]}S2{texts[1]}S3{texts[2]}".split())


def test_an_empty_listing_says_so(listing):
    result = listing(EVENTS, {"adsl": ADSL}, where="AESEQ > 99", empty="Nobody had one.", **BROAD)
    assert len(result.tables["rows"]) == 0
    assert b"Nobody had one." in render([document_of(result)], "rtf")


def test_awkward_names(listing):
    records = {"order": [2.0, 1.0], "mg/kg": [1.0, 2.0], "order_label": ["x", "y"]}
    result = listing(records, keys={"var": "order", "format": {1: "One"}}, sort="-mg/kg")
    assert body(result) == [["One", "2", "y"], ["2", "1", "x"]]


def test_every_fault_is_reported_at_its_line(tmp_path):
    write_library(tmp_path / "adam", adae=EVENTS, adsl=ADSL)
    lines = {
        "by: -TRT01A": "descending",
        "keys: USUBJD": "USUBJID",
        "sort: -NOPE": "no variable NOPE",
        "columns:": None,
        "  - {var: AESEV, decimals: 1}": "no decimals",
        "  - {var: ASTDT, format: YYYY}": "no format YYYY",
        "  - {var: AESEQ, width: wide}": "not a width",
        "  - -AESEQ": "not a key",
        "style: {date: '%d'}": "not a date's pattern",
    }
    (tmp_path / "l.yaml").write_text("\n".join(["kind: listing", "id: L", "data: adam.adae", *lines]), encoding="utf-8")
    with pytest.raises(trialsql.SpecError) as raised:
        trialsql.run(tmp_path / "l.yaml", {"adam": tmp_path / "adam"})
    found = {problem.place: str(problem) for problem in raised.value.problems}
    expected = {line: words for line, words in enumerate(lines.values(), 4) if words}
    assert found.keys() == expected.keys()
    assert all(words in found[line] for line, words in expected.items())


def test_an_order_that_a_query_cannot_keep_is_refused(listing):
    with pytest.raises(trialsql.SpecError, match="sorts by ASTDT"):
        listing(EVENTS, query="SELECT AESEV FROM adam.data ORDER BY ASTDT")


@pytest.mark.parametrize("engine", ["postgres", "spark"])
def test_other_engines_give_the_same_listing(listing, request, engine):
    extra = {"T": pa.array([datetime(2024, 1, 1, 8)] * 7), "B": [True, False, None, True, True, True, True]}
    others = [{"keys": "-B", "query": "SELECT * FROM adam.data ORDER BY AESEV DESC"}, {}]
    for keys in [BROAD] if engine == "spark" else [BROAD, *others]:
        found, expected = (
            listing(EVENTS | extra, {"adsl": ADSL}, engine=each, **keys).tables
            for each in (request.getfixturevalue(engine), None)
        )
        assert_same_tables(found, expected)


class TestCommands:
    @pytest.fixture(autouse=True)
    def study(self, tmp_path, monkeypatch):
        monkeypatch.chdir(tmp_path)
        write_library(Path("adam"), adae=EVENTS, adsl=ADSL)
        Path("study.yaml").write_text("libraries: {adam: adam}\ndefaults: {where: AESEQ < 10}", encoding="utf-8")
        spec = {"kind": "listing", "id": "L", "title": "Events", "data": "adam.adae", **BROAD}
        Path("l.yaml").write_text(json.dumps(spec), encoding="utf-8")

    def test_the_saved_and_the_compiled_query_give_the_rows(self):
        cli("run", "l.yaml")
        expected = list(csv.reader(io.StringIO(Path("outputs/L.rows.csv").read_text(encoding="utf-8"))))
        for query in ("outputs/L.sql", cli("compile", "l.yaml").stdout):
            assert list(csv.reader(io.StringIO(cli("sql", query, "--csv").stdout)))[1:] == expected[1:]
        assert len(expected) == 7

    def test_trace_gives_the_record_behind_a_cell(self):
        for row in ("b2", "5"):
            found = cli("trace", "l.yaml", "--row", row, "--column", "AESEV", "--csv").stdout
            assert found == "row,USUBJID,AESEQ,record,AESEV,printed\n5,B2,1,2,SEVERE,Severe\n"

    def test_compare_finds_a_changed_value(self):
        cli("run", "l.yaml", "--out", "a")
        assert cli("compare", "a", "a").exit_code == 0
        write_library(Path("adam"), adae=EVENTS | {"AESEV": ["SEVERE", *EVENTS["AESEV"][1:]]})
        cli("run", "l.yaml", "--out", "b")
        found = cli("compare", "a", "b")
        assert found.exit_code == 1 and all(word in found.stdout for word in ("c3", "SEVERE", "Severe"))

    @pytest.mark.parametrize("source", [{}, {"data": None, "query": "SELECT * FROM adam.adae", "population": "SAFFL"}])
    def test_arm_runs_again_and_ars_is_valid(self, source):
        spec = json.loads(Path("l.yaml").read_text(encoding="utf-8")) | source
        Path("l.yaml").write_text(json.dumps({key: value for key, value in spec.items() if value}), encoding="utf-8")
        assert cli("run", "l.yaml", "--out", "a", "--arm", "arm.xml", "--ars", "ars.json").exit_code == 0
        assert cli("run", "arm.xml", "--out", "b").exit_code == 0
        assert Path("a/L.printed.csv").read_bytes() == Path("b/L.printed.csv").read_bytes()
        event, schema = (json.loads(p.read_bytes()) for p in (Path("ars.json"), shared("data/ars/ars_ldm.schema.json")))
        jsonschema.validate(event, schema)
        assert [output["name"] for output in event["outputs"]] == ["L Events"]

    def test_sql_lists_its_result_in_its_order(self):
        query = "SELECT AESEQ, ASTDT FROM adae WHERE USUBJID = 'a1' ORDER BY AESEQ DESC"
        assert cli("sql", query, "--out", "q.pdf", "--label", "ASTDT=Start", "--dataset-label", "Mine").exit_code == 0
        (page,) = page_texts(Path("q.pdf").read_bytes())
        assert "q\nMine\nAESEQ Start\n10 2024-03-01\n4 2023-12-31\n3\n2 2024-03-01" in page

    def test_the_manual_s_examples_run(self):
        datasets = adam.datasets(Trial(90))
        write_library(Path("adam"), adsl=datasets["adsl"], adae=datasets["adae"])
        for text in examples("docs/listing.md", "yaml"):
            Path("l.yaml").write_text(text, encoding="utf-8")
            Path("study.yaml").write_text("libraries: {adam: adam}", encoding="utf-8")
            assert len(trialsql.run("l.yaml").tables["rows"]) > 1


def test_the_pilot_s_listings_hold_what_its_report_counts():
    def run(name):
        libraries = {"adam": shared("data/cdiscpilot01/adam")}
        result = trialsql.run(ROOT / "specs/examples/cdiscpilot" / f"{name}.yaml", libraries)
        assert not result.warnings
        return result

    # Table 14-1.01 has 28, 59 and 57 who did not complete; Table 14-1.02 three deaths; Table 14-5.02 three events.
    arms = column(run("l16_2_1"), "TRT01P")
    assert arms == ["Placebo"] * 28 + ["Xanomeline Low Dose"] * 59 + ["Xanomeline High Dose"] * 57
    assert column(run("l16_2_7_1"), "USUBJID") == ["01-704-1445", "01-710-1083", "01-701-1211"]
    assert column(run("l16_2_7_2"), "AEDECOD") == [
        "SYNCOPE",
        "SYNCOPE",
        "PARTIAL SEIZURES WITH SECONDARY GENERALISATION",
    ]
    records = pq.read_table(
        shared("data/cdiscpilot01/adam/adlbc.parquet"), columns=["PARAMCD", "AVISITN", "AVAL", "A1HI"]
    ).to_pylist()
    liver = [r for r in records if r["PARAMCD"] in ("ALT", "AST", "BILI") and r["AVISITN"] != 99]
    high = sorted(r["AVAL"] for r in liver if r["AVAL"] and r["AVAL"] > 3 * r["A1HI"])
    assert high and sorted(column(run("l16_2_8"), "AVAL")) == high
