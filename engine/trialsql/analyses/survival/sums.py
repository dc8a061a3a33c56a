"""Runs the templates that sum up a symmetric matrix over the terms of a model."""

from typing import cast

from trialsql.compiler.steps import Row, Steps

# PostgreSQL allows 1,664 columns in a step. An entry takes up to two, and so does each of 100 terms.
_MAX_ENTRIES = 700


def matrix_row(steps: Steps, template: str) -> Row:
    """The template's one row, with every entry of the lower triangle. A large matrix takes several statements."""
    terms = cast(list[int], steps.parameters["terms"])
    pairs = [(j, k) for j in terms for k in terms if k <= j]
    row: Row = {}
    for start in range(0, len(pairs), _MAX_ENTRIES):
        row |= steps.row(template, pairs=pairs[start : start + _MAX_ENTRIES])
    return row
