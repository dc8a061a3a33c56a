import csv
import re
import shlex

import pytest
from python_calamine import CalamineWorkbook
from tests.support.manual import in_demo  # noqa: F401
from tests.support.outside import ROOT
from tests.support.studies import cli

GUIDE = """\
Version,Class,Dataset Name,Variable Name,Variable Label,Type,Role,CDISC Notes,Core
SDTMIG 3.2,All Classes,,STUDYID,Study,Char,Identifier,,
SDTMIG 3.2,All Classes,,--DTC,When,Char,Timing,,
SDTMIG 3.2,Events-General,,--TERM,Term,Char,Topic,,
SDTMIG 3.2,Events-General,,--LOC,Place,Char,Record Qualifier,,
SDTMIG 3.2,Events,ZE,STUDYID,Study,Char,Identifier,,Req
SDTMIG 3.2,Events,ZE,ZETERM,Event,Char,Topic,ZETERM cannot be longer than 60 characters.,Req
SDTMIG 3.2,Events,ZE,ZECAT,Kind,Char,Grouping Qualifier,It can be longer than 8 characters.,Perm
SDTMIG 3.2,Events,ZE,ZESCAT,Sort,Char,Grouping Qualifier,A sort. ZETERM is limited to 60 characters.,Perm
"""


def read(path):
    with path.open(encoding="utf-8", newline="") as stream:
        return list(csv.DictReader(stream))


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(*arguments, **files):
        for name, content in ({"guide": GUIDE} | files).items():
            (tmp_path / f"{name}.csv").write_text(content, encoding="utf-8")
        result = cli("standard", "guide.csv", *arguments)
        written = tmp_path / "outputs/standard.variables.csv"
        return result, {row["variable"]: row for row in read(written)} if written.exists() else None

    return run


def test_the_files_have_the_fixed_columns_and_the_same_bytes_each_time(run, tmp_path, monkeypatch):
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "1700000000")
    result, _ = run()
    assert "SDTMIG 3.2: 1 datasets; 4 variables listed, 2 added, 0 not allowed" in result.output
    first = {path.name: path.read_bytes() for path in (tmp_path / "outputs").iterdir()}
    assert first["standard.variables.csv"].decode().splitlines() == [
        "version,class,domain,domain_label,variable,label,type,role,core,max_length,variable_order,allowed,source",
        "3.2,Events,ZE,,STUDYID,Study,Char,Identifier,Req,200,1,true,guide",
        "3.2,Events,ZE,,ZETERM,Event,Char,Topic,Req,60,2,true,guide",
        "3.2,Events,ZE,,ZELOC,Place,Char,Record Qualifier,Perm,200,3,true,model",
        "3.2,Events,ZE,,ZEDTC,When,Char,Timing,Perm,200,4,true,model",
        "3.2,Events,ZE,,ZECAT,Kind,Char,Grouping Qualifier,Perm,200,5,true,guide",
        "3.2,Events,ZE,,ZESCAT,Sort,Char,Grouping Qualifier,Perm,200,6,true,guide",
    ]
    sheet = CalamineWorkbook.from_path(tmp_path / "outputs/standard.xlsx").get_sheet_by_name("Variables").to_python()
    assert sheet[2][:10] == ["3.2", "Events", "ZE", "", "ZETERM", "Event", "Char", "Topic", "Req", 60]
    run()
    assert {path.name: path.read_bytes() for path in (tmp_path / "outputs").iterdir()} == first


def test_terminology_labels_a_domain_that_nothing_else_does(run):
    terms = (
        "Code,Codelist Code,CDISC Submission Value,CDISC Synonym(s)\nC66734,,DOMAIN,\nC1,C66734,ZE,Zoo Events; Zoo\n"
    )
    assert run("--terminology", "terms.csv", terms=terms)[1]["ZETERM"]["domain_label"] == "Zoo Events"


def test_a_sponsor_lowers_adds_forbids_and_overflows_but_cannot_raise(run):
    ours = """\
domain,variable,allowed,after,label,type,core,max_length,overflow,to_version
,STUDYID,,,,,,12,,
ZE,ZETERM,,,,,,100,2,
Events,--LOC,no,,,,,,,
ZE,ZEDAYS,yes,ZECAT,Days,Num,Exp,,,
ZE,ZECAT,,,,,,5,,3.1.3
ZE,ZETYPO,,,,,,5,,
"""
    result, rows = run("--supplement", "ours.csv", ours=ours)
    assert [(name, row["max_length"], row["core"], row["source"]) for name, row in rows.items()] == [
        ("STUDYID", "12", "Req", "guide"),
        ("ZETERM", "60", "Req", "guide"),
        ("ZETERM1", "60", "Perm", "overflow"),
        ("ZETERM2", "60", "Perm", "overflow"),
        ("ZEDTC", "200", "Perm", "model"),
        ("ZECAT", "200", "Perm", "guide"),
        ("ZEDAYS", "8", "Exp", "sponsor"),
        ("ZESCAT", "200", "Perm", "guide"),
        ("ZELOC", "200", "", "sponsor"),
    ]
    assert rows["ZELOC"]["allowed"] == "false"
    assert "ours.csv, line 3: ZETERM stays at 60 characters" in result.output
    assert "ours.csv, line 7: ZETYPO is in no dataset" in result.output


def test_a_sponsors_standard_keeps_its_lengths_as_a_sheet_or_a_define(run, tmp_path):
    acme = "Version;Domain;Variable;Label;Type;Length;Core\nAcme 2;DM;ARMCD;Arm;char;10;required\n"
    run("acme.csv", ROOT / "tests/analyses/check/cases/define_sound.xml", acme=acme)
    rows = read(tmp_path / "outputs/standard.variables.csv")
    found = {(row["version"], row["variable"]): (row["max_length"], row["core"], row["source"]) for row in rows}
    assert found["Acme 2", "ARMCD"] == ("10", "Req", "sponsor")
    assert found["X SDTMIG 3.2", "VSORRES"] == ("20", "Perm", "sponsor")
    assert ("Acme 2", "DMXFN") not in found


@pytest.mark.parametrize(
    ("arguments", "files", "message"),
    [
        ([], {"guide": GUIDE.replace("Event,Char", "Event,Word")}, "guide.csv, line 7: ZETERM has the type 'Word'"),
        ([], {"guide": GUIDE.replace("Events-General", "Evnts")}, "Did you mean Events?"),
        ([], {"guide": "USUBJID,AGE\n1,50\n"}, "guide.csv: It is not a standard"),
        (["absent.xlsx"], {}, "absent.xlsx"),
        (["--domain", "XX=Banana"], {}, "names no general class"),
        (["--domain", "ZE=Findings"], {}, "it is already there, in Events"),
        (["--supplement", "s.csv"], {"s": "variable,max_lenght\nA,1\n"}, "Did you mean max_length?"),
        (["--supplement", "s.csv"], {"s": "variable,allowed\nA,perhaps\n"}, "line 2: allowed is 'perhaps'"),
        (["--supplement", "s.csv"], {"s": "domain,variable,allowed\nZE,NEW,yes\n"}, "line 2: NEW cannot be added"),
    ],
)
def test_bad_input_is_named_and_nothing_is_written(run, arguments, files, message):
    result, rows = run(*arguments, **files)
    assert (result.exit_code, rows) == (2, None)
    assert message in result.output


@pytest.mark.usefixtures("in_demo")
def test_the_manuals_examples_run(tmp_path):
    page = (ROOT / "docs/standards.md").read_text(encoding="utf-8")
    for name, content in re.findall(r"`(\w+\.csv)`:\n\n```csv\n(.*?)```", page, re.DOTALL):
        (tmp_path / name).write_text(content, encoding="utf-8")
    examples = re.findall(r"```sh\ntrialsql (.*?)\n```\n(?:\n```text\n(.*?)```)?", page, re.DOTALL)
    assert len(examples) == 3
    for command, printed in examples:
        result = cli(*shlex.split(command.replace("\\\n", "")))
        assert (result.exit_code, result.stderr) == (0, "")
        assert printed in result.output
