"""Levels, shift tables and rows that count subjects, against counts by hand."""

import pytest
from tests.support.summaries import numbers, of_values, printed, spec, study, summarise

import trialsql

SEXES = [*"FFFMMM", None, None]


def footnotes(result):
    return " ".join(result._document().footnotes)


def test_percentages_of_the_population_include_the_missing():
    result = of_values(SEXES, "SEX", variables="SEX")
    assert printed(result) == ["SEX", "  F|3 (37.5)", "  M|3 (37.5)", "  Missing|2 (25.0)"]
    assert "of N" in footnotes(result)


def test_percentages_of_those_observed_give_missing_none():
    result = of_values(SEXES, "SEX", variables={"var": "SEX", "denominator": "observed"})
    assert printed(result) == ["SEX", "  n|6", "  F|3 (50.0)", "  M|3 (50.0)", "  Missing|2"]
    assert numbers(result, level="Missing") == {"count": 2, "denom": None, "pct": None}
    assert "with a value" in footnotes(result)


@pytest.mark.parametrize(
    ("reason", "rows"), [("Death", ["  Death|1 (100.0)|0", "  Missing|0|1 (100.0)"]), (None, None)]
)
def test_a_variable_that_is_empty_in_one_arm_or_in_all_stays(reason, rows):
    result = summarise("REASON", [("1", reason), ("2", None)], {"1": "A", "2": "B"}, variables="REASON")
    assert printed(result) == ["REASON", *(rows or ["  Missing|1 (100.0)|1 (100.0)"])]


def test_declared_levels_are_filled_with_zeros_and_others_follow(tmp_path):
    adam = study(tmp_path, "R", [("1", "H"), ("2", "HH"), ("3", "odd"), ("4", "H")])
    variable = {"var": "R", "format": {"L": "Low", "H": "High", "HH": "High"}, "total": True}
    result = trialsql.run(spec(variables=variable, arms=["A", "Empty"]), {"adam": adam})
    assert printed(result)[1:] == ["  Low|0|0", "  High|3 (75.0)|0", "  odd|1 (25.0)|0", "  Total|4 (100.0)|0"]
    assert numbers(result, level="High", column_label="Empty") == {"count": 0, "denom": 0, "pct": None}


def test_the_word_missing_is_in_the_row_missing():
    assert printed(of_values(["Missing", None, "Y", "Y"], "R", variables="R"))[1:] == [
        "  Y|2 (50.0)",
        "  Missing|2 (50.0)",
    ]


def test_numbers_as_levels_sort_as_numbers():
    result = of_values([10.0, 9, 9], variables={"var": "AVAL", "type": "categorical"})
    assert printed(result)[1:] == ["  9|2 (66.7)", "  10|1 (33.3)"]


def test_each_parameter_has_its_own_levels_at_every_visit():
    records = [("1", "Colour", "V1", "Red"), ("1", "Colour", "V2", "Amber"), ("1", "Ketones", "V1", "Trace")]
    result = summarise("PARAM AVISIT AVALC", records, by=["PARAM", "AVISIT"], variables="AVALC")
    assert numbers(result, by="by1 by2 level", statistic="count") == {
        ("Colour", "V1", "Amber"): 0, ("Colour", "V1", "Red"): 1, ("Colour", "V2", "Amber"): 1,
        ("Colour", "V2", "Red"): 0, ("Ketones", "V1", "Trace"): 1,
    }  # fmt: skip


def test_a_subject_without_a_record_at_a_visit_is_missing():
    records = [("1", "V1", "Y"), ("2", "V1", "Y"), ("1", "V2", "Y")]
    for place, column in (("by", "by1"), ("across", "across")):
        result = summarise("AVISIT R", records, variables="R", **{place: "AVISIT"})
        assert numbers(result, by=column, level="Missing", statistic="count")["V2"] == 1


@pytest.mark.parametrize("keys", [{"by": "SEX"}, {"by": "BNRIND"}, {"where": "SEX = 'F'"}])
def test_a_subject_who_belongs_elsewhere_is_not_missing(keys):
    result = summarise("BNRIND R", [("1", "L", "Y"), ("2", "H", "Y")], None, {"SEX": ["F", "M"]}, variables="R", **keys)
    assert not numbers(result, level="Missing")


SHIFTS = [
    ("1", "NORMAL", "HIGH"), ("1", "NORMAL", "NORMAL"), ("1", "NORMAL", None),
    ("2", "NORMAL", "NORMAL"), ("3", None, "HIGH"), ("4", "HIGH", None), ("5", "HIGH", "LOW"),
]  # fmt: skip


def shifts(across="BNRIND", **keys):
    variable = {"var": "ANRIND", "format": ["NORMAL", "LOW", "HIGH"], **keys}
    arms = dict.fromkeys("123456", "A")
    return summarise(
        "BNRIND ANRIND", SHIFTS, arms, across=across, variables=variable, keep={"worst": "ANRIND"}, decimals=0
    )


def test_a_shift_to_the_worst_value_has_every_subject_once():
    result = shifts()
    assert printed(result, headers=True)[-1] == "|NORMAL|LOW|HIGH|Missing"
    assert printed(result)[1:] == [
        "  NORMAL|1 (17)|0|0|0",
        "  LOW|0|0|1 (17)|0",
        "  HIGH|1 (17)|0|0|1 (17)",
        "  Missing|0|0|1 (17)|1 (17)",
    ]


@pytest.mark.parametrize(("denominator", "expected"), [("observed", [2, 0, 1, 1, 4]), ("arm_observed", [4] * 5)])
def test_a_shifts_denominators(denominator, expected):
    result = shifts({"var": "BNRIND", "total": True}, denominator=denominator)
    assert list(numbers(result, by="across", level="HIGH", statistic="denom").values()) == expected


@pytest.mark.parametrize("keys", [{"where": "ADY > 1 and PARAMCD = 'ALT'"}, {"where": "ADY > 1", "by": "PARAMCD"}])
def test_a_subject_with_only_a_baseline_keeps_it(keys):
    records = [("1", "ALT", 9, "LOW", "LOW"), ("2", "ALT", 1, "HIGH", "HIGH"), ("2", "AST", 1, "LOW", "LOW")]
    records += [("3", "AST", 1, "LOW", "LOW")]
    result = summarise("PARAMCD ADY BNRIND ANRIND", records, across="BNRIND", variables="ANRIND", **keys)
    assert numbers(result, by="across", level="Missing", statistic="count") == {"HIGH": 1, "LOW": 0, "Missing": 1}


def test_a_subject_without_records_keeps_a_column_that_adsl_gives():
    result = summarise("R", [("1", "Y")], {"1": "A", "2": "A"}, {"SEX": ["F", "M"]}, across="SEX", variables="R")
    assert numbers(result, by="across", level="Missing", statistic="count") == {"F": 0, "M": 1}


def test_baselines_pooled_into_groups():
    result = shifts({"var": "BNRIND", "groups": {"Abnormal": ["LOW", "HIGH"]}}, total="All")
    assert numbers(result, by="across", level="All", statistic="count") == {"Abnormal": 2, "NORMAL": 2, "Missing": 2}


def test_a_group_of_values_that_do_not_exist_is_warned_of():
    result = shifts({"var": "BNRIND", "groups": {"Abnormal": ["Low", "HIGH"], "Unknown": "Missing"}})
    assert result.warnings == ["The groups under across name values that BNRIND lacks: Low."]
    assert numbers(result, by="across", level="HIGH", statistic="count")["Unknown"] == 1


def later_records(baselines_and_values):
    return [(subject, base, value) for subject, (base, *values) in baselines_and_values.items() for value in values]


def test_abnormal_in_both_directions_among_those_at_risk():
    records = later_records(
        {"1": ("NORMAL", "LOW", "HIGH"), "2": ("HIGH", "HIGH"), "3": ("LOW", "HIGH HIGH"), "4": (None, "HIGH")}
        | {"5": ("NORMAL", None), "6": ("NORMAL", "NORMAL")}
    )
    rows = [
        {"label": end, "where": f"ANRIND =: '{end}'", "at_risk": f"BNRIND ne: '{end}' and ANRIND ne ''"}
        for end in ("HIGH", "LOW")
    ]
    assert printed(summarise("BNRIND ANRIND", records, variables=rows)) == ["HIGH|3/4 (75.0)", "LOW|1/4 (25.0)"]


def test_signed_grades_shift_in_each_direction():
    records = later_records({"1": (0, -3, 1), "2": (-3, 3), "3": (3, 4), "4": (None, 3)})
    rows = [
        {"label": "High", "where": "ATOXGR >= 3", "at_risk": "BTOXGR < 3"},
        {"label": "Low", "where": ". < ATOXGR <= -3", "at_risk": "BTOXGR > -3 or BTOXGR = ."},
    ]
    assert printed(summarise("BTOXGR ATOXGR", records, variables=rows)) == ["High|2/3 (66.7)", "Low|1/3 (33.3)"]


def test_a_where_row_sees_the_records_that_keep_sets_aside():
    variables = [{"label": "Over 10", "where": "AVAL > 10"}, {"var": "AVAL", "stats": "max"}]
    result = summarise("ADY AVAL", [("1", 1, 20), ("1", 2, 5)], variables=variables, keep={"last": "ADY"})
    assert numbers(result) == {"count": 1, "denom": 1, "pct": 100, "max": 5}


@pytest.mark.parametrize(("count", "expected"), [(None, [1, 1, 2]), ("each", [2, 1, 2])])
def test_grades_across_count_at_the_worst(count, expected):
    across = {"var": "ATOXGR", "total": True, "count": count}
    records = [("1", 1), ("1", 3), ("2", 1)]
    result = summarise("ATOXGR", records, across=across, variables={"label": "Any", "where": "ATOXGR > 0"})
    assert list(numbers(result, by="across", statistic="count").values()) == expected


def test_one_variable_twice_with_other_denominators(tmp_path):
    adam = study(tmp_path, "AVAL", [(str(number), 1) for number in range(8)], SEX=SEXES)
    variables = ["SEX", {"var": "SEX", "denominator": "observed"}]
    result = trialsql.run(spec(data="adam.adsl", variables=variables), {"adam": adam})
    assert numbers(result, by="block", level="F", statistic="pct") == {1: 37.5, 2: 50}


@pytest.mark.parametrize(
    ("where", "subjects", "warnings"),
    [("CHG <= -4", 2, 1), ("-4 >= CHG", 2, 1), ("CHG <= -4 and CHG is not missing", 1, 0), ("CHG > -4", 1, 0)],
)
def test_a_missing_value_that_counts_as_low_is_warned_of(where, subjects, warnings):
    result = of_values([-5, None, 0], "CHG", variables={"label": "Responders", "where": where})
    assert numbers(result)["count"] == subjects
    assert ["missing CHG meets the condition for 1 subject, such as S2" in text for text in result.warnings] == [
        True
    ] * warnings
