from dataclasses import replace

import matplotlib
import numpy as np
import pytest
from matplotlib.figure import Figure
from matplotlib.text import Text

from trialsql.report.document import Document
from trialsql.report.document import Figure as FigureBlock
from trialsql.report.plots.axes import Axis, Reference, round_ticks
from trialsql.report.plots.dots import DotPlot, DotRow
from trialsql.report.plots.forest import ForestPlot, ForestRow
from trialsql.report.plots.glyphs import coverage
from trialsql.report.plots.scatter import Points, Quadrants, ScatterPlot
from trialsql.report.plots.steps import StepCurve, StepPlot
from trialsql.report.plots.visits import Box, BoxPlot, Mean, MeansPlot
from trialsql.report.render import font_warnings

# Read as mathematics this fails, and a legend skips a label with a leading underscore.
ODD = r"_$\nonsense{$"


def curve(times, **more):
    estimates = np.linspace(0.9, 0.1, len(times))
    return StepCurve(ODD, np.array(times, float), estimates, estimates - 0.05, estimates + 0.05, **more)


STEPS = StepPlot([curve([0, 2, 4], censored_times=np.array([3.0]), at_risk=[7, 2])], ODD, "S", [0, 4], falling=True)
FOREST = ForestPlot([ForestRow("Model"), ForestRow(ODD, "2 (1.5, 40)", 2, 1.5, 40), ForestRow("B", "NE")], ODD)
DOTS = DotPlot([ODD, "High"], [DotRow(ODD, {ODD: 3, "High": 7}, {"High": (4, -1, 9)}), DotRow("B", {"High": 2})])


def drawn(plot):
    figure = Figure()
    plot.draw(figure)
    return figure


def lines(panel):
    return [line.get_xydata().tolist() for line in panel.lines]


@pytest.mark.parametrize(("plot", "image_format"), [(STEPS, "svg"), (FOREST, "png"), (DOTS, "pdf")])
def test_same_bytes_whatever_the_date_and_the_settings(plot, image_format, monkeypatch):
    first = plot.image(image_format, 6, 3)
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "86400")
    with matplotlib.rc_context({"lines.linewidth": 9, "text.usetex": True}):
        assert replace(plot).image(image_format, 6, 3) == first


def test_steps_marks_and_numbers_at_risk():
    figure = drawn(STEPS)
    panel, counts = figure.axes
    assert lines(panel)[:2] == [[[3, 0.5]], [[0, 1], [0, 0.9], [2, 0.5], [4, 0.1]]]
    assert [(text.get_position()[0], text.get_text()) for text in counts.texts] == [(0, "7"), (4, "2")]
    assert [text.get_text() for text in figure.legends[0].texts] == [ODD, "Censored"]


def test_a_long_curve_is_thinned_but_keeps_its_end():
    (points,) = lines(drawn(StepPlot([curve(range(100_000))], "t", "S", [0])).axes[0])
    assert len(points) < 5000
    assert points[-1] == [99_999, 0.1]


def test_the_forest_holds_one_and_every_limit():
    (panel,) = drawn(FOREST).axes
    assert lines(panel)[:2] == [[[1.5, 1], [40, 1]], [[2, 1]]]
    assert panel.get_xscale() == "log"
    assert panel.get_xlim()[0] < 1 < 40 < panel.get_xlim()[1]


def test_dots_by_arm_beside_their_differences():
    percents, differences = drawn(DOTS).axes
    assert lines(percents) == [[[3, 0]], [[7, 0], [2, 1]]]
    intervals = [segment.tolist() for each in differences.collections for segment in each.get_segments()]
    assert intervals + lines(differences)[1:] == [[[-1, 0], [9, 0]], [[4, 0]]]
    assert len(drawn(DotPlot(["A"], [DotRow("B", {"A": 2})])).axes) == 1


def texts(artist):
    return [text.get_text() for text in artist.findobj(Text) if text.get_text()]


def test_means_stand_at_their_times_with_n_beneath():
    means = {"A": {"Baseline": Mean(9, 5, 4, 6), "Week 8": Mean(1, 7)}}
    panel, counts = drawn(MeansPlot(["Baseline", "Week 2", "Week 8"], means, times=[0, 2, 8])).axes
    assert lines(panel) == [[[0, 4], [0, 6]], [[0, 5], [8, 7]]]
    assert [(text.get_position()[0], text.get_text()) for text in counts.texts] == [(0, "9"), (2, "0"), (8, "1")]


def test_a_box_is_drawn_from_the_given_statistics():
    panel, _ = drawn(BoxPlot(["Week 2"], {"A": {"Week 2": Box(9, 1, 2, 3, 5, 8, 4, [13])}, "B": {}})).axes
    assert {y for line in lines(panel) for _, y in line} == {1, 2, 3, 4, 5, 8, 13}


def test_a_scatter_reaches_its_reference_lines_and_counts_what_it_cannot_show():
    x, y = Axis("ALT", log=True, references=[Reference(3)]), Axis("BILI", log=True, references=[Reference(2)])
    figure = drawn(ScatterPlot([Points("A", [0, 1, 0.5], [1, 1, 0.4])], x, y, quadrants=Quadrants(upper_right="Hy")))
    (panel,) = figure.axes
    assert lines(panel)[0] == [[1, 1], [0.5, 0.4]]
    assert panel.get_xlim()[1] > 3
    assert panel.get_ylim()[1] > 2
    assert {"Hy", "Points outside the axes, not shown: 1"} <= set(texts(figure))


def test_a_shift_scatter_has_one_range_on_both_axes():
    (panel,) = drawn(ScatterPlot([Points("A", [1, 2], [5, 9])], Axis(), Axis(), diagonal=True)).axes
    assert panel.get_xlim() == panel.get_ylim()


def test_steps_take_limits_an_inset_and_no_bands():
    panel, counts = drawn(replace(STEPS, time_limits=(0, 3), bands=False, inset=[["", "Median"], ["A", "2.0"]])).axes
    assert not panel.collections
    assert 3 < panel.get_xlim()[1] < 4
    assert [text.get_text() for text in counts.texts] == ["7"]
    assert {"Median", "2.0"} <= set(texts(panel))


def test_a_long_forest_pages_on_one_scale_and_repeats_a_broken_heading():
    def block(name, count):
        return [ForestRow(name), *(ForestRow(f"{name}{k}", "x", k + 1, 0.5, k + 2) for k in range(count))]

    figures = ForestPlot([*block("A", 1), *block("B", 2), *block("C", 5)], "HR").figures("forest", rows_per_page=4)
    assert [figure.name for figure in figures] == ["forest", "forest-2", "forest-3", "forest-4"]
    assert [[row.label for row in figure.plot.rows] for figure in figures] == [
        ["A", "A0"],
        ["B", "B0", "B1"],
        ["C", "C0", "C1", "C2"],
        ["C (continued)", "C3", "C4"],
    ]
    assert len({figure.plot.limits for figure in figures}) == 1


def test_an_interval_past_the_limits_ends_in_an_arrow():
    (panel,) = drawn(replace(FOREST, limits=(0.5, 4))).axes
    assert [line.get_xydata().tolist() for line in panel.lines if line.get_marker() == ">"] == [[[4, 1]]]


def test_round_ticks_stop_at_the_end():
    assert round_ticks(198) == [0, 25, 50, 75, 100, 125, 150, 175]
    assert round_ticks(0.9) == [0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9]


@pytest.fixture
def font_files(monkeypatch):
    files = []
    monkeypatch.setattr("matplotlib.font_manager.findSystemFonts", lambda: files)
    coverage.cache_clear()
    yield files
    coverage.cache_clear()


@pytest.mark.filterwarnings("error")
def test_characters_that_no_font_has_give_one_warning_of_ours(font_files):
    plot = ForestPlot([ForestRow("頭痛 é")], "頭")
    plot.image("png", 3, 2)
    (warning,) = font_warnings(Document("F1", [], [FigureBlock("a", plot), FigureBlock("b", plot)]))
    assert warning.startswith("No installed font has 痛")
    assert "é" not in warning


def test_another_installed_font_draws_what_the_usual_one_lacks(font_files):
    # The script g is in STIX, which comes with matplotlib, and not in DejaVu Sans.
    plain = ForestPlot([], "\u210a")
    without = plain.image("png", 3, 2)
    assert plain.missing_characters() == "\u210a"
    font_files.append(matplotlib.font_manager.findfont("STIXGeneral"))
    coverage.cache_clear()
    assert replace(plain).missing_characters() == ""
    assert replace(plain).image("png", 3, 2) != without


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "plot",
    [
        BoxPlot(["Week 2"], {"A": {}}),
        MeansPlot(["Week 2"], {"A": {"Week 2": Mean(1, 2)}}, Axis(log=True, limits=(0, None))),
        ScatterPlot([Points("A", [0], [0])], Axis(log=True), Axis(log=True), diagonal=True),
        ForestPlot([ForestRow("A", "1 (0, NE)", 1, 0, float("inf"))], "HR"),
    ],
)
def test_a_plot_with_next_to_nothing_is_drawn_without_a_warning(plot):
    assert b"<svg" in plot.image("svg", 4, 3)
