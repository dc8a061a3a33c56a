"""What happens round the rules: statuses, a sponsor's rules, silencing, explanations and changes."""

import pytest
from tests.analyses.check.studies import METADATA, check, found

from trialsql.errors import SpecError

pytestmark = pytest.mark.slow

STUDY = {
    "dm": "USUBJID, AGE:n\nS1, -1\nS2, 40",
    "ae": "USUBJID, AESEQ:n, AETERM, AESTDTC, AEENDTC\nS1, 1, a, 2021-13\nS2, 1, b, 2021-14, 2021",
    "cm": "USUBJID, CMSEQ:n, CMTRT, CMSTDTC\nS1, 1, a, 20210405",
}


def status(result, rule):
    return found(result, "status", "findings", "reason", table="rules", rule=rule)[0]


def with_rules(tmp_path, text, only, files=None):
    files = {**STUDY, "rules/own.yaml": text, **(files or {})}
    return check(tmp_path, files, rules=str(tmp_path / "rules"), only=only)


def test_without_metadata_the_rest_runs_and_the_reasons_are_given(tmp_path):
    result = check(tmp_path, STUDY)
    assert result.tables["findings"].column_names == [
        "rule",
        "severity",
        "dataset",
        "variable",
        "usubjid",
        "record",
        "value",
        "message",
    ]
    assert result.tables["rules"].column_names == ["rule", "refs", "status", "findings", "reason"]
    assert status(result, "date-invalid") == ("fail", 3, None)
    assert status(result, "sequence-duplicated") == ("pass", 0, None)
    assert status(result, "dose-negative")[0] == "not_applicable"
    for rule, option in [
        ("required-value-missing", "--standard"),
        ("term-not-in-closed-codelist", "--terminology"),
        ("define-keys-not-unique", "--define"),
        ("define-reference-dangling", "--define"),
        ("decod-not-in-meddra", "--dictionary"),
    ]:
        assert status(result, rule)[0] == "not_run"
        assert option in status(result, rule)[2]
    assert found(result, "rule", table="rules", status="error") == []


@pytest.mark.parametrize("damage", [lambda data: data[:40], lambda data: data[:4] + bytes(200) + data[204:]])
def test_a_broken_dataset_stops_no_other_and_passes_no_rule(tmp_path, damage):
    rules = ["SD0062", "SD0084", "SD0005", "SD0083", "SD0003", "SD1011"]
    check(tmp_path, STUDY, only="SD0084")
    (tmp_path / "ae.parquet").write_bytes(damage((tmp_path / "ae.parquet").read_bytes()))
    result = check(tmp_path, {}, only=rules)
    assert set(found(result, "rule", "dataset")) == {
        ("dataset-unreadable", "AE"),
        ("age-negative", "DM"),
        ("date-invalid", "CM"),
    }
    assert status(result, "subject-duplicated") == ("pass", 0, None)
    assert status(result, "sequence-duplicated") == ("not_run", 0, "AE could not be read.")
    assert status(result, "duration-invalid") == ("not_run", 0, "AE could not be read.")


def test_wrongly_typed_columns_are_still_checked(tmp_path):
    files = {
        "dm": "USUBJID:n, AGE, RFSTDTC:d\n1, -4, 2021-01-05",
        "ae": "USUBJID, AETERM, AEDTC:dt, AEDY\n1, a, 2021-01-06T10:00, 9",
    }
    assert found(check(tmp_path, files, only=["SD0084", "SD1086", "SD0003", "SD0064"]), "rule") == [
        "dy-wrong",
        "age-negative",
    ]


def test_text_in_a_required_number_is_not_taken_for_missing(tmp_path):
    result = check(tmp_path, {"ae": "AETERM, AESEQ\na, first\nb"}, only="SD0002", **METADATA)
    assert found(result, "variable", "record") == [("AESEQ", 2)]


def test_one_dataset_is_not_blamed_for_the_absence_of_others(tmp_path):
    result = check(tmp_path, STUDY, library=str(tmp_path / "cm.parquet"))
    assert found(result, "rule", severity="error") == ["date-invalid"]
    assert status(result, "dm-missing")[0] == status(result, "subject-not-in-dm")[0] == "not_run"


def test_a_domain_that_is_both_whole_and_split_is_not_all_duplicates(tmp_path):
    rows = "USUBJID, LBSEQ:n, LBTESTCD\nS1, 1, A"
    assert found(check(tmp_path, {"lb": rows, "lbch": rows}, only=["SD0005", "SD1095"]), "rule") == [
        "split-name-invalid"
    ]


@pytest.fixture(params=["plainly", "in bits"])
def either_search_for_repeats(request, monkeypatch):
    if request.param == "in bits":
        monkeypatch.setattr("trialsql.analyses.check.passes.MAX_PLAINLY_GROUPED", 0)


@pytest.mark.usefixtures("either_search_for_repeats")
def test_repeats_are_found_among_more_text_codes_than_a_word_has_bits(tmp_path):
    codes = [*(f"T{number}" for number in range(130)), "T0", "T64", "T129"]
    rows = "".join(f"\nS1, {code}, Y, 1" for code in codes)
    result = check(tmp_path, {"lb": f"USUBJID, LBTESTCD, LBBLFL, LBSTRESC{rows}"}, only="baseline-duplicated")
    assert found(result, "record") == [131, 132, 133]


@pytest.mark.usefixtures("either_search_for_repeats")
def test_repeats_are_found_whatever_the_numbers(tmp_path):
    numbers = [0, 63, 64, 1, 65, -1, 1.5, 2.5, 1e15, 64, 1.5, -1, 1e15]
    rows = "".join(f"\nS1, {number}, a" for number in numbers)
    assert found(check(tmp_path, {"ae": f"USUBJID, AESEQ:n, AETERM{rows}"}, only="SD0005"), "record") == [
        10,
        11,
        12,
        13,
    ]


def test_a_sponsor_adds_rules_and_a_broken_one_stops_no_other(tmp_path):
    text = """
rules:
  - {id: young, title: Under 50, in: AE, when: "--SEQ = 1 AND DM.AGE BETWEEN 0 AND 49", show: [--TERM, DM.AGE]}
  - {id: mistyped, title: x, when: AGE + USUBJID > 1}
  - {id: unparsed, title: x, when: AGE >}
  - {id: filed, title: Filed, remedy: Look., query: filed.sql}
  - {id: absent, title: x, query: SELECT 1 AS record FROM nowhere}
  - {id: two, title: x, query: "SELECT 1 AS record; SELECT 2"}
"""
    filed = {
        "rules/filed.sql": "SELECT usubjid, _record AS record, aeterm AS value "
        "FROM {{ dataset('AE') }} AS ae WHERE aeendtc IS NULL;"
    }
    result = with_rules(tmp_path, text, ["young", "mistyped", "unparsed", "filed", "absent", "two", "SD0084"], filed)
    assert found(result, "rule", "usubjid", "value") == [
        ("filed", "S1", "a"),
        ("young", "S2", "AETERM=b, DM.AGE=40"),
        ("age-negative", "S1", "-1"),
    ]
    assert found(result, "rule", table="rules", status="error") == ["mistyped", "unparsed", "absent", "two"]
    assert "ERROR: Rule mistyped could not run" in result.log


def test_a_faulty_catalogue_is_refused_with_its_lines(tmp_path):
    with pytest.raises(SpecError) as error:
        with_rules(tmp_path, "rules:\n  - {id: a, title: x}\n  - id: b\n    title: x\n    wen: AGE < 0", [])
    assert [(problem.file.name, problem.place) for problem in error.value.problems] == [
        ("own.yaml", 2),
        ("own.yaml", 5),
    ]
    assert "Did you mean when?" in str(error.value)


def test_a_rule_id_cannot_be_taken_twice(tmp_path):
    with pytest.raises(SpecError, match=r"age-negative is already used in subjects\.yaml"):
        with_rules(tmp_path, "rules: [{id: age-negative, title: x, when: AGE < 1}]", [])


def test_silenced_rules_say_so(tmp_path):
    silence = ["sd0003@ae", {"rule": "age-negative", "reason": "Unborn"}]
    result = check(tmp_path, STUDY, only=["SD0003", "SD0084"], silence=silence)
    assert found(result, "dataset") == ["CM"]
    assert status(result, "date-invalid") == ("fail", 1, "Silenced in AE.")
    assert status(result, "age-negative") == ("not_run", 0, "Silenced: Unborn.")
    with pytest.raises(SpecError, match="Did you mean age-negative"):
        check(tmp_path, STUDY, silence="age-negatve")


def test_the_limit_caps_findings_and_not_counts(tmp_path):
    result = check(tmp_path, STUDY, only="SD0003", limit=1)
    assert found(result, "dataset", "record") == [("AE", 1), ("CM", 1)]
    assert status(result, "date-invalid")[1] == 3
    assert "Of 3 findings, 2 are listed" in result.warnings[0]


@pytest.mark.parametrize("engine", [None, "postgres"])
def test_explanations_carry_over_and_changes_show(tmp_path, request, engine):
    rules = ["SD0003", "SD0084"]
    check(tmp_path / "first", STUDY, only=rules).write(tmp_path, [])
    explained = tmp_path / "explained.csv"
    explained.write_text(
        "Rule;Dataset;USUBJID;Explanation\nSD0003;ae;;Queried.\ndate-invalid;AE;S2;Site closed.\n", "utf-8-sig"
    )
    later = STUDY | {
        "dm": "USUBJID, AGE:n\nS1, 1",
        "ae": "USUBJID, AETERM, AESTDTC\nS0, c, 2021-15\nS1, a, 2021-13\nS2, b, 2021-14\nS2, b, 2021-14",
    }
    keys = {"explanations": str(explained), "previous": str(tmp_path / "check.findings.csv")}
    result = check(tmp_path / "later", later, engine and request.getfixturevalue(engine), only=rules, **keys)
    assert found(result, "dataset", "findings", "explained", "new", "fixed", "explanation", table="issues") == [
        ("AE", 4, 4, 2, 0, "Queried. Site closed."),
        ("CM", 1, 0, 0, 0, None),
        ("DM", 0, 0, 0, 1, None),
    ]
    assert found(result, "usubjid", "record", table="new") == [("S0", 1), ("S2", 4)]
    assert found(result, "rule", "usubjid", table="fixed") == [("age-negative", "S1")]


def test_a_rule_that_did_not_run_has_fixed_nothing(tmp_path):
    check(tmp_path / "study", STUDY, only="SD0084").write(tmp_path, [])
    result = check(tmp_path / "study", {}, only="SD0003", previous=str(tmp_path / "check.findings.csv"))
    assert found(result, "rule", table="fixed") == []


def test_the_issue_summary_serves_as_an_explanations_file(tmp_path):
    check(tmp_path / "study", STUDY, only="SD0003").write(tmp_path, [])
    header, first, second = (tmp_path / "check.issues.csv").read_text(encoding="utf-8").splitlines()
    (tmp_path / "explained.csv").write_text(f"{header}\n{first}\n{second}Known.\n", encoding="utf-8")
    result = check(tmp_path / "study", {}, only="SD0003", explanations=str(tmp_path / "explained.csv"))
    assert found(result, "dataset", "explained", table="issues") == [("AE", 0), ("CM", 1)]


def test_optional_variables_never_change_which_one_is_compared(tmp_path):
    text = """
rules:
  - {id: present, title: x, in: AE, consistent: {value: "AETERM?", within: [AESEQ, "AECAT?"]}}
  - {id: absent, title: x, in: AE, consistent: {value: "AECAT?", within: [AESEQ, AETERM]}}
"""
    result = with_rules(tmp_path, text, ["present", "absent"])
    assert found(result, "rule", "variable", "record") == [("present", "AETERM", 2)]
    assert status(result, "absent")[0] == "not_applicable"


@pytest.mark.parametrize(
    ("ts", "records"),
    [
        ("TSPARMCD, TSVAL\nAGEMAX, 85\nAGEU, YEARS", []),
        ("TSPARMCD, TSVAL\nAGEMAX, old\nAGEU, YEARS", [1]),
        ("TSPARMCD, TSVAL\nTITLE, A trial\nAGEMAX, 85", [2]),
        ("TSPARMCD, TSVAL, TSVALNF\nAGEMAX, 85\nAGEU, YEARS", [1]),
    ],
)
def test_an_age_limit_may_be_a_number_only_in_the_old_layout_with_its_unit(tmp_path, ts, records):
    assert found(check(tmp_path, {"ts": ts}, only=["SD1215"]), "record") == records


def test_a_lookup_table_beside_adam_data_is_only_noted(tmp_path):
    files = {
        "adsl": "STUDYID, USUBJID\nX, S1",
        "queries": "QUERY, AEDECOD\nSkin, Rash",
        "events": "USUBJID, AEDECOD\nS1, Rash",
    }
    result = check(tmp_path, files, family="adam")
    assert found(result, "rule", "severity", dataset="QUERIES") == [("adam-dataset-name", "note")]
    events = set(found(result, "rule", "severity", dataset="EVENTS"))
    assert {("adam-dataset-name", "warning"), ("adam-identifier-absent", "error")} <= events


def test_the_headline_counts_the_rules_that_did_not_run(tmp_path):
    result = check(tmp_path / "study", STUDY, only=["SD0084"])
    result.write(tmp_path / "out", ["html"])
    rules = len(result.tables["rules"])
    page = next((tmp_path / "out").glob("*.html")).read_text(encoding="utf-8")
    assert f"1 error, 0 warnings, 0 notes. {rules - 1} rules of {rules} did not run" in page


def test_a_study_day_beside_a_malformed_date_is_not_simply_to_be_erased(tmp_path):
    files = {"dm": "USUBJID, RFSTDTC\nS1, 2021-05-01", "vs": "USUBJID, VSTESTCD, VSDTC, VSDY:n\nS1, A, 2021-05-33, 13"}
    [message] = found(check(tmp_path, files, only=["SD1085"]), "message")
    assert "Correct the date if it is malformed" in message
