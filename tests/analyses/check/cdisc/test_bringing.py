"""Bringing CDISC's rules: their files, their scope, what cannot run, and faults that our own rules find too."""

import shlex
import shutil
import zipfile

import pytest
from tests.analyses.check.cdisc.brought import rule, save
from tests.analyses.check.scenarios import CASES
from tests.analyses.check.studies import check, found, spec_for
from tests.support.manual import example
from tests.support.open_rules import published
from tests.support.studies import cli

from trialsql.analyses.check.cdisc.reading import cdisc_rules, rule_files
from trialsql.errors import TrialSQLError

pytestmark = pytest.mark.slow

STUDY = {
    "dm": "USUBJID, AGE:n\nS1, -1\nS2, 17\nS3, -2",
    "ae": "USUBJID, AESEQ:n, AETERM\nS1, 1, Rash\nS1, 2",
    "lbch": "USUBJID, LBSEQ:n, LBTESTCD\nS1, 1, A",
    "apmh": "APID, MHSEQ:n, MHTERM\nA1, 1",
    "suppae": "USUBJID, QNAM\nS1, A",
}
NO_TERM = "{name: --TERM, operator: empty}"
YAML = """Core: {Id: CORE-1}
Rule Type: Record Data
Check:
  all:
    - {name: --TERM, operator: empty}
Outcome:
  Message: --TERM is empty.
  Output Variables: [--TERM, --SEQ, --NONE]
"""


def outcomes(result):
    return {row[0]: row[1:] for row in found(result, "rule", "status", "reason", table="rules")}


def test_a_folder_and_a_zip_give_the_rules_of_their_files(tmp_path):
    folder = tmp_path / "rules"
    save(folder / "Published" / "more.json", rule("CORE-2", NO_TERM), rule("CORE-3", NO_TERM))
    save(folder / "Published" / "again" / "copy.json", rule("CORE-2", NO_TERM))
    save(folder / "Unpublished" / "draft.json", rule("CORE-4", NO_TERM))
    (folder / "Published" / "rule.yml").write_text(YAML, encoding="utf-8-sig")
    (folder / "mkdocs.yml").write_text("site: x", encoding="utf-8")
    for path in (folder, tmp_path / shutil.make_archive(str(folder), "zip", folder)):
        rules = cdisc_rules(rule_files(path))
        assert sorted((each.id, each.problem) for each in rules) == [("CORE-1", ""), ("CORE-2", ""), ("CORE-3", "")]


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("bad.yml", "Core: [", "line 2: This is not valid YAML"),
        ("bad.yml", "", "It is not a rule"),
        ("bad.yml", "\0\1", "This is not valid YAML"),
        ("bad.yml", "Check: " + "[" * 100, "nested over"),
        ("bad.yml", "a0: &a0 [x]\n" + "".join(f"a{n + 1}: &a{n + 1} [*a{n}, *a{n}]\n" for n in range(40)), "expands"),
        ("bad.yml", "Core: {Id: X}", "check is missing"),
        ("bad.yml", "Core: {Id: X}\nCheck: {all: [{name: A}]}", "needs one of"),
        ("bad.yml", "Core: {Id: 'X */ DROP'}\nCheck: {all: [{operator: empty}]}", "core.id cannot be"),
        ("bad.json", '{"Core": ', "This is not valid JSON"),
        ("bad.json", '{"Core": {"Id": "CORE-1"}, "Check": {"operator": "empty"}}', "CORE-1 is also in"),
    ],
    ids=range(10),
)
def test_a_malformed_file_is_one_broken_rule(tmp_path, name, text, cause):
    (tmp_path / "a.yml").write_text(YAML, encoding="utf-8")
    (tmp_path / name).write_text(text, encoding="utf-8")
    sound, broken = cdisc_rules(rule_files(tmp_path))
    assert sound.definition and not broken.definition
    assert name in broken.problem and cause in broken.problem


def test_a_zip_that_is_damaged_or_has_no_rules_is_refused(tmp_path):
    (tmp_path / "cut.zip").write_bytes(b"PK\3\4")
    zipfile.ZipFile(tmp_path / "empty.zip", "w").close()
    for name, cause in (("cut.zip", "cannot be read as a zip"), ("empty.zip", "none of CDISC's rule files")):
        with pytest.raises(TrialSQLError, match=cause):
            rule_files(tmp_path / name)


def test_what_cannot_run_is_named_and_the_rest_runs(tmp_path):
    folder = tmp_path / "rules"
    save(
        folder / "rules.json",
        rule("operator", "{name: AETERM, operator: is_rhyme}"),
        rule("operation", NO_TERM, Operations="[{id: $x, operator: guess}]"),
        rule("parameter", "{name: AETERM, operator: empty, loosely: true}"),
        rule("type", NO_TERM, Rule_Type="JSONata"),
        rule("behind", "{name: AETERM, operator: matches_regex, value: '(?<=a)b'}"),
        rule(
            "standard",
            "{name: $x, operator: empty}",
            Operations="[{id: $x, operator: required_variables}]",
        ),
        rule("metadata", "{name: AETERM, operator: equal_to, value: define_vlm_name}"),
        rule("regex", "{name: AETERM, operator: matches_regex, value: '('}"),
        rule("unknown", "{name: AETERM, operator: equal_to, value: $x}"),
        rule("mapping", "{name: AETERM, operator: equal_to, value: {a: b}}"),
        rule("quoted", """{name: 'A" FROM x; --', operator: empty}"""),
    )
    (folder / "good.yml").write_text(YAML, encoding="utf-8")
    (folder / "bad.yml").write_text("Core: [", encoding="utf-8")
    (folder / "own.yaml").write_text("rules: [{id: minor, title: Minor, when: AGE = 17}]", encoding="utf-8")
    result = check(tmp_path / "study", STUDY, rules=str(folder))
    expected = {
        "operator": ("not_run", "lacks the operator is_rhyme"),
        "operation": ("not_run", "lacks the operation guess"),
        "parameter": ("not_run", "lacks the parameter loosely of empty"),
        "type": ("not_run", "lacks the rule type JSONata"),
        "behind": ("not_run", "no equal of the regular expression (?<=a)b"),
        "standard": ("not_run", "--standard"),
        "metadata": ("not_run", "lacks the metadata define_vlm_name"),
        "regex": ("error", "The regular expression ( is wrong"),
        "unknown": ("error", "No operation has the id $x"),
        "mapping": ("error", "A single value is expected"),
        "quoted": ("not_applicable", "No dataset has"),
        "bad": ("error", "bad.yml, line 2"),
    }
    for name, (status, reason) in expected.items():
        assert outcomes(result)[name][0] == status and reason in outcomes(result)[name][1], name
    assert found(result, "record", rule="minor") == [2]
    assert found(result, "dataset", "record", "variable", "value", "message", rule="CORE-1") == [
        ("AE", 2, "AETERM", "AETERM=, AESEQ=2", "AETERM is empty."),
        ("APMH", 1, "MHTERM", "MHTERM=, MHSEQ=1", "MHTERM is empty."),
    ]


def test_scope_goes_by_guide_version_class_and_domain(tmp_path):
    always = "{name: NONE, operator: not_exists}"
    scopes = {
        "{Classes: {Include: [EVENTS]}}": ["AE", "APMH"],
        "{Classes: {Exclude: [EVENTS, SPECIAL-PURPOSE]}}": ["LBCH", "SUPPAE"],
        "{Domains: {Include: [SUPP--, LB]}}": ["LBCH", "SUPPAE"],
        "{Domains: {Exclude: [AP--, SUPP--], include_split_datasets: false}}": ["AE", "DM"],
        "{Domains: {include_split_datasets: true}}": ["LBCH"],
    }
    rules = [rule(f"R{n}", always, Scope=scope, Sensitivity="Dataset") for n, scope in enumerate(scopes)]
    rules += [rule("old", always, guide="SDTMIG 3.2"), rule("dart", always, guide="SENDIG-DART 1.1")]
    keys = {"rules": save(tmp_path / "rules.json", *rules), "only": [each["Core"]["Id"] for each in rules]}
    newest = check(tmp_path / "study", STUDY, **keys)
    assert [found(newest, "dataset", rule=f"R{n}") for n in range(len(scopes))] == list(scopes.values())
    assert outcomes(newest)["old"] == outcomes(newest)["dart"] == ("not_applicable", "It is not a rule of SDTMIG 3.4.")
    assert set(found(check(tmp_path / "study", STUDY, version="3.2", **keys), "rule")) == {"old"}
    dart = check(tmp_path / "study", STUDY, family="send", version="3.1", rules_for="sendig-dart 1.1", **keys)
    assert set(found(dart, "rule")) == {"dart"}


def test_a_fault_that_two_rules_share_is_reported_under_cdiscs(tmp_path):
    own = "rules: [{id: own, refs: CG1, title: Young, when: AGE < 18}, {id: other, title: Young, when: AGE < 18}]"
    (tmp_path / "own.yaml").write_text(own, encoding="utf-8")
    brought = save(tmp_path / "rules.json", rule("CORE-1", "{name: AGE, operator: less_than, value: 0}", ref="CG1"))
    keys = {"rules": [brought, str(tmp_path / "own.yaml")], "only": ["CG1", "other"]}
    result = check(tmp_path / "study", STUDY, **keys)
    assert [found(result, "record", rule=name) for name in ("CORE-1", "own", "other")] == [[1, 3], [2], [1, 2, 3]]
    assert "CORE-1" in outcomes(result)["own"][1]
    assert found(check(tmp_path / "study", STUDY, silence="CORE-1", **keys), "record", rule="own") == [1, 2, 3]


def test_a_fault_that_a_shipped_rule_and_a_published_one_share_is_reported_once(tmp_path):
    study = {"ex": "DOMAIN, USUBJID, EXTRT, EXVAMT:n, EXTRTV\nEX, S1, A, 5, Saline\nEX, S1, A, 5"}
    alone = check(tmp_path, study, only="CG0423")
    both = check(tmp_path, study, only="CG0423", rules=str(published() / "CORE-000100" / "rule.yml"))
    assert found(alone, "rule", "record") == [("vehicle-missing", 2)]
    assert found(both, "rule", "record") == [("CORE-000100", 2)]


def test_the_manuals_example_runs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    spec_for(tmp_path / "sdtm", STUDY)
    shutil.copy(CASES / "sdtm_guide.csv", "sdtmig.csv")
    shutil.copy(CASES / "sdtm_terms.csv", "terminology.txt")
    with zipfile.ZipFile("cdisc-open-rules.zip", "w") as archive:
        archive.writestr("Published/acme/rule.yml", example("docs/cdisc-rules.md", "yaml"))
    run = cli(*shlex.split(example("docs/cdisc-rules.md", "sh").replace(".xlsx", ".csv"))[1:])
    assert run.exit_code == 1
    assert " 3  ACME-1 " in run.output
