"""The slips of someone who is new to YAML or to the specs. None may pass in silence."""

import pytest
from tests.support.summaries import study

import trialsql

RECORDS = [("S1", "M", 10, 1), ("S2", "F", 14, 0), ("S3", "F", 30, 1)]


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    folder = tmp_path_factory.mktemp("mistakes")
    adam = study(folder, "SEX AVAL RESP", RECORDS)

    def run(lines, kind="summary"):
        (folder / "t.yaml").write_text(f"kind: {kind}\nid: t\ndata: adam.adlb\n{lines}\n", encoding="utf-8")
        return trialsql.run(folder / "t.yaml", {"adam": adam})

    return run


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("model: {method: ancova, response: AVAL, covariates: SEX, RESP}", "drops `RESP`. Write a list as [SEX, RESP]"),
        ("variables: [{var: AVAL, label: Age, years}]", 'text as "Age, years"'),
        ("variables: [{label: Any, where: SEX in ('F', 'M')}]", "a comma ends a value"),
        ("variables: [{var: AVAL, stats: [n, {mean} ({sd})]}]", "quotes round the whole template"),
        ("variables: [{var: AVAL, stats: mean (sd)}]", 'as in "{mean} ({sd})"'),
        ("variables: [{var: AVAL, stats: n mean sd}]", "as in [n, mean, sd]"),
        ("variables: [{var: AVAL, stats: NMISS}]", "Did you mean missing?"),
        ('variables: [{var: AVAL, stats: "{mean:.1f} ({sd})"}]', "a brace that is part of no field"),
        ("columns: arm, variable\nvariables: AVAL", "as in [arm, variable]"),
        ("variables: AVAL SEX", "as in [AVAL, SEX]"),
        ("variables: [{var: AVAL, format: 5.1}]", "5.1 gives only a width"),
        ("style: {cell: xx (xx.x%)}\nvariables: SEX", "would print no number"),
        ('style: {cell: "{n} ({pct%)"}\nvariables: SEX', "a brace that is part of no field"),
        ("model: mmrm\nvariables: SEX", "Its keys: method, response"),
        ("model: {method: logistic, response: AVAL}", "AVAL has values other than 0 and 1"),
    ],
)
def test_a_slip_is_refused_on_its_line_with_a_remedy(run, line, words):
    with pytest.raises(trialsql.SpecError) as refusal:
        run(line)
    (problem,) = refusal.value.problems
    assert words in str(problem)
    assert problem.place == 4


@pytest.mark.parametrize(
    "line",
    [
        "variables: [{var: SEX, format: {F: Female, M}}]",
        "variables: [{var: SEX, label: , total: true}]",
        "variables: [{var: SEX, format: [F, U]}]",
        'variables: [{var: AVAL, stats: "{mean}^{a}"}]',
        "model: {method: logistic, response: RESP}",
    ],
)
def test_what_only_looks_like_a_slip_runs(run, line):
    assert run(line).warnings == []


@pytest.mark.parametrize(
    ("given", "words"), [("{1: Male, 2: Female}", "lists none of its values"), ("{m: Male, F: Female}", "misses 'M'")]
)
def test_a_format_that_misses_the_data_is_warned_of(run, given, words):
    (warning,) = run(f"variables: [{{var: SEX, format: {given}}}]").warnings
    assert words in warning


def test_a_listing_sorts_by_desc_as_sql_writes_it(run):
    assert run("columns: AVAL\nsort: AVAL desc", "listing").tables["rows"]["AVAL"].to_pylist() == [30, 14, 10]


def test_numbers_written_as_in_sas_are_shown_as_a_list(run):
    with pytest.raises(trialsql.SpecError, match=r"as in \[30, 60, 90\]"):
        run("times: 30 60 90\ncnsr: RESP", "survival")
