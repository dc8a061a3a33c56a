"""Which of a subject's records counts."""

import pytest
from tests.support.summaries import numbers, summarise

from trialsql import SpecError

COLUMNS = "AVISIT ADY ANL01FL AVAL"
RECORDS = [("S1", "Week 4", 27, None, 10), ("S1", "Week 4", 29, "Y", 14), ("S2", "Week 4", 28, "Y", 30)]


def mean(records=RECORDS, **keys):
    return numbers(summarise(COLUMNS, records, variables="AVAL", stats=["n", "mean"], **keys))


@pytest.mark.parametrize("keys", [{"by": "AVISIT"}, {}, {"across": "AVISIT"}, {"by": "AVISIT", "subgroup": "SAFFL"}])
def test_two_records_in_a_group_are_refused_by_name(keys):
    with pytest.raises(SpecError, match=r"Subject S1 has 2 records.* keep"):
        mean(**keys)


def test_a_repeat_is_found_in_any_of_many_groups():
    records = [("S1", f"Day {day}", day, None, 1) for day in range(130)]
    for day in (0, 38, 39, 40, 129):
        with pytest.raises(SpecError, match=f"Day {day}\\b"):
            mean([*records, records[day]], by="AVISIT/ADY")


@pytest.mark.parametrize(
    ("keys", "n", "expected"),
    [
        ({"where": "ANL01FL = 'Y'"}, 2, 22),
        ({"keep": {"mean": "AVAL"}}, 2, 21),
        ({"keep": {"first": "ADY"}}, 2, 20),
        ({"keep": {"last": "ADY"}}, 2, 22),
        ({"keep": {"min": "AVAL"}}, 2, 20),
        ({"keep": {"max": "AVAL"}}, 2, 22),
        ({"keep": "all"}, 3, 18),
    ],
)
def test_a_flag_or_keep_says_which_counts(keys, n, expected):
    assert mean(by="AVISIT", **keys) == {"n": n, "mean": expected}


@pytest.mark.parametrize("rule", ["first", "last", "min", "max"])
def test_a_missing_value_is_never_chosen_over_a_real_one(rule):
    assert mean([("S1", "V", None, "Y", 1), ("S1", "V", 5, "Y", 2)], keep={rule: "ADY"})["mean"] == 2


def test_records_that_tie_must_agree_or_be_told_apart():
    tied = [("S1", "V", 5, "A", 1), ("S1", "V", 5, "B", 2)]
    with pytest.raises(SpecError, match="S1 has 2 different records that tie on ADY"):
        mean(tied, keep={"last": "ADY"})
    assert mean(tied, keep={"last": ["ADY", "ANL01FL"]})["mean"] == 2
    assert mean([tied[0], tied[0]], keep={"last": "ADY"})["n"] == 1


def test_each_variable_may_choose_its_own_records():
    variables = [{"var": "AVAL", "label": rule, "keep": {rule: "AVAL"}} for rule in ("min", "max")]
    variables += [{"var": "AVAL", "label": "flagged", "where": "ANL01FL = 'Y' and ADY > 28"}]
    result = summarise(COLUMNS, RECORDS, variables=variables, stats="mean")
    assert numbers(result, by="variable") == {"min": 20, "max": 22, "flagged": 14}


@pytest.mark.parametrize(
    ("variable", "keep", "message"),
    [
        ("R", {"worst": "R"}, "Nothing says which value of R is the worst"),
        ({"var": "R", "format": ["NORMAL", "HIGH"]}, {"worst": "R"}, "does not place HIGH HIGH"),
        ("R", {"mean": "AVAL"}, "cannot be averaged"),
    ],
)
def test_nothing_is_guessed_about_categories(variable, keep, message):
    with pytest.raises(SpecError, match=message):
        summarise("R AVAL", [("S1", "NORMAL", 1), ("S1", "HIGH HIGH", 2)], variables=variable, keep=keep)


def test_categories_of_all_records_are_percentages_of_records():
    result = summarise(COLUMNS, RECORDS, variables="AVISIT", keep="all")
    assert numbers(result, level="Week 4") == {"count": 3, "denom": 3, "pct": 100}


@pytest.mark.parametrize(("name", "best", "worst"), [("ATOXGR", "2", "10"), ("ASEV", "Mild", "Moderate")])
def test_grades_need_no_format(name, best, worst):
    records = [("S1", worst, 1), ("S1", best, 2), ("S2", best, 4)]
    kept = summarise(f"{name} AVAL", records, variables=name, keep={"worst": name})
    assert list(numbers(kept, by="level", statistic="count").items()) == [(best, 1), (worst, 1)]
    across = summarise(f"{name} AVAL", records, variables="AVAL", stats="mean", across=name)
    assert list(numbers(across, by="across").items()) == [(best, 4), (worst, 1)]


@pytest.mark.parametrize("grades", [(-3, 1), ("-3", "1")])
@pytest.mark.parametrize(
    "keys",
    [
        {"variables": {"var": "ATOXGR", "type": "categorical"}, "keep": {"worst": "ATOXGR"}},
        {"variables": {"label": "Any", "where": "USUBJID ne ''"}, "across": "ATOXGR"},
    ],
)
def test_signed_grades_have_no_worst_without_a_format(grades, keys):
    with pytest.raises(SpecError, match="does not place -3"):
        summarise("ATOXGR", [("S1", grade) for grade in grades], **keys)


def test_a_format_that_ends_in_missing_does_not_make_it_the_worst():
    variable = {"var": "R", "format": ["Low", "High", "Missing"]}
    result = summarise("R", [("S1", "Missing"), ("S1", "Low")], variables=variable, keep={"worst": "R"})
    assert numbers(result, by="level", statistic="count") == {"Low": 1, "High": 0, "Missing": 0}


def test_the_footnote_does_not_claim_that_keep_chooses_for_a_where_row():
    row = {"label": "Low", "where": "AVAL = 10"}
    result = summarise(COLUMNS, RECORDS, variables=["AVAL", row], keep={"last": "ADY"})
    assert numbers(result, variable="Low")["count"] == 1
    assert result._document().footnotes[1:] == [
        "AVAL: of a subject's records, the last by ADY is used.",
        "Low: a subject is counted once, if any record meets the condition.",
    ]


def test_a_model_says_which_record_it_takes():
    result = summarise(COLUMNS, RECORDS, model={"method": "ancova", "response": "AVAL"}, keep={"first": "ADY"})
    assert "Of a subject's records, the first by ADY is used." in result._document().footnotes[0]


@pytest.mark.parametrize(("key", "column"), [("by", "by1"), ("across", "across")])
def test_visits_without_a_sort_variable_go_by_their_numbers(key, column):
    visits = ["Baseline", "Cycle 1 Day 8", "Cycle 1 Day 15", "Cycle 2 Day 1", "Week 2", "Week 12"]
    records = [("S1", visit, 1) for visit in reversed(visits)]
    result = summarise("AVISIT AVAL", records, variables="AVAL", stats=["n"], **{key: "AVISIT"})
    assert list(numbers(result, by=column)) == visits


def test_a_refusal_says_what_the_records_differ_in():
    records = [*RECORDS, ("S1", "Week 8", 55, "Y", 9)]
    with pytest.raises(SpecError, match=r"Week 4\. They differ in ANL01FL\. Select"):
        mean(records, by="AVISIT")
