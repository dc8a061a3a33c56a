"""Multiples of a reference limit."""

from decimal import Decimal

from tests.support.iso import results, value


def test_a_value_on_a_boundary_compares_as_on_paper():
    assert value("[times_limit(1.8, 1.2) > 1.5, times_limit(3.3, 1.1) >= 3]") == "[false, true]"


def test_every_exact_multiple_is_given_exactly():
    multiples = [Decimal(text) for text in ("0.1", "0.75", "1", "1.1", "1.5", "2.5", "3", "10", "20", "1000", "-3")]
    pairs = [(multiple, Decimal(hundredths) / 100) for multiple in multiples for hundredths in range(1, 2000)]
    found = results("times_limit(a, b)", a=[float(m * b) for m, b in pairs], b=[float(b) for _, b in pairs])
    assert found == [float(multiple) for multiple, _ in pairs]


def test_twelve_digits_are_kept():
    found = results("times_limit(a, b)", a=[2.0, 200.0, 3.00000000001, 0.0], b=[3.0, 3.0, 1.0, 5.0])
    assert found == [0.666666666667, 66.6666666667, 3.00000000001, 0.0]


def test_no_multiple_without_a_positive_limit():
    assert results("times_limit(a, b)", a=[1.0, 1.0, 1.0, None], b=[0.0, -1.0, None, 1.0]) == [None] * 4
