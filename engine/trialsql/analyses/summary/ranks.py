"""The order of values that no one group has all of."""

from collections import defaultdict
from collections.abc import Hashable, Iterable


class Ranks:
    """Values rank within their family, as they are first met."""

    def __init__(self) -> None:
        self._families: dict[Hashable, dict[Hashable, int]] = defaultdict(dict)

    def of(self, family: Hashable, value: Hashable) -> int:
        ranks = self._families[family]
        return ranks.setdefault(value, len(ranks))

    def merge(self, family: Hashable, values: Iterable[Hashable]) -> None:
        """Put each new one of these ordered values before the next that is known. Earlier ranks may change."""
        known, order = self._families[family], list(self._families[family])
        place = len(order)
        for value in reversed(list(dict.fromkeys(values))):
            if value in known:
                place = order.index(value)
            else:
                order.insert(place, value)
        self._families[family] = {value: rank for rank, value in enumerate(order)}
