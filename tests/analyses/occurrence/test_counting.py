"""Small tables whose every number is counted by hand."""

import pytest
from tests.support.cells import cells, column, labels, printed

from trialsql import SpecError
from trialsql.report.text import preview

ANY = "Subjects with at least one adverse event"
HEADACHE_TWICE = [("S1", "Nervous", "Headache")] * 2
GRADED = "USUBJID AEDECOD AETOXGR"
SEVERITY = "USUBJID AEDECOD AESEV"


def test_denominators_come_from_adsl(table):
    result = table("AAAABB", HEADACHE_TWICE, total=True)
    found = [(c["column_label"], c["n"], c["denom"], c["pct_text"], c["events"]) for c in cells(result, depth=2)]
    assert found == [("A", 1, 4, "25.0", 2), ("B", 0, 2, "0.0", 0), ("Total", 1, 6, "16.7", 2)]
    assert result.tables["cells"].column_names == [
        *("subgroup", "block", "row_order", "row_type", "depth", "level1", "level2", "label"),
        *("column_order", "column_label", "n", "denom", "pct", "pct_text", "events"),
    ]


def test_a_declared_category_without_events_stays(table):
    result = table(
        "AAAA", [("S1", "Hepatic")], "USUBJID CQ", levels=[{"var": "CQ", "preloadfmt": ["Hepatic", "Renal"]}]
    )
    assert column(result, "A", "n", "pct_text")[1:] == [("Hepatic", 1, "25.0"), ("Renal", 0, "0.0")]


def test_zero_cells_keep_their_denominator(table):
    result = table("AAAABB", HEADACHE_TWICE, cell="n/N (%)", arms=["A", "B", "C"])
    assert printed(result)[2] == ["Headache", "1/4 (25.0)", "0/2", "0/0"]
    assert column(result, "C", "denom", "pct", "pct_text")[0] == (ANY, 0, None, None)


@pytest.mark.parametrize("any_row", [True, False])
def test_no_events_at_all(table, any_row):
    text = preview(table("AAAABB", [], title="Adverse Events", any_row=any_row)._document())
    assert all(part in text for part in ("Adverse Events", "(N=4)", "(N=2)", "No events were reported"))


@pytest.mark.parametrize("three", ["3", 3.0])
def test_a_missing_grade_never_outranks_a_real_one(table, three):
    events = [("S1", "Rash", three), ("S1", "Rash", None), ("S2", "Rash", None)]
    assert column(table("AAAA", events, GRADED), "A", "row_type", "n", "events")[1:] == [
        ("Rash", "term", 2, 3),
        ("3", "grade", 1, 1),
        ("Missing", "missing", 1, 2),
    ]
    as_worst = table("AAAA", events, GRADED, levels=["AEDECOD", {"var": "AETOXGR", "missing": "worst"}])
    assert column(as_worst, "A", "n", "events")[1:] == [("Rash", 2, 3), ("3", 2, 3)]


def test_uncoded_terms_have_rows(table):
    result = table("AAAA", [("S1", "  ", ""), ("S2", "Cardiac", None), ("S3", "Cardiac", "UNCODED")])
    assert column(result, "A", "row_type", "level1", "level2", "n") == [
        (ANY, "any", None, None, 3),
        ("Cardiac", "term", "Cardiac", None, 2),
        ("UNCODED", "term", "Cardiac", "UNCODED", 1),
        ("Uncoded", "uncoded", "Cardiac", None, 1),
        ("Uncoded", "uncoded", None, None, 1),
        ("Uncoded", "uncoded", None, None, 1),
    ]
    assert any("AEDECOD is blank" in warning for warning in result.warnings)


@pytest.mark.parametrize(
    ("n", "size", "decimals", "text"), [(23, 80, 1, "28.8"), (1, 16, 1, "6.3"), (29, 200, 0, "15")]
)
def test_halves_round_up(table, n, size, decimals, text):
    result = table("A" * size, [(f"S{i + 1}", "Skin", "Rash") for i in range(n)], decimals=decimals)
    assert {cell["pct_text"] for cell in cells(result)} == {text}


def test_the_threshold_is_exact(table):
    events = [(f"S{i}", "Chest", "Cough") for i in range(1, 6)] + [(f"S{i}", "Skin", "Rash") for i in range(102, 107)]
    arms = "A" * 101 + "B" * 100
    assert labels(table(arms, events, threshold="0.05", inclusive=True)) == ["Skin", "Rash"]
    assert labels(table(arms, events, threshold=0.05)) == []


def test_parents_of_a_threshold_still_count_everything(table):
    events = [("S1", "Skin", "Rash"), ("S2", "Skin", "Rash"), ("S3", "Skin", "Itch"), ("S4", "Eye", "Pain")]
    assert column(table("AAAA", events, threshold=0.25), "A") == [(ANY, 4), ("Skin", 3), ("Rash", 2)]


def test_ties_go_alphabetically_ignoring_case(table):
    terms = ["Pyrexia", "Nausea", "pH urine increased", "Abdominal pain"]
    events = [(subject, term) for term in terms for subject in ("S1", "S2")] + [("S3", "Nausea")]
    assert labels(table("AAA", events, "USUBJID AEDECOD")) == [
        "Nausea",
        "Abdominal pain",
        "pH urine increased",
        "Pyrexia",
    ]


def test_the_worst_grade_is_taken_afresh_at_each_level(table):
    events = [("S1", "GI", "Nausea", 1), ("S1", "GI", "Vomiting", 3)]
    result = table("A", events, "USUBJID AESOC AEDECOD AETOXGR", levels="AESOC # AEDECOD # AETOXGR@parents")
    assert column(result, "A", "depth", "n") == [
        *[(ANY, 0, 1), ("1", 1, 0), ("3", 1, 1), ("GI", 1, 1), ("1", 2, 0), ("3", 2, 1)],
        *[("Nausea", 2, 1), ("1", 3, 1), ("3", 3, 0), ("Vomiting", 2, 1), ("1", 3, 0), ("3", 3, 1)],
    ]
    assert "worst grade of the subject's events in the row above the grades" in " ".join(result._document().footnotes)


def test_the_built_in_orders(table):
    severities = table("AA", [("S1", "Rash", "Moderate"), ("S1", "Rash", "MILD")], SEVERITY)
    assert column(severities, "A")[2:] == [("MILD", 0), ("Moderate", 1), ("SEVERE", 0)]
    numbered = table("AA", [("S1", "Rash", "10"), ("S1", "Rash", "9")], SEVERITY)
    assert column(numbered, "A")[2:] == [("9", 0), ("10", 1)]
    with pytest.raises(SpecError, match="no order: BAD, WORSE"):
        table("AA", [("S1", "Rash", "BAD"), ("S1", "Rash", "WORSE")], SEVERITY)


def test_values_outside_a_declared_list_get_rows_and_a_warning(table):
    level = {"var": "AESEV", "preloadfmt": {"MILD": "Mild", "SEVERE": "Severe"}}
    result = table("AA", [("S1", "Rash", "FATAL"), ("S2", "Itch", "MILD")], SEVERITY, levels=["AEDECOD", level])
    assert labels(result) == ["Itch", "Mild", "Severe", "Rash", "Mild", "Severe", "FATAL"]
    assert "FATAL" in result.warnings[0]


def test_values_that_share_a_label_share_a_row(table):
    level = {"var": "AEREL", "preloadfmt": {"NONE": "Unrelated", "POSSIBLE": "Related", "PROBABLE": "Related"}}
    result = table("AA", [("S1", "POSSIBLE"), ("S1", "PROBABLE")], "USUBJID AEREL", levels=[level])
    assert column(result, "A", "n", "events")[1:] == [("Unrelated", 0, 0), ("Related", 1, 2)]


def test_grade_groups_follow_the_worst_grade(table):
    events = [("S1", "Rash", 1), ("S1", "Rash", 3), ("S2", "Rash", 2), ("S3", "Rash", 5), ("S3", "Rash", 4)]
    level = {"var": "AETOXGR", "groups": {"1-2": [1, 2], "3-4": [3, 4], "3 or more": [3, 4, 5]}}
    result = table("AAA", events, GRADED, levels=["AEDECOD", level])
    assert column(result, "A", "n", "events")[2:] == [("1-2", 1, 2), ("3-4", 1, 2), ("3 or more", 2, 3)]


def test_default_sorts_apply_in_turn(table):
    events = [("S1", "a", 3), ("S1", "b", 1), ("S1", "c", 2), ("S2", "c", 2)]
    formats, informats = {"$X": {"c": "c", "b": "b", "a": "a"}}, {"XN": {"a": 2, "b": 3, "c": 1}}
    with_order = {"columns": "USUBJID X XN", "levels": "X", "informats": informats}
    assert labels(table("AA", events, **with_order, formats=formats)) == ["c", "b", "a"]
    assert labels(table("AA", events, **with_order)) == ["b", "c", "a"]
    assert labels(table("AA", events, "USUBJID X", informats={"XN": {"a": 1, "b": 3, "c": 2}})) == ["a", "c", "b"]
    assert labels(table("AA", events, "USUBJID X")) == ["c", "a", "b"]


def test_arms_sort_by_their_number_else_by_label(table):
    def arms(**options):
        return [cell["column_label"] for cell in cells(table(["b", "C", "A"], HEADACHE_TWICE, **options), depth=0)]

    assert arms() == ["A", "b", "C"]
    assert arms(subjects={"TRT01AN": [10, 9, 11]}, total=["A", "b"]) == ["C", "b", "A", "Subtotal"]
    assert arms(total={"Active": ["b", "C"], "All": "all"}) == ["A", "b", "C", "Active", "All"]


def test_nobody_is_lost_silently(table):
    result = table(["A", None], [("S2", "Skin", "Rash"), ("S9", "Eye", "Pain")], total=True)
    assert [(c["column_label"], c["n"], c["denom"]) for c in cells(result, depth=0)] == [
        ("A", 0, 1),
        ("Missing", 1, 1),
        ("Total", 1, 2),
    ]
    assert "TRT01A is blank for 1 subject" in result.warnings[0]
    assert "not in adam.adsl" in result.warnings[1]
    assert "S9" in result.warnings[1]


def test_a_filter_on_an_empty_variable_is_pointed_out(table):
    result = table("A", [("S1", "Rash", None)], "USUBJID AEDECOD AEACN", levels="AEDECOD", where="AEACN = 'X'")
    assert "AEACN, which is missing in every record" in result.warnings[0]


def test_a_filter_may_use_adsl(table):
    events = [("S1", "Skin", "Rash"), ("S2", "Skin", "Rash")]
    result = table("AA", events, subjects={"AGE": [70, 40]}, where="AGE > 65")
    assert column(result, "A", "n", "denom")[0] == (ANY, 1, 2)


@pytest.mark.parametrize("spec", [{"parallel": True}, {"levels": [["AEDECOD"], ["AESEV"]]}])
def test_parallel_blocks_are_independent(table, spec):
    result = table("AA", [("S1", "Rash", "MILD"), ("S1", "Itch", "SEVERE"), ("S2", "Rash", "MILD")], SEVERITY, **spec)
    assert column(result, "A", "block", "depth", "n") == [
        *[(ANY, 1, 0, 2), ("Rash", 1, 1, 2), ("Itch", 1, 1, 1)],
        *[("MILD", 2, 1, 1), ("MODERATE", 2, 1, 0), ("SEVERE", 2, 1, 1)],
    ]


def test_overview_rows_inherit_their_parents_filter(table):
    events = [("S1", "Y", "Y"), ("S2", "Y", "N"), ("S3", "N", "Y")]
    rows = [{"label": "Serious", "where": "SER = 'Y'", "rows": [{"label": "Related", "where": "REL = 'Y'"}]}]
    result = table("AAAA", events, "USUBJID SER REL", levels=[], rows=rows)
    assert column(result, "A", "depth", "n") == [(ANY, 0, 3), ("Serious", 1, 2), ("Related", 2, 1)]


def test_a_term_counts_in_each_of_its_groupings_and_once_in_their_parent(table):
    queries = {
        "QUERY": ["Liver", "Liver", "Skin", "Kidney"],
        "AEDECOD": ["JAUNDICE", "Itch", "Jaundice", "Anuria"],
        "SCOPE": ["NARROW", "BROAD", "NARROW", "NARROW"],
    }
    events = [("S1", "Body", "Jaundice"), ("S1", "Body", "Itch"), ("S2", "Body", "Itch"), ("S3", "Body", "Cough")]

    def run(scope, levels):
        lookup = {"data": "adam.queries", "scope": scope}
        return column(
            table("AAA", events, datasets={"queries": queries}, lookup=lookup, levels=levels), "A", "n", "events"
        )

    assert run("narrow", "QUERY")[1:] == [("Liver", 1, 1), ("Skin", 1, 1), ("Kidney", 0, 0)]
    assert run("broad", "AESOC # QUERY")[1:] == [("Body", 2, 3), ("Liver", 2, 3), ("Skin", 1, 1)]
    assert run("broad", "QUERY # AEDECOD")[1:4] == [("Liver", 2, 3), ("Itch", 2, 2), ("Jaundice", 1, 1)]


def test_a_one_sex_term_has_its_own_denominator(table):
    events = [("S1", "Erectile dysfunction"), ("S1", "Headache"), ("S3", "Erectile dysfunction")]
    sexes = {"SEX": list("MMFFFFFFFF")}
    result = table("A" * 10, events, "USUBJID AEDECOD", sexes, one_sex={"male": "ERECTILE DYSFUNCTION"})
    assert printed(result) == [
        [ANY, "2/10 (20.0)"],
        ["Erectile dysfunction [M]", "1/2 (50.0)"],
        ["Headache", "1/10 (10.0)"],
    ]
    assert "[M]" in " ".join(result._document().footnotes)
    assert "data fault" in result.warnings[0]
    assert "S3, Erectile dysfunction" in result.warnings[0]


@pytest.mark.parametrize("period", ["APERIOD", "TRTA", "TRTAN"])
def test_a_subject_is_in_each_column_once(table, period):
    events = [
        ("S1", "Headache", 1, "A"),
        ("S1", "Headache", 2, "B"),
        ("S2", "Headache", 2, "A"),
        ("S3", "Rash", 2, "B"),
    ]
    events = [(*event, "AB".index(event[3]) + 1) for event in events]
    later = {"TRT01AN": [1, 2, 1], "TRT02A": ["B", "A", None], "TRT02AN": [2, 1, None]}
    spec = {"treatment": ["TRT01A", "TRT02A"], "period": period, "total": True, "levels": "AEDECOD"}
    result = table("ABA", events, "USUBJID AEDECOD APERIOD TRTA TRTAN", later, **spec)
    assert [(c["n"], c["denom"], c["events"]) for c in cells(result, depth=1)] == [(2, 3, 2), (1, 2, 1), (2, 3, 3)]
    assert "no treatment for the event's" in result.warnings[0]


def test_subgroups_as_pages_rows_and_columns(table):
    def run(layout):
        events = [("S1", "Rash"), ("S2", "Rash"), ("S3", "Itch")]
        options = {"subgroup": "SEX", "subgroup_layout": layout, "any_row": False, "cell": "n/N (%)"}
        return printed(table("AAAA", events, "USUBJID AEDECOD", {"SEX": list("FMMM")}, **options))

    assert run("pages") == [["Rash", "1/1 (100.0)"], ["Itch", "1/3 (33.3)"], ["Rash", "1/3 (33.3)"]]
    assert run("columns") == [["Rash", "1/1 (100.0)", "1/3 (33.3)"], ["Itch", "0/1", "1/3 (33.3)"]]
    assert run("rows")[:3] == [["Rash", ""], ["SEX: F", "1/1 (100.0)"], ["SEX: M", "1/3 (33.3)"]]


def test_hostile_text_stays_text(table):
    nasty = 'a\'); DROP TABLE x; -- {{ 7*7 }} "q" */\nnext'
    level = {"var": 'odd "name"', "preloadfmt": {nasty: nasty}, "freq": nasty}
    spec = {"levels": [level], "total": {nasty + "!": [nasty]}, "title": nasty, "any_label": nasty, "data": "adam.odd"}
    result = table([nasty], [], datasets={"odd": {"USUBJID": ["S1"], 'odd "name"': [nasty]}}, **spec)
    assert column(result, nasty) == column(result, nasty + "!") == [(nasty, 1), (nasty, 1)]
