"""The tables of the pilot's study report that have Cochran-Mantel-Haenszel tests, number by number."""

from tests.pilot.report import assert_reproduces
from tests.pilot.test_summaries import LABORATORY


def test_global_impression_by_visit():
    assert_reproduces("14-3.13")


def test_laboratory_shifts_to_the_worst_value():
    assert_reproduces("14-6.05", LABORATORY)


def test_shifts_by_hys_law():
    assert_reproduces("14-6.06")
