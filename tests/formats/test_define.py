import re

import pytest
from tests.support.outside import ROOT, shared

from trialsql.errors import DataError
from trialsql.formats.define.reader import find_define, read_define
from trialsql.formats.define.schema import schema_errors
from trialsql.formats.define.tables import SCHEMAS

SOUND = ROOT / "tests/analyses/check/cases/define_sound.xml"
PUBLIC = {
    "cdiscpilot01/sdtm/define.xml": ("1.0", "SDTMIG", "3.1.2"),
    "cdiscpilot01/adam/define.xml": ("1.0", "ADaMIG", "1.0"),
    "studies/pilot_sdtmig32/define.xml": ("2.0", "SDTMIG", "3.2"),
    "studies/send_cber1/define.xml": ("2.0", "SENDIG", "3.1"),
    "define/examples/2.0/define.cdisc.arm.xml": ("2.0", "ADaMIG", "1.0"),
    "studies/sdtm_msg_v2/define.xml": ("2.1", "SDTMIG", "3.3"),
    "studies/adam_msg_v1/define.xml": ("2.1", "ADaMIG", "1.1"),
    "define/examples/2.1/defineV21-SDTM.xml": ("2.1", "SDTMIG", "3.1.2"),
}


def rows(define, table, columns, **where):
    found = define.tables[f"define_{table}"].to_pylist()
    return [tuple(row[c] for c in columns.split()) for row in found if all(row[k] == v for k, v in where.items())]


def test_a_small_define_reads_as_written():
    define = read_define(SOUND)
    assert rows(define, "study", "study_name protocol standard standard_version") == [("X", "X-1", "SDTMIG", "3.2")]
    assert rows(define, "datasets", "dataset label known_class comment href") == [
        ("VS", "Vital Signs", "Findings", "Seated.", "vs.xpt")
    ]
    assert rows(define, "variables", "variable type length mandatory origin")[:2] == [
        ("USUBJID", "Char", 12, True, "Predecessor"),
        ("VSSEQ", "Num", 3, True, "Derived"),
    ]
    assert rows(define, "keys", "variable key_sequence") == [("USUBJID", 1), ("VSSEQ", 2)]
    assert rows(define, "values", "dataset variable where_oid pages") == [("VS", "VSORRES", "WC.PULSE", "3 4")]
    assert rows(define, "where", "dataset variable comparator value") == [("VS", "VSTESTCD", "EQ", "PULSE")]
    assert rows(define, "codelists", "codelist_code dictionary") == [("C10", None), ("C20", None), (None, "LOINC")]
    assert rows(define, "terms", "term decode code extended") == [
        ("PULSE", None, "C11", False),
        ("GRIP", None, None, True),
        ("NA", "Not applicable", None, False),
    ]
    assert rows(define, "methods", "oid text") == [("MT.SEQ", "Count from 1.")]
    assert rows(define, "documents", "href role") == [("vs.xpt", "dataset"), ("acrf.pdf", "acrf")]
    assert rows(define, "document_refs", "owner_oid pages", owner="origin") == [("IT.PULSE", "3 4")]


def test_a_define_without_value_level_metadata_loads(tmp_path):
    path = tmp_path / "Define.XML"
    path.write_text(
        '<ODM xmlns="http://www.cdisc.org/ns/odm/v1.3" xmlns:d="http://www.cdisc.org/ns/def/v2.1"><Study>'
        '<MetaDataVersion><ItemGroupDef OID="G" Name="dm"><ItemRef ItemOID="I"/></ItemGroupDef>'
        '<ItemDef OID="I" Name="age" DataType="integer"/></MetaDataVersion></Study></ODM>',
        encoding="utf-8",
    )
    define = read_define(find_define(tmp_path))
    assert rows(define, "variables", "dataset variable type variable_order") == [("DM", "AGE", "Num", 1)]
    assert define.tables["define_values"] == SCHEMAS["define_values"].empty_table()


@pytest.mark.parametrize("name", PUBLIC)
def test_public_defines_load_every_definition(name):
    path = shared(f"data/{name}")
    define, source = read_define(path), path.read_text(encoding="latin-1")
    source = re.sub(r"<!--.*?-->", "", source, flags=re.DOTALL)
    assert (define.version, define.standard, define.standard_version) == PUBLIC[name]
    tags = {"datasets": "ItemGroupDef", "items": "ItemDef", "codelists": "CodeList", "comments": "def:CommentDef"}
    for table, tag in (tags | {"terms": "(?:CodeListItem|EnumeratedItem)", "documents": "def:leaf"}).items():
        assert len(define.tables[f"define_{table}"]) == len(re.findall(rf"<{tag}\s", source))
    assert None not in {known for (known,) in rows(define, "datasets", "known_class")}


def test_version_1_lists_become_where_clauses_on_the_result():
    define = read_define(shared("data/cdiscpilot01/sdtm/define.xml"))
    [(variable, where)] = rows(define, "values", "variable where_oid", item_oid="LB.LBCAT.CHEMISTRY.LBTESTCD.ALB")
    assert variable == "LBORRES"
    assert rows(define, "where", "variable value", where_oid=where) == [("LBCAT", "CHEMISTRY"), ("LBTESTCD", "ALB")]
    assert rows(define, "keys", "variable", dataset="SE") == [("STUDYID",), ("USUBJID",), ("ETCD",)]
    assert rows(define, "variables", "origin pages", variable="SCTESTCD") == [("CRF", "8")]
    adam = read_define(shared("data/cdiscpilot01/adam/define.xml"))
    [(variable, where)] = rows(adam, "values", "variable where_oid", item_oid="ADLBC.AVAL.ALB")
    assert (variable, rows(adam, "where", "variable value", where_oid=where)) == ("AVAL", [("PARAMCD", "ALB")])


@pytest.mark.parametrize("name", [name for name, (version, *_) in PUBLIC.items() if version != "1.0"])
def test_only_the_sample_with_a_misspelt_standard_breaks_the_schema(name):
    errors = schema_errors(read_define(shared(f"data/{name}")), shared("data/define/schema"))
    assert ["STDTMIG" in error["message"] for error in errors] == ([True] if "sdtm_msg" in name else [])


def test_other_xml_and_a_folder_without_the_schema_are_refused(tmp_path):
    with pytest.raises(DataError, match=r"holds no define2-0-0\.xsd"):
        schema_errors(read_define(SOUND), tmp_path)
    (tmp_path / "a.xml").write_text("<ODM><Study><MetaDataVersion/></Study></ODM>", encoding="utf-8")
    with pytest.raises(DataError, match=r"not a define\.xml"):
        read_define(tmp_path / "a.xml")
