"""Faults that users have reported in other validators."""

import pyarrow as pa
import pytest
from tests.analyses.check.scenarios import CASES
from tests.analyses.check.studies import METADATA, check, found, spec_for

import trialsql
from trialsql.formats.writers import write_dataset

TERMS = ["CT2001", "CT2002", "SD0037"]


def define_with(datasets, rest=""):
    head = (CASES / "common_define.xml").read_text(encoding="utf-8").split("  <def:ValueListDef")[0]
    return f"{head}{datasets}{rest}</MetaDataVersion></Study></ODM>"


def coded(dataset, variable, term):
    return (
        f'<ItemGroupDef OID="{dataset}" Name="{dataset}"><ItemRef ItemOID="{variable}"/></ItemGroupDef>'
        f'<ItemDef OID="{variable}" Name="{variable}" DataType="text">'
        f'<CodeListRef CodeListOID="L.{variable}"/></ItemDef>'
        f'<CodeList OID="L.{variable}" Name="{variable}" DataType="text">'
        f'<EnumeratedItem CodedValue="{term}" def:ExtendedValue="Yes"/></CodeList>'
    )


def test_a_windows_byte_is_read_and_its_place_reported(tmp_path):
    rows = pa.table({"USUBJID": ["S1", "S2"], "MHTERM": ["Asthma", "Crohn~s"]})
    write_dataset(rows, tmp_path / "mh.xpt", labels={"USUBJID": "Dose in ^g"})
    content = (tmp_path / "mh.xpt").read_bytes()
    (tmp_path / "mh.xpt").write_bytes(content.replace(b"n~s", b"n\x92s").replace(b" ^g", b" \xb5g"))
    result = check(tmp_path, {}, only=["text-not-ascii", "label-not-ascii"])
    assert found(result, "dataset", "variable", "record", "value") == [
        ("MH", "USUBJID", None, "Dose in µg"),
        ("MH", "MHTERM", 2, "Crohn’s"),
    ]
    assert all("Windows-1252" in message for message in found(result, "message"))


def test_an_unknown_class_is_one_finding_and_the_rest_runs(tmp_path):
    groups = '<ItemGroupDef OID="DI" Name="DI" def:Class="STUDY REFERENCE"/>'
    groups += '<ItemGroupDef OID="XX" Name="XX" def:Class="BANANA"/>'
    files = {"define.xml": define_with(groups), "di": "DIPARMCD\nTYPE", "xx": "XXTHING, XXDTC\nA, 2021-13"}
    result = check(tmp_path, files, only=["SD9999", "SD0003"])
    assert sorted(found(result, "dataset", "variable", "value"), key=str) == [
        ("XX", "XXDTC", "2021-13"),
        ("XX", None, "BANANA"),
    ]


def test_na_is_a_term_and_empty_is_missing(tmp_path):
    result = check(tmp_path, {"ae.csv": "USUBJID,AETERM,AESER\nS1,a,NA\nS2,b,\nS3,c,N/A"}, only=TERMS, **METADATA)
    assert found(result, "rule", "usubjid", "value") == [("term-not-in-closed-codelist", "S3", "N/A")]


def test_only_an_extensible_list_can_be_extended(tmp_path):
    files = {
        "define.xml": define_with(coded("LB", "LBORRESU", "widgets/day") + coded("AE", "AESEV", "GRADE 0")),
        "lb": "LBTESTCD, LBORRESU\nALB, widgets/day\nALB, blips",
        "ae": "AETERM, AESEV\na, GRADE 0",
    }
    assert set(found(check(tmp_path, files, only=TERMS, **METADATA), "value", "severity", "rule")) == {
        ("widgets/day", "note", "term-not-in-extensible-codelist"),
        ("blips", "error", "value-not-in-define-codelist"),
        ("blips", "warning", "term-not-in-extensible-codelist"),
        ("GRADE 0", "error", "term-not-in-closed-codelist"),
    }


def test_case_matters_and_the_right_term_is_suggested(tmp_path):
    files = {"ae": "AETERM, AESEV\na, Mild", "lb": "LBTESTCD, LBORRESU\nALB, mg/dL\nALB, MG/DL"}
    (severity, for_severity), (unit, for_unit) = found(
        check(tmp_path, files, only=TERMS, **METADATA), "value", "message"
    )
    assert (severity, unit) == ("Mild", "MG/DL")
    assert "AESEV has MILD." in for_severity
    assert "UNIT has mg/dL." in for_unit


def test_a_concept_has_its_own_term_in_each_list(tmp_path):
    result = check(tmp_path, {"lb": "LBTESTCD, LBORRESU\nALB, ng/mL\nALB, ug/L"}, only=TERMS, **METADATA)
    assert found(result, "value") == ["ug/L"]


def test_a_conditional_list_applies_to_its_rows_alone(tmp_path):
    files = {"define.xml": "@common_define.xml", "qs": "USUBJID, QSCAT, QSTESTCD\nS1, SCALE A, Q9\nS1, SCALE B, Q9"}
    rules = ["value-not-in-conditional-codelist", "condition-matches-nothing"]
    assert found(check(tmp_path, files, only=rules), "variable", "record", "value") == [("QSTESTCD", 1, "Q9")]

    files["qs"] = files["qs"].replace("SCALE A", "SA")
    assert found(check(tmp_path, files, only=rules), "rule", "value") == [(rules[1], "QSCAT EQ SCALE A")]


@pytest.mark.parametrize(
    ("variable", "valid", "invalid"),
    [
        pytest.param("EXDUR", "P2.5W PT0.25H PT36H", "P2W3D P P1DT P1.5DT2H PT.5H -PT10M", id="duration"),
        pytest.param("EXELTM", "-PT10M", "P", id="elapsed"),
        pytest.param(
            "EXSTDTC",
            "2021-04-05T10:00:00+02:00 2021-04-01/2021-04-10 2021-04-01/P3D 2021 2021---31 --02-29 -----T07:15",
            "2021-04-10/2021-04-01 20210405 2021-4-5 2021-02-29 2021----05",
            id="date",
        ),
    ],
)
def test_iso_8601_findings(tmp_path, variable, valid, invalid):
    rows = "".join(f"\na, {value}" for value in f"{valid} {invalid}".split())
    spec = spec_for(tmp_path, {"ex": f"EXTRT, {variable}{rows}"}, only=["SD0003", "SD1011", "SD0015"])
    assert found(trialsql.run(spec), "value") == invalid.split()
