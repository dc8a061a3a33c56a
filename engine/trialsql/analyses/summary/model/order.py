"""The order of a model's rows when the visit is an outer `by` variable, so that one fit prints in many groups."""

from collections import defaultdict
from collections.abc import Sequence

from trialsql.analyses.summary.part import AddedRow
from trialsql.analyses.summary.ranks import Ranks
from trialsql.compiler.steps import Row


def in_group_order(rows: Sequence[AddedRow], keys: Sequence[str], groups: Sequence[Row]) -> list[AddedRow]:
    """`groups` are the rows of by_groups, in order. A label that is no visit, such as All visits, follows them."""
    values: dict[tuple[str, ...], dict[str, int]] = defaultdict(dict)
    for group in groups:
        by = tuple(group[key] for key in keys)
        for depth, value in enumerate(by):
            values[by[:depth]].setdefault(value, len(values[by[:depth]]))
    # Under such a label, values have the order that they have under the visits.
    anywhere = Ranks()
    for path, own in values.items():
        anywhere.merge(len(path), own)

    def place(row: AddedRow) -> list[tuple[int, int]]:
        by = tuple(row.group[key] or "" for key in keys)
        ranks = (values[by[:depth]].get(value, len(groups)) for depth, value in enumerate(by))
        return [(rank, anywhere.of(depth, by[depth])) for depth, rank in enumerate(ranks)]

    return sorted(rows, key=place)
