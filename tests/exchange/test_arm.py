"""ARM in both directions."""

import re
from functools import cache

import pytest
from lxml import etree
from tests.support.exchange import SPECS, counts, spec
from tests.support.outside import shared
from tests.support.studies import cli

import trialsql
from trialsql.analyses.occurrence.spec import OccurrenceSpec
from trialsql.errors import TrialSQLError
from trialsql.exchange.arm import write_arm
from trialsql.spec.arm import read_specs
from trialsql.spec.written import OCCURRENCE_KEYS

pytestmark = pytest.mark.slow

ANY = "Subjects with at least one TEAE"
SERIOUS = {"kind": "occurrence", "id": "New", "data": "adam.adae", "where": "AESER = 'Y'", "levels": "AEDECOD"}


@cache
def schema(version):
    return etree.XMLSchema(file=str(shared(f"data/define/schema/{version}/cdisc-arm-1.0/arm1-0-0.xsd")))


def assert_sound(path, version):
    """Valid, and with every reference resolved, which the schema does not check."""
    tree = etree.parse(path)
    schema(version).assertValid(tree)
    oids = tree.xpath("//@OID")
    assert len(oids) == len(set(oids))
    assert set(
        tree.xpath("//@*[local-name() != 'OID' and local-name() != 'FileOID' and contains(name(), 'OID')]")
    ) <= set(oids)


def edited(adam, *changes):
    """The ARM of the plain spec as someone else might write it: without our settings, and with these changes."""
    path = adam / "define.xml"
    write_arm([trialsql.run(spec("plain"), {"adam": adam})], path)
    text = re.sub(r"Settings of trialsql:[^<]*", "PROSE", path.read_text(encoding="utf-8"))
    for old, new in changes:
        text, count = re.subn(old, new, text, count=1, flags=re.DOTALL)
        assert count, old
    path.write_text(text, encoding="utf-8")
    return path


def test_the_sample_submission_runs_with_no_spec(tmp_path):
    define = shared("data/studies/adam_msg_v1/define.xml")
    done = cli("run", define, "--out", tmp_path)
    assert done.exit_code == 0 and "SKIPPED: Table14.3.01" in done.output
    assert (tmp_path / "Table14.5.02.rtf").exists()
    result = trialsql.run(define)
    assert counts(result) == {
        "Subjects with at least one adverse event": [0, 1, 2],
        "SYNCOPE": [0, 1, 1],
        "PARTIAL SEIZURES WITH SECONDARY GENERALISATION": [0, 0, 1],
    }
    assert counts(result, "denom")["SYNCOPE"] == [86, 84, 84]
    assert "TRTEMFL" not in result.sql


@pytest.mark.parametrize("example", ["2.0/define.cdisc.arm.xml", "2.1/defineV21-ADaM.xml"])
def test_cdiscs_examples_on_the_pilot(example):
    result = trialsql.run(shared(f"data/define/examples/{example}"), {"adam": shared("data/cdiscpilot01/adam")})
    assert result.id == "Table 14-5.02"
    assert counts(result)["NERVOUS SYSTEM DISORDERS"] == [0, 1, 2]


@pytest.mark.parametrize("name", SPECS)
def test_spec_to_arm_to_spec(name, adam, tmp_path):
    first = trialsql.run(spec(name), {"adam": adam})
    write_arm([first], tmp_path / "arm.xml")
    second = trialsql.run(tmp_path / "arm.xml", {"adam": adam})
    assert second.tables == first.tables
    assert second._document() == first._document()


def test_survival_goes_there_and_back(adam, tmp_path):
    given = {"data": "adam.adtte", "where": "PARAMCD = 'OS'", "population": "SAFFL", "cnsr": "CNSR", "group": "TRT01A"}
    first = trialsql.run({"kind": "survival", "id": "F1", "analyses": ["km", "cox"], **given}, {"adam": adam})
    write_arm([first], adam / "arm.xml")
    assert trialsql.run(adam / "arm.xml").tables == first.tables


def test_files_formats_and_the_control_arm_travel(adam, tmp_path):
    study = tmp_path / "study"
    study.mkdir()
    (study / "study.yaml").write_text("control: B\nformats: formats.sas", encoding="utf-8")
    (study / "formats.sas").write_text(
        "proc format; value $aesoc 'Skin' = 'Dermal' 'Nervous' = 'Neural';"
        " value astdy low-5 = 'Early' other = 'Late'; run;",
        encoding="utf-8",
    )
    for level, label in (("AESOC", "Dermal"), ("ASTDY", "Early")):
        text = f"kind: occurrence\nid: T\ndata: ../adam/adae.parquet\nlevels: {level}\ncompare: true"
        (study / "t.yaml").write_text(text, encoding="utf-8")
        first = trialsql.run(study / "t.yaml")
        write_arm([first], arm := tmp_path / "sent" / "away" / "arm.xml")
        assert label in counts(first)
        assert trialsql.run(arm).tables == first.tables


@pytest.mark.parametrize("version", ["2.0", "2.1"])
def test_valid_by_itself(version, adam, tmp_path):
    results = [trialsql.run(spec(name), {"adam": adam}) for name in SPECS]
    write_arm(results, tmp_path / "arm.xml", version=version)
    assert_sound(tmp_path / "arm.xml", version)
    tree = etree.parse(tmp_path / "arm.xml")
    assert tree.findtext(".//{*}Code") == results[0].sql
    assert [value.text for value in tree.find(".//{*}WhereClauseDef").iter("{*}CheckValue")] == ["Y"]


@pytest.mark.parametrize(
    ("define", "version"),
    [("define/examples/2.0/define.cdisc.arm.xml", "2.0"), ("studies/adam_msg_v1/define.xml", "2.1")],
)
def test_valid_when_merged_and_merged_again(define, version, tmp_path):
    define, libraries = shared(f"data/{define}"), {"adam": shared("data/cdiscpilot01/adam")}
    results = [trialsql.run(SERIOUS, libraries), trialsql.run(define, libraries)]
    write_arm(results, tmp_path / "once.xml", define)
    write_arm(results, tmp_path / "twice.xml", tmp_path / "once.xml")
    assert_sound(tmp_path / "once.xml", version)
    assert (tmp_path / "twice.xml").read_bytes() == (tmp_path / "once.xml").read_bytes()
    before, after = etree.parse(define), etree.parse(tmp_path / "once.xml")
    for kept in (
        "//processing-instruction()",
        "//comment()[not(ancestor::*[local-name() = 'ResultDisplay'])]",
        "//*[local-name() = 'ItemDef']",
    ):
        assert len(after.xpath(kept)) == len(before.xpath(kept))
    assert after.xpath("//@AnalysisReason")[:-1] == before.xpath("//@AnalysisReason")
    for result in results:
        assert trialsql.run(tmp_path / "once.xml", libraries, id=result.id).tables == result.tables


def test_merging_into_a_define_without_arm(adam, tmp_path):
    define = edited(
        adam, ("<arm:AnalysisResultDisplays>.*</arm:AnalysisResultDisplays>", ""), (' xmlns:arm="[^"]*"', "")
    )
    with pytest.raises(TrialSQLError, match="no Analysis Results Metadata"):
        read_specs(define)
    write_arm([trialsql.run(spec("plain"), {"adam": adam})], tmp_path / "arm.xml", define)
    assert "<arm:ResultDisplay " in (tmp_path / "arm.xml").read_text(encoding="utf-8")
    assert_sound(tmp_path / "arm.xml", "2.1")


def test_what_cannot_be_merged(adam, tmp_path):
    define, results = edited(adam, ('Name="ADAE"', 'Name="ADCM"')), [trialsql.run(spec("plain"), {"adam": adam})]
    for path, version, message in [
        (define, None, "would replace an input"),
        (tmp_path / "arm.xml", "2.0", "is Define-XML 2.1, not 2.0"),
        (tmp_path / "arm.xml", None, "does not define ADAE"),
    ]:
        with pytest.raises(TrialSQLError, match=message):
            write_arm(results, path, define, version)
    assert not (tmp_path / "arm.xml").exists()


@pytest.mark.parametrize("threshold", ["30%", "0,3"])
def test_a_threshold_is_written_as_in_a_spreadsheet(threshold, adam):
    assert "Headache" not in counts(trialsql.run(edited(adam, ("PROSE", f"threshold={threshold}"))))


def test_prose_is_never_interpreted(adam):
    prose = "Serious events only, by sex. We use threshold=0.9 here.\nalpha=0.05\n  total = Y\nFootnote=One # Two"
    result = trialsql.run(edited(adam, ("PROSE", prose)))
    assert counts(result) == {
        ANY: [2, 2, 4],
        "Skin": [1, 2, 3],
        "Rash": [1, 1, 2],
        "Uncoded": [0, 1, 1],
        "Nervous": [1, 0, 1],
        "Headache": [1, 0, 1],
    }
    assert result._analysis.spec.footnotes == ["One", "Two"]


def test_a_where_line_adds_to_the_criteria(adam):
    result = trialsql.run(edited(adam, ("PROSE", "where=AESER = 'Y' or AEDECOD =: 'Crohn'\npopulation=SEX = 'F'")))
    assert (counts(result)[ANY], counts(result, "denom")[ANY]) == ([1, 1], [2, 1])


def test_no_population_is_guessed(adam):
    result = trialsql.run(edited(adam, ('<arm:AnalysisDataset ItemGroupOID="IG.ADSL">.*?</arm:AnalysisDataset>', "")))
    assert counts(result, "denom")[ANY] == [4, 3]
    assert "ARM selects no population" in result.log


def test_a_number_is_compared_as_one(adam):
    criterion = 'Comparator="GE" SoftHard="Soft" def:ItemOID="IT.ADAE.ASTDY"><CheckValue>9<'
    assert counts(trialsql.run(edited(adam, ('Comparator="EQ".*?>Y<', criterion))))[
        "Subjects with at least one adverse event"
    ] == [1, 1]


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        (('Variable ItemOID="IT.ADAE.AESOC"', 'Variable ItemOID="IT.ADAE.ASTDY"'), "it analyses the number ASTDY"),
        (("OCCURRENCE DATA", "BASIC DATA"), "ADAE is not an occurrence dataset"),
        (("<arm:AnalysisResult ", '<arm:AnalysisResult ParameterOID="P" '), "it analyses a parameter"),
    ],
)
def test_other_analyses_are_named(adam, change, reason):
    found = read_specs(edited(adam, change))
    assert (found.specs, found.skipped) == ([], [f"Table plain: {reason}."])


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (('WhereClauseOID="WC', 'WhereClauseOID="LOST'), "is not defined as a where clause"),
        (('def:ItemOID="IT', 'def:ItemOID="LOST'), "is not defined as a variable"),
        (('ItemGroupOID="IG', 'ItemGroupOID="LOST'), "is not defined as a dataset"),
        (('Comparator="EQ"', 'Comparator="LIKE"'), "has the comparator LIKE"),
        (("PROSE", "threshold=many"), "threshold cannot be many"),
        (("PROSE", "total=Y\nTotal=N"), "total is given twice"),
        (("PROSE", "kind=occurrence\ntreshold=0.1"), "Did you mean threshold"),
    ],
)
def test_faults_are_located(adam, change, message):
    with pytest.raises(TrialSQLError, match=rf"define\.xml, line \d+: .*{message}"):
        trialsql.run(edited(adam, change))


def test_the_draft_of_define_1_is_refused():
    with pytest.raises(TrialSQLError, match="criteria are prose"):
        read_specs(shared("data/cdiscpilot01/adam/define.xml"))


def test_every_key_can_be_a_line_or_a_heading():
    assert set(OCCURRENCE_KEYS) == set(OccurrenceSpec.model_fields)
