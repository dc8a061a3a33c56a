"""The numbers behind a summary's figures, worked by hand, and that the figures are given those numbers."""

import pytest
from tests.support.engines import assert_same_tables
from tests.support.manual import examples
from tests.support.studies import cli, write_library

import trialsql
from trialsql.demo import adam
from trialsql.demo.trial import Trial
from trialsql.report.document import Figure, Paragraph, ReportTable
from trialsql.report.plots.visits import Box, Mean
from trialsql.result import document_of

ADSL = {"USUBJID": [*"abcdefgh"], "TRT01A": [*"AAAAAABB"], "SAFFL": [*"YYYYYYYN"], "SEX": [*"FFFMMMFF"]}
# At Week 2 arm A has quartiles of 0.2 and 0.6, so 1.2 is on the upper fence and -0.5 is beyond the lower.
RECORDS = [
    *((subject, "Week 12", 12.0, value) for subject, value in zip("abcg", (1.0, 2.0, 6.0, 4.0), strict=True)),
    *((s, "Week 2", 2.0, v) for s, v in zip("abcdefh", (-0.5, 0.2, 0.3, 0.4, 0.6, 1.2, 9.0), strict=True)),
    ("d", "Week 12", 12.0, None),
]
ADVS = dict(zip(("USUBJID", "AVISIT", "AVISITN", "AVAL"), zip(*RECORDS, strict=True), strict=True))
ADVS |= {"PARAM": ["Pulse"] * len(RECORDS), "BASE": [0.5] * len(RECORDS)}
PLOTS = [
    {"by": ["PARAM", "AVISIT"], "plot": {"to_scale": True}, "total": True},
    {"plot": {"type": "box", "visit": "AVISIT"}, "subgroup": "SEX"},
    {"plot": "shift", "keep": {"last": "AVISITN"}},
    {
        "plot": {
            "type": "edish",
            "parameter": "AVISIT",
            "enzymes": "Week 2",
            "bilirubin": "Week 12",
            "upper_limit": "BASE",
        }
    },
]


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    folder = write_library(tmp_path_factory.mktemp("adam"), adsl=ADSL, advs=ADVS)
    spec = {"kind": "summary", "id": "F", "data": "adam.advs"}
    return lambda engine=None, **keys: trialsql.run(spec | keys, {"adam": folder}, engine=engine)


def figures(result):
    return [block for block in document_of(result).blocks if isinstance(block, Figure)]


@pytest.mark.parametrize(
    ("given", "centre", "lower", "upper"),
    [
        # 1, 2 and 6 have a variance of 7, and t with 2 degrees of freedom is 4.302653.
        ({}, 3, 3 - 4.302653 * (7 / 3) ** 0.5, 3 + 4.302653 * (7 / 3) ** 0.5),
        ({"limits": "se"}, 3, 3 - (7 / 3) ** 0.5, 3 + (7 / 3) ** 0.5),
        ({"limits": "sd"}, 3, 3 - 7**0.5, 3 + 7**0.5),
        ({"limits": "none"}, 3, None, None),
        ({"statistic": "median"}, 2, 1, 6),
    ],
)
def test_means_and_their_bars(run, given, centre, lower, upper):
    result = run(by=["AVISIT", "PARAM"], total=True, plot={"to_scale": True, **given})
    (figure,) = figures(result)
    plot, mean = figure.plot, figure.plot.arms["A"]["Week 12"]
    assert (figure.caption, plot.visits, plot.times, list(plot.arms)) == (
        "PARAM: Pulse",
        ["Week 2", "Week 12"],
        [2, 12],
        [*"AB"],
    )
    assert (mean.n, mean.estimate, mean.lower, mean.upper) == pytest.approx((3, centre, lower, upper), abs=1e-5)
    assert result.tables["plotted"]["n"].to_pylist() == [6, 0, 3, 1]


def test_one_value_has_no_limits(run):
    assert figures(run(by="AVISIT", plot="means"))[0].plot.arms["B"] == {"Week 12": Mean(1, 4.0)}


def test_a_value_on_the_fence_is_within_the_whisker(run):
    result = run(by="AVISIT", plot="box")
    box = figures(result)[0].plot.arms["A"]["Week 2"]
    assert box == Box(6, 0.2, 0.2, pytest.approx(0.35), 0.6, 1.2, pytest.approx(2.2 / 6), [-0.5])
    assert result.tables["points"]["usubjid"].to_pylist() == ["a"]


def test_a_figure_follows_the_table_and_shows_its_variable_s_records(run):
    result = run(across="AVISIT", variables=[{"var": "AVAL", "where": "AVAL > 1"}], plot="means")
    table, figure = document_of(result).blocks
    assert isinstance(table, ReportTable)
    assert [mean.estimate for mean in figure.plot.arms["A"].values()] == [1.2, 4]


def test_a_shift_has_the_kept_record_of_each_subject_with_both_values(run):
    result = run(plot="shift", keep={"max": "AVAL"}, subgroup="SEX")
    assert [(figure.caption, [(arm.label, arm.y) for arm in figure.plot.arms]) for figure in figures(result)] == [
        ("SEX: F", [("A (n=3)", [1, 2, 6]), ("B (n=1)", [4])]),
        ("SEX: M", [("A (n=3)", [0.4, 0.6, 1.2]), ("B (n=0)", [])]),
    ]


def test_a_plot_alone_compiles_to_one_query(tmp_path):
    folder, spec = write_library(tmp_path / "adam", adsl=ADSL, advs=ADVS), tmp_path / "plot.yaml"
    spec.write_text("{kind: summary, id: F, data: adam.advs, by: AVISIT, plot: {statistic: median}}", encoding="utf-8")
    query = cli("compile", spec, "--lib", f"adam={folder}").stdout
    assert "Week 12,A,3,2,1,6" in cli("sql", query, "--lib", f"adam={folder}", "--csv").stdout


def test_nothing_to_plot_is_said(run):
    assert document_of(run(by="AVISIT", where="AVAL > 99", plot="box")).blocks == [Paragraph("No data to plot.")]


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"plot": "shift"}, "Subject a has 2 records"),
        ({"plot": "means"}, "Nothing in by is a visit"),
        ({"plot": {"type": "shift", "var": "PARAM"}}, "not numbers"),
        ({"plot": {"type": "box", "limits": "se"}}, "limits does not apply"),
        ({"plot": {"visit": "PARAM", "to_scale": True}}, "no numbers to space"),
        ({"plot": {"log": True, "range": [0, 1]}}, "above 0"),
        ({"plot": {"type": "edish", "parameter": "PARAM", "upper_limit": "BASE"}}, "has PARAM ALT"),
        ({"by": "PARAM", "plot": {"type": "edish", "parameter": "PARAM"}}, "out of by"),
    ],
)
def test_refusals(run, keys, words):
    with pytest.raises(trialsql.SpecError, match=words):
        run(**keys)


@pytest.mark.parametrize("engine", ["postgres", "spark"])
def test_other_engines_plot_the_same_numbers(run, request, engine):
    for keys in PLOTS:
        assert_same_tables(run(request.getfixturevalue(engine), **keys).tables, run(**keys).tables)


def test_the_manual_s_examples_are_drawn(tmp_path):
    datasets = adam.datasets(Trial(30))
    folder = write_library(tmp_path, adsl=datasets["adsl"], adlb=datasets["adlb"])
    for text in examples("docs/summary-plots.md", "yaml"):
        (folder / "plot.yaml").write_text(text, encoding="utf-8")
        (figure,) = figures(trialsql.run(folder / "plot.yaml", {"adam": folder}))
        assert figure.plot.image("svg", 6, 4).count(b"<path") > 10
