"""What the rules are held against: MedDRA's folder, ADaM's structures, define.xml's empty items, and CDISC's ids."""

import re

import pytest
from tests.analyses.check import coverage
from tests.analyses.check.scenarios import CASES
from tests.analyses.check.studies import check, found
from tests.support import open_rules

from trialsql.analyses.check.catalogue import shipped_rules
from trialsql.analyses.check.dictionaries import dictionary_terms
from trialsql.errors import DataError
from trialsql.runner import Session

pytestmark = pytest.mark.slow


def test_a_folder_with_two_versions_of_meddra_is_refused(tmp_path):
    for version in ("26.1", "27.0"):
        (tmp_path / version).mkdir()
        for level in ("llt", "pt", "hlt", "hlgt", "soc"):
            (tmp_path / version / f"{level}.asc").write_text(f"1$Term of {version}$\n", encoding="utf-8")
    with pytest.raises(DataError, match=r"more than one version of MedDRA: 26\.1/hlgt\.asc and 27\.0/hlgt\.asc"):
        dictionary_terms({"meddra": tmp_path})
    assert set(dictionary_terms({"meddra": tmp_path / "26.1"})["term"].to_pylist()) == {"Term of 26.1"}


@pytest.mark.parametrize(
    ("version", "structure", "prefix"),
    [
        ("ADaM ADAE v1.0", "Adverse Event Analysis Dataset", "AE"),
        ("ADaM OCCDS v1.1", "Occurrence Data Structure", "--"),
        ("ADaM OCCDS v1.1", "Occurrence Data Structure Adverse Event", "AE"),
    ],
)
def test_an_export_of_adams_occurrence_structure_is_a_standard(tmp_path, version, structure, prefix):
    export = f"""Version,Data Structure Name,Variable Name,Variable Label,Type,Core
{version},{structure},{prefix}SEQ,Number,Num,Req
{version},{structure},{prefix}TERM,Event,Char,Req"""
    files = {"guide/export.csv": export, "adsl": "USUBJID\nS1", "adae": "USUBJID, AETERM\nS1, Rash"}
    result = check(
        tmp_path, files, family="adam", standard=str(tmp_path / "guide/export.csv"), only="adam-required-absent"
    )
    assert found(result, "dataset", "variable") == [("ADAE", f"{prefix}SEQ")]


@pytest.mark.parametrize(("category", "expected"), [("OTHER", []), ("SCALE A", ["declared-empty-has-data"])])
def test_a_value_level_item_may_say_that_it_has_no_data(tmp_path, category, expected):
    define = (CASES / "common_define.xml").read_text(encoding="utf-8")
    define = define.replace('<ItemRef ItemOID="TEST.A"', '<ItemRef def:HasNoData="Yes" ItemOID="TEST.A"')
    files = {"define.xml": define, "qs": f"USUBJID, QSCAT, QSTESTCD\nS1, {category}, Q1"}
    result = check(tmp_path, files, only=["condition-matches-nothing", "declared-empty-has-data"])
    assert found(result, "rule", variable="QSTESTCD") == expected


def test_a_rule_with_a_core_id_has_that_rules_other_ids():
    others = {
        row["folder"][-11:]: re.findall(r"\b(?:CG|SEND|FB)[\d.]+", row["public_ids"]) for row in open_rules.index()
    }
    for rule in shipped_rules().rules:
        expected = {name for ref in rule.refs if ref.startswith("CORE-") for name in others[ref]}
        assert {ref for ref in rule.refs if re.match(r"CG|SEND|FB", ref)} == expected, rule.id


def test_the_recorded_coverage_is_of_the_present_rules_and_meets_its_target():
    recorded, standards = coverage.recorded(), coverage.standards_by_rule()
    carried = {ref for rule in shipped_rules().rules for ref in rule.refs if ref.startswith("CORE-")}
    assert recorded.keys() == standards.keys()
    assert {name for name, outcome in recorded.items() if outcome != "absent"} == carried
    assert sum(outcome == "caught" and "SDTMIG" in standards[name] for name, outcome in recorded.items()) >= 265


@pytest.mark.parametrize("core_id", ["CORE-000001", "CORE-000100", "CORE-000252"])
def test_a_sample_of_cdiscs_cases_is_caught(core_id):
    with Session() as session:
        assert coverage.outcome(core_id, session) == "caught"


def test_qualifiers_of_devices_and_associated_persons_raise_no_alarm(tmp_path):
    qualifier = "IDVAR, IDVARVAL, QNAM, QLABEL, QVAL, QORIG"
    files = {
        "dm": "STUDYID, DOMAIN, USUBJID\nX, DM, S1",
        "apmh": "STUDYID, DOMAIN, APID, MHSEQ:n, RSUBJID, SREL, MHTERM\nX, APMH, A1, 1, S1, MOTHER, Asthma",
        "sqapmh": f"STUDYID, RDOMAIN, APID, {qualifier}\nX, APMH, A1, MHSEQ, 1, A, Age, 5, CRF",
        "dt": "STUDYID, DOMAIN, SPDEVID, DTSEQ:n, DTTERM, DTSTDTC\nX, DT, D1, 1, Sent, 2021\nX, DT, D2, 1, Sent, 2021",
        "suppdt": f"STUDYID, RDOMAIN, SPDEVID, {qualifier}\nX, DT, D1, DTSEQ, 1, A, By, air, CRF",
    }
    findings = found(check(tmp_path, files), "dataset", "rule")
    assert [row for row in findings if row[0] in ("APMH", "SQAPMH", "DT", "SUPPDT")] == []


@pytest.mark.parametrize(("family", "parameter"), [("sdtm", "SSTDTC"), ("send", "STSTDTC")])
def test_fdas_simplified_ts_passes_every_rule(tmp_path, family, parameter):
    files = {"ts": f"STUDYID, TSPARMCD, TSVAL, TSVALNF\nX, {parameter}, 2015-01-01"}
    assert found(check(tmp_path, files, family=family), "rule") == []
