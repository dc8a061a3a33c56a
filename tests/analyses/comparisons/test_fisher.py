"""Fisher's exact test on r x c tables, against exact fractions and R."""

import random
from fractions import Fraction
from itertools import product
from math import factorial, prod

import numpy as np
import pytest

from trialsql.analyses.core.comparisons.fisher import fisher_exact
from trialsql.errors import SpecError


def p_value(table):
    return fisher_exact(np.array(table, dtype=float)).p_value


def tables_with(rows, columns):
    if len(rows) == 1:
        yield list(columns)
        return
    for cells in product(*(range(total + 1) for total in columns)):
        if sum(cells) == rows[0]:
            left = [total - cell for total, cell in zip(columns, cells, strict=True)]
            yield from ([*cells, *rest] for rest in tables_with(rows[1:], left))


def enumerated(table):
    def weight(cells):
        return Fraction(1, prod(map(factorial, cells)))

    weights = list(map(weight, tables_with(list(map(sum, table)), list(map(sum, zip(*table, strict=True))))))
    observed = weight(cell for row in table for cell in row)
    return sum(each for each in weights if each <= observed) / sum(weights)


def test_equally_likely_tables_count():
    assert p_value([[3, 1, 0], [1, 3, 1], [0, 1, 3]]) == pytest.approx(37 / 429, rel=1e-12)


def test_random_tables_equal_an_enumeration_in_fractions():
    draw = random.Random(5)
    for arms, categories in [(2, 2), (2, 4), (3, 2), (3, 3), (3, 4), (5, 2), (4, 3)] * 6:
        table = [[draw.choice([0, 0, 1, 1, 2, 4]) + (i == j) for j in range(categories)] for i in range(arms)]
        assert p_value(table) == pytest.approx(float(enumerated(table)), rel=1e-10), table


def test_a_table_for_which_r_needs_more_workspace():
    table = [[60, 55, 48], [40, 48, 55], [32, 29, 24], [16, 15, 22], [2, 3, 1]]
    assert p_value(table) == pytest.approx(0.48450, abs=5e-6)


def test_a_tiny_p_value_keeps_its_digits():
    # Only the six tables with each arm wholly in a category of its own are this unlikely.
    assert p_value(30 * np.eye(3)) == pytest.approx(6 * factorial(30) ** 3 / factorial(90), rel=1e-9, abs=0)


def test_a_table_that_is_too_large_is_refused():
    with pytest.raises(SpecError, match="6 arms by 6 categories with 3,630 subjects is too large"):
        p_value(100 + 5 * np.eye(6))
