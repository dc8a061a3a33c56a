"""How the numbers of one column line up. Positions are counted in characters of a fixed-width font."""

import pytest

from trialsql.report.layout.fonts import Font
from trialsql.report.layout.numbers import line_up

FONT = Font("Courier New", 10)
CHARACTER = FONT.width(" ")


def spacings(*texts):
    found = line_up([(text, False) for text in texts], FONT, FONT).spacings
    return [found[text, False] for text in texts]


def test_a_cell_is_not_spread_to_suit_one_of_another_form():
    count, mean, extremes, narrow = spacings("14 (16.3)", "75.25 (8.591)", "52, 1089", "31, 46")
    assert count.gaps == mean.gaps == extremes.gaps == narrow.gaps == ()
    assert count.before == mean.before == extremes.before == 0


def test_counts_line_up_beside_other_forms():
    few, everyone, none, _ = spacings("5 (5.8)", "86 (100)", "0", "75.25 (8.591)")
    assert few.gaps == pytest.approx([2 * CHARACTER], abs=0.01)
    assert [few.before, everyone.before, none.before] == pytest.approx([CHARACTER, 0, CHARACTER])


def test_a_column_of_one_form_lines_up_every_number():
    narrow, *_ = spacings("0.3 (-2.0, 4.1)", "-6.3 (-12.0, 14.1)", "NE (NE, NE)")
    assert narrow.gaps == pytest.approx([CHARACTER] * 2, abs=0.01)


def test_limits_on_their_own_row_are_centred():
    _, limits = spacings("24.10 (12.190)", "(-2.1;1.1)")
    assert [limits.before, limits.after] == pytest.approx([2 * CHARACTER] * 2)


def test_the_usual_cell_moves_under_the_header():
    # Three cells are centred on 2 and one on 4, in a width of 8.
    assert spacings("75.2", "76.0", "52.0", "14 (16%)")[0].shift == pytest.approx(1.5 * CHARACTER)
    assert spacings("0", "14 (16%)")[0].shift == 0
