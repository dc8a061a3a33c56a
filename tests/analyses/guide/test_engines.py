from tests.support.engines import assert_same_tables
from tests.support.guides import EVENTFUL, crf_pdf, guide, study, text_of

LB = """USUBJID, LBSEQ, LBTESTCD, LBTPTNUM, LBBLFL, LBSPID, LBDTC, LBSTRESN
    S1, 1, K, 0.5, Y, R, 2021-01-05, 4.1
    S1, 2, K, 0.5, Y, , 2021-03-01T08:00, 4.2
    S1, 3, K, 0.5, Y, , 2021-03-01T08:00, 4.2
    S1, 4, K, 0.5, Y, , 2021-03-01
    S1, 5, k, , Y, R, 2021-01, 4
    S1, 6, k, , Y, , 2021-03-02, 5
    S3, 1, K, , Y, , , 4
    S3, 2, K, , Y, , 2021-02-01, 5"""
LONG = "From RAWRES, é. " * 70
DEFINE = f"""<ODM xmlns="http://www.cdisc.org/ns/odm/v1.3" xmlns:def="http://www.cdisc.org/ns/def/v2.0">
<Study OID="S"><MetaDataVersion OID="M" def:StandardName="SDTM-IG" def:StandardVersion="3.2">
<ItemGroupDef OID="LB" Name="LB" def:CommentOID="C"><ItemRef ItemOID="R"/></ItemGroupDef>
<ItemDef OID="R" Name="LBSTRESN" def:CommentOID="C"><def:Origin Type="eDT"/></ItemDef>
<def:CommentDef OID="C"><Description><TranslatedText>{LONG}</TranslatedText></Description></def:CommentDef>
</MetaDataVersion></Study></ODM>"""


def test_the_same_guide_on_postgresql(postgres, tmp_path):
    folder = study(tmp_path / "sdtm", **EVENTFUL, lb=LB, dv="USUBJID, DVSEQ, DVTERM\nS1, 1, Late\nS3, 1, Lost")
    (folder / "define.xml").write_text(DEFINE, encoding="utf-8")
    (folder / "acrf.pdf").write_bytes(crf_pdf("#at(50, 80)[Any events?]", [(1, 300, 78, "NOT SUBMITTED")]))
    log = (
        study(tmp_path / "logs", log="SUBJID, DVTERM, MAJOR\n001, late, Y\n002, Early, Y\n003, Lost, N") / "log.parquet"
    )
    keys = {
        "baselines": {"domains": "LB", "rollover": "--SPID = 'R'"},
        "raw": str(study(tmp_path / "raw", labs="Subject, RAWRES, LBDTC, Fasting")),
        "deviations": {"log": str(log), "where": "MAJOR = 'Y'"},
        "not_submitted": {"reasons": {"label": "any events?", "reason": 1}},
    }
    expected, found = guide(folder, **keys), guide(folder, postgres, **keys)
    assert [table for table, rows in expected.tables.items() if not rows] == ["issues", "problems"]
    assert_same_tables(found.tables, expected.tables)
    assert text_of(found) == text_of(expected)
