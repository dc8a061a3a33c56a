"""Each key of `style`, on a table small enough to count by eye."""

import pytest
from tests.support.cells import printed

from trialsql.analyses.core.case import recased
from trialsql.errors import SpecError
from trialsql.report.render import render

ARMS = ["P", "P", "Low", "Low", "High", "High"]
EVENTS = [("S1", "HIV TEST POSITIVE"), ("S3", "RASH"), ("S4", "RASH"), ("S5", None)]
ORDER = ["P", "Low", "High"]


@pytest.fixture
def styled(table):
    return lambda style, **spec: table(ARMS, EVENTS, "USUBJID AEDECOD", arms=ORDER, style=style, **spec)


def headers(result):
    rows = result.tables["printed"].to_pylist()
    return [[row[name] for name in row if name.startswith("col")] for row in rows if row["depth"] is None]


def test_the_look_of_a_zero_and_of_a_hundred(styled):
    result = styled({"cell": "{n}/{N} ({pct}%)", "zero": "-", "hundred": "100"})
    assert printed(result)[1] == ["RASH", "-", "2/2 (100%)", "-"]
    assert printed(result)[0][1] == "1/2 (50.0%)"
    assert printed(styled({"hundred": "100"}))[1] == ["RASH", "0", "", "2", "100", "0", ""]


def test_limits_take_a_template_and_padding(styled):
    compare = {"control": "P", "tests": "risk_difference", "interval": "wald"}
    result = styled({"limits": "[{lower};{upper}]", "pad": 4}, compare=compare)
    # 0/2 less 1/2 is -50 points, and Wald's half width is 196 * sqrt(1/8) = 69.3.
    row = next(row for row in result.tables["printed"].to_pylist() if row["label"] == "HIV TEST POSITIVE")
    assert (row["col1"], row["col4"]) == ("1 (  50.0)", "-50.0 [-100.0;  19.3]")


def test_the_text_for_uncoded_and_missing(table):
    events = [("S1", None, "MILD"), ("S2", "UNCODED", None)]
    style = {"uncoded": "Not coded", "missing": "Unknown", "case": "sentence", "headers": {"arm": "{arm}, {N}"}}
    subjects = {"SEX": [None, None]}
    result = table(["A", None], events, "USUBJID AEDECOD AESEV", subjects, subgroup="SEX", style=style)
    labels = [row["label"] for row in result.tables["printed"].to_pylist()]
    assert labels[0] == "SEX: Unknown"
    assert labels[4:] == ["Uncoded", "Mild", "Moderate", "Severe", "Unknown", "Not coded", "Mild", "Moderate", "Severe"]
    assert headers(result)[1] == ["A, 1", "A, 1", "Unknown, 1", "Unknown, 1"]


def test_labels_that_the_spec_wrote_keep_their_case(styled):
    level = {"var": "AEDECOD", "preloadfmt": {"RASH": "Rash, ANY Kind"}}
    result = styled({"case": "sentence"}, levels=[level], any_label="ANY")
    assert [row[0] for row in printed(result)] == ["ANY", "Rash, ANY Kind", "HIV test positive", "Uncoded"]


@pytest.mark.parametrize(
    ("sentence", "title"),
    [
        ("HIV infection", "HIV Infection"),
        ("Crohn's disease", "Crohn's Disease"),
        ("Non-Hodgkin's lymphoma stage IV", "Non-Hodgkin's Lymphoma Stage IV"),
        ("Non-cardiac chest pain", "Non-Cardiac Chest Pain"),
        ("Stevens-Johnson syndrome", "Stevens-Johnson Syndrome"),
        ("Electrocardiogram QT prolonged", "Electrocardiogram QT Prolonged"),
        ("Vitamin B12 deficiency", "Vitamin B12 Deficiency"),
        ("Hepatitis A", "Hepatitis A"),
        ("Sensation of a foreign body", "Sensation of a Foreign Body"),
        ("SARS-CoV-2 test positive", "SARS-CoV-2 Test Positive"),
        ("pH urine increased", "pH Urine Increased"),
        ("Neoplasms benign (incl cysts and polyps)", "Neoplasms Benign (incl Cysts and Polyps)"),
        ("Dry eye", "Dry Eye"),
        ("Black or African American", "Black or African American"),
        ("Œdème", "Œdème"),
    ],
)
def test_case_is_right_for_abbreviations_names_and_hyphens(sentence, title):
    for given in (sentence.upper(), sentence.lower(), sentence, title):
        assert (recased(given, "sentence"), recased(given, "title")) == (sentence, title)


def test_exceptions_to_the_case():
    exceptions = ["DRESS", "von Willebrand's", "foot"]
    assert recased("DRESS AND DRESSING", "sentence", exceptions) == "DRESS and dressing"
    assert recased("ACQUIRED VON WILLEBRAND'S DISEASE", "title", exceptions) == "Acquired von Willebrand's Disease"
    assert recased("FOOT TO FOOT", "title", exceptions) == "Foot to foot"


def test_header_templates_and_a_spanning_header(styled):
    templates = {"arm": "{arm} [{N}]", "comparison": ["{statistic}-value", "{arm} - {control}"]}
    style = {"headers": templates, "spanners": {"Active": ["Low", "High"]}}
    assert headers(styled(style, compare={"control": "P", "tests": "fisher"})) == [
        ["", "Active", "Active", "", ""],
        ["P [2]", "Low [2]", "High [2]", "p-value", "p-value"],
        ["n (%)", "n (%)", "n (%)", "Low - P", "High - P"],
    ]


def test_subgroups_stay_in_one_tier_over_a_spanning_header(styled):
    style = {"headers": {"group": "{value}"}, "spanners": {"Active": ["Low", "High"]}}
    result = styled(style, subjects={"SEX": ["F"] * 6}, subgroup="SEX", subgroup_layout="columns", cell="n (%)")
    assert headers(result)[:2] == [["F", "F", "F"], ["", "Active", "Active"]]


@pytest.mark.parametrize(
    ("style", "message"),
    [
        ({"spanners": {"Active": ["Lo"]}}, "There is no arm Lo"),
        ({"spanners": {"Active": ["Low"], "All": ["P", "Low"]}}, "Low is listed twice"),
        ({"headers": {"arm": "{n}"}}, "{n} is not a known field"),
        ({"labels": {"Low": "High", "High": "Low"}}, "both a new label and an old one"),
    ],
)
def test_a_faulty_style_is_refused(styled, style, message):
    with pytest.raises(SpecError, match=message):
        styled(style)


def test_footnote_marks_rise_in_headers_and_labels_but_not_in_the_data(table):
    events = [("S1", "RASH"), ("S1", "X^{2}")]
    style = {"labels": {"P": "P^{a}", "RASH": "RASH^{b}"}}
    result = table(["P"], events, "USUBJID AEDECOD", any_label="Any^{c}", style=style)
    page = render([result._document()], "html").decode()
    assert all(text in page for text in ("P<sup>a</sup>", "RASH<sup>b</sup>", "Any<sup>c</sup>", "X^{2}"))
    assert result.tables["printed"]["label"].to_pylist()[2:] == ["Any[c]", "RASH[b]", "X^{2}"]


def test_a_heading_has_no_numbers_and_passes_its_filter_on(styled):
    rows = [
        {"heading": "Skin", "where": "AEDECOD = 'RASH'", "rows": [{"label": "Any"}]},
        {"heading": "Terms", "where": "AEDECOD ne ''", "levels": "AEDECOD"},
        {"heading": "Last"},
        {"label": "All"},
    ]
    result = styled({"cell": "{n}"}, levels=[], any_row=False, rows=rows)
    assert [(row["label"], row["depth"], row["col1"]) for row in result.tables["printed"].to_pylist()[2:]] == [
        *[("Skin", 0, ""), ("Any", 1, "0")],
        *[("Terms", 0, ""), ("RASH", 1, "0"), ("HIV TEST POSITIVE", 1, "1")],
        *[("Last", 0, ""), ("All", 0, "1")],
    ]
    with pytest.raises(SpecError, match="The heading Last has no rows after it"):
        styled({}, rows=rows[:3])
