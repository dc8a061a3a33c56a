"""Each statement about completion, on every public version. Expected rows come from reading the exports directly."""

import csv
import re
from collections import defaultdict
from functools import cache

import pytest
from python_calamine import CalamineWorkbook
from tests.support.outside import shared

from trialsql.standards.catalog import read_standards
from trialsql.standards.completion import complete

pytestmark = pytest.mark.slow

FILES = {
    # The first three have no sheet of domain labels.
    "3.1.2": ["xlsx/sdtm_1-2.xlsx"],
    "3.1.3": ["xlsx/sdtm_1-3.xlsx"],
    "3.2": ["xlsx/sdtm_1-4.xlsx"],
    "3.3": ["xlsx/sdtm_ig_3-3.xlsx", "xlsx/sdtm_1-7.xlsx"],
    "3.4": ["library_csv/sdtmig-3.4/Variables.csv", "xlsx/sdtm_1-8.xlsx"],
    "1.0": ["xlsx/adam_ig_1-0.xlsx"],
    "1.1": ["xlsx/adam_ig_1-1.xlsx"],
    "1.2": ["xlsx/adam_ig_1-2.xlsx"],
    "1.3": ["library_csv/adamig-1.3/Variables.csv", "library_csv/adamig-1.3/DataStructures.csv"],
}
SDTM, ADAM = list(FILES)[:5], list(FILES)[5:]
CUSTOM = {"XE": "Events", "XI": "Interventions", "XF": "Findings", "XA": "Findings About"}
GENERAL = set(CUSTOM.values())


@cache
def completed(*names):
    standards = read_standards(shared(f"data/standards/{name}") for name in names)
    return complete(standards, custom_domains=CUSTOM)


@cache
def domains(version):
    found = defaultdict(dict)
    for row in completed(*FILES[version])["standard_variables"].to_pylist():
        assert row["version"] == version and row["variable"] not in found[row["domain"]]
        found[row["domain"]][row["variable"]] = row
    return dict(found)


@cache
def exported(name):
    path = shared(f"data/standards/{name}")
    if path.suffix == ".csv":
        with path.open(encoding="utf-8-sig", newline="") as stream:
            return list(csv.DictReader(stream))
    book = CalamineWorkbook.from_path(path)
    sheets = (book.get_sheet_by_name(sheet).to_python() for sheet in book.sheet_names)
    header, *rows = next(rows for rows in sheets if "Variable Name" in rows[0])
    return [dict(zip(header, row, strict=True)) for row in rows if any(row)]


def domain_of(row):
    return row.get("Domain Prefix", row.get("Dataset Name"))


@pytest.mark.parametrize("version", FILES)
def test_every_row_is_whole_and_numbered(version):
    for rows in domains(version).values():
        assert [row["variable_order"] for row in rows.values()] == list(range(1, len(rows) + 1))
        for row in rows.values():
            assert all(row[column] for column in ("class", "domain", "label", "type", "max_length", "source"))
            assert row["domain_label"] or row["domain"] in CUSTOM
            assert bool(row["core"]) == row["allowed"]
            assert row["max_length"] == 8 if row["type"] == "Num" else row["max_length"] <= 200


@pytest.mark.parametrize("version", SDTM)
def test_the_guide_keeps_its_variables_and_their_order(version):
    listed = defaultdict(list)
    for row in exported(FILES[version][0]):
        if row["Core"]:
            label = " ".join(row["Variable Label"].removesuffix("\\n").split())
            listed[domain_of(row)].append((row["Variable Name"], label, row["Core"]))
    for domain, expected in listed.items():
        own = [row for row in domains(version)[domain].values() if row["source"] == "guide"]
        assert [(row["variable"], row["label"], row["core"]) for row in own] == expected


@pytest.mark.parametrize("version", SDTM)
def test_domains_have_labels_and_one_spelling_of_their_class(version):
    found = {
        domain: (rows["STUDYID"]["class"], rows["STUDYID"]["domain_label"]) for domain, rows in domains(version).items()
    }
    assert found["AE"] == ("Events", "Adverse Events")
    assert found["DM"] == ("Special Purpose", "Demographics")
    assert found["LB"] == ("Findings", "Laboratory Test Results")
    assert found["RELREC"] == ("Relationship", "Related Records")
    assert (found["FA"][0], found["SUPPQUAL"][0]) == ("Findings About", "Relationship")


@pytest.mark.parametrize("version", SDTM)
def test_lengths_follow_the_notes(version):
    found = domains(version)
    expected = {"TS.TSPARMCD": 8, "TS.TSPARM": 40, "TS.TSVAL": 200, "IE.IETEST": 200, "TI.IETEST": 200, "TE.ETCD": 8}
    expected |= {"DM.ARMCD": 20, "TA.ARMCD": 20, "TV.ARM": 200, "AE.AETERM": 200, "SUPPQUAL.QNAM": 8, "DM.AGE": 8}
    expected |= {} if version == "3.1.2" else {"TS.TSVALCD": 200, "DM.ACTARMCD": 20}
    for domain, rows in found.items():
        if f"{domain}TESTCD" in rows and domain != "IE":
            expected |= {f"{domain}.{domain}TESTCD": 8, f"{domain}.{domain}TEST": 40}
    assert {name: found[name.split(".")[0]][name.split(".")[1]]["max_length"] for name in expected} == expected


@pytest.mark.parametrize("version", SDTM)
def test_each_domain_and_custom_domain_has_all_of_its_class_and_no_other(version):
    model = defaultdict(set)
    for row in exported(FILES[version][-1]):
        if not domain_of(row):
            class_ = row.get("Observation Class", row.get("Class")).removesuffix("-General")
            model["Findings About" if row["Variable Name"] == "--OBJ" else class_].add(row["Variable Name"])
    model["Findings About"] |= model["Findings"]
    for domain, rows in domains(version).items():
        if (class_ := rows["STUDYID"]["class"]) in GENERAL:
            names = model[class_] | model["All Classes"] | model["General Observations"]
            added = {name for name, row in rows.items() if row["source"] in ("model", "disallowed")}
            assert added <= {name.replace("--", domain) for name in names} <= set(rows)


@pytest.mark.parametrize("version", SDTM)
def test_additions_take_their_place_in_the_models_order(version):
    def order(domain, names):
        return [name for name in domains(version)[domain] if name in names.split()] == names.split()

    assert order("AE", "AESEQ AETERM AETOX AETOXGR VISITNUM EPOCH AEDTC AESTDTC AEDY AESTDY")
    assert order("XA", "STUDYID DOMAIN USUBJID XASEQ XATESTCD XATEST XAOBJ XACAT XAORRES VISITNUM XADTC")
    assert order("DM", "COUNTRY DMXFN VISITNUM VISIT VISITDY DMDTC")


@pytest.mark.parametrize("version", SDTM)
def test_a_custom_domain_requires_its_identifiers_and_topic(version):
    for domain, topic in {"XE": "XETERM", "XI": "XITRT", "XF": "XFTESTCD XFTEST"}.items():
        required = [name for name, row in domains(version)[domain].items() if row["core"] == "Req"]
        assert required == ["STUDYID", "DOMAIN", "USUBJID", f"{domain}SEQ", *topic.split()]
    pattern = [row for row in completed(*FILES[version])["standard_classes"].to_pylist() if row["class"] == "Events"]
    assert [row["variable"].replace("--", "XE") for row in pattern] == list(domains(version)["XE"])


@pytest.mark.parametrize("version", SDTM)
def test_special_purpose_domains_take_only_their_own_additions(version):
    allowed = {
        domain: {name for name, row in rows.items() if row["allowed"]} for domain, rows in domains(version).items()
    }
    assert {"VISITNUM", "DMXFN"} <= allowed["DM"] and not {"EPOCH", "DMSEQ", "SPECIES"} & allowed["DM"]
    assert {"SESTDY", "SEENDY", "SEGRPID"} <= allowed["SE"] and "SETPT" not in allowed["SE"]
    assert {"EPOCH", "SVSEQ"} <= allowed["SV"] and {"CODY", "VISITNUM"} <= allowed["CO"]


@pytest.mark.parametrize("version", SDTM)
def test_overflow_variables_follow_their_own(version):
    for domain, name in (("TS", "TSVAL"), ("CO", "COVAL")):
        rows = domains(version)[domain]
        for number in range(1, 21):
            row = rows[f"{name}{number}"]
            assert (row["label"], row["core"], row["type"]) == (f"{rows[name]['label']} {number}", "Perm", "Char")
            assert (row["max_length"], row["variable_order"]) == (200, rows[name]["variable_order"] + number)
    first = domains(version)["TS"]["TSVAL1"]
    assert (first["label"], first["role"], first["source"]) == ("Parameter Value 1", "Result Qualifier", "overflow")


@pytest.mark.parametrize("version", SDTM)
def test_names_and_labels_are_one_to_one(version):
    for rows in domains(version).values():
        assert len({row["label"] for row in rows.values()}) == len(rows)


@pytest.mark.parametrize("version", SDTM)
def test_disallowed_variables_are_rows(version):
    found = domains(version)
    for suffix in ("OCCUR", "STAT", "REASND"):
        assert (found["AE"][f"AE{suffix}"]["allowed"], found["AE"][f"AE{suffix}"]["source"]) == (False, "disallowed")
        assert found["MH"][f"MH{suffix}"]["allowed"]


@pytest.mark.parametrize("version", ADAM)
def test_adam_keeps_every_variable_and_reads_its_templates(version):
    found = domains(version)
    assert set(found) == {"ADSL", "BDS"}
    assert sum(map(len, found.values())) == len(exported(FILES[version][0]))
    assert (found["BDS"]["PARAMCD"]["max_length"], found["BDS"]["PARAM"]["max_length"]) == (8, 200)
    assert (found["BDS"]["AVAL"]["core"], found["ADSL"]["TRTxxP"]["core"]) == ("Cond", "Req")
    pattern = found["ADSL"]["TRTxxP"]["pattern"]
    assert [name for name in ("TRT01P", "TRT1P", "TRT01PN") if re.match(pattern, name)] == ["TRT01P"]


def test_versions_lie_side_by_side_with_what_changed():
    tables = completed("xlsx/sdtm_ig_3-2.xlsx", "xlsx/sdtm_ig_3-1-2.xlsx")
    allowed = {(row["version"], row["variable"]): row["allowed"] for row in tables["standard_variables"].to_pylist()}
    added = ["TSVALCD", "TSVALNF", "TSVCDREF", "TSVCDVER"]
    assert [(allowed["3.1.2", name], allowed["3.2", name]) for name in added] == [(False, True)] * 4
    changes = tables["standard_changes"].to_pylist()
    assert {(row["from_version"], row["to_version"]) for row in changes} == {("3.1.2", "3.2")}
    found = {(row["domain"], row["variable"], row["change"]): (row["was"], row["now"]) for row in changes}
    assert [variable for domain, variable, change in found if (domain, change) == ("TS", "added")] == added
    assert found["TS", "TSVAL", "core"] == ("Req", "Exp")
    assert found["EC", None, "added"] == (None, "Exposure as Collected")


def test_a_guide_without_its_model_infers_what_its_classes_share():
    rows = completed("library_csv/sdtmig-3.4")["standard_variables"].to_pylist()
    sources = {(row["domain"], row["variable"]): row["source"] for row in rows}
    assert (sources["AE", "VISITNUM"], sources["AE", "AEOCCUR"]) == ("inferred", "disallowed")
    assert ("LB", "LBAGENT") not in sources and ("AE", "AEORRES") not in sources
