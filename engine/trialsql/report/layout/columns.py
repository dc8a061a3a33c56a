"""Decides how wide each column is, and which columns continue on further pages."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import groupby

from trialsql.report.document import Column

# The stub takes this share of the page, and shrinks to the second if that keeps all columns on one page.
_STUB_SHARE = 0.27
_STUB_MIN_SHARE = 0.18
# Past this share, its longest labels wrap sooner than the numbers are crowded.
_STUB_AMPLE_SHARE = 0.36
# Word's limit is 63.
_MAX_COLUMNS = 60


@dataclass
class WidthRange:
    """The widths that a column takes at `least`, for its body not to wrap, and for nothing to wrap."""

    least: float
    body: float
    whole: float


def panels(columns: Sequence[Column], needs: Sequence[WidthRange], stubs: int, width: float) -> list[dict[int, float]]:
    """For each page across, the width of each column on it, by the column's position."""
    everything = list(range(len(columns)))
    least = [max(need.least, width / _MAX_COLUMNS) for need in needs]
    if stubs and not columns[0].inches and any(column.align == "decimal" for column in columns):
        wished = min(needs[0].body, width * _STUB_SHARE)
        left = width - sum(least[1:])
        # Labels that wrap are better than columns on a further page.
        if min(wished, width * _STUB_MIN_SHARE) <= left < wished:
            wished = left - 0.01
        least[0] = max(least[0], wished)
        needs = [replace(needs[0], body=min(needs[0].body, width * _STUB_AMPLE_SHARE)), *needs[1:]]
    if sum(least) <= width or stubs >= len(columns):
        return [_fit(everything, columns, needs, least, width)]

    stub_width = min(sum(least[:stubs]), width / 2)
    runs = _split(everything[stubs:], columns, least, width - stub_width)
    # The fullest page sets the stub for all, so that a row wraps in the same way on each.
    fullest = max(runs, key=lambda run: sum(least[position] for position in run))
    fitted = _fit(everything[:stubs] + fullest, columns, needs, least, width)
    stub = {position: fitted[position] for position in range(stubs)}
    return [stub | _fit(run, columns, needs, least, width - sum(stub.values())) for run in runs]


def _split(positions: list[int], columns: Sequence[Column], least: Sequence[float], room: float) -> list[list[int]]:
    def width_of(run: list[int]) -> float:
        return sum(least[position] for position in run)

    def groups(run: list[int], depth: int) -> list[list[int]]:
        """The columns under one spanner stay together, if a page can hold them."""
        found = []
        for spanner, members in groupby(run, lambda position: columns[position].spanners[depth : depth + 1]):
            group = list(members)
            if not spanner:
                found += [[position] for position in group]
            else:
                found += [group] if width_of(group) <= room else groups(group, depth + 1)
        return found

    def pack(limit: float) -> list[list[int]]:
        runs: list[list[int]] = []
        for group in together:
            if runs and width_of(runs[-1] + group) <= limit:
                runs[-1] += group
            else:
                runs.append(list(group))
        return runs

    together = groups(positions, 0)
    fewest = len(pack(room))
    # The tightest limit that takes no more pages shares the columns out evenly.
    return next(runs for percent in range(50, 101, 2) if len(runs := pack(room * (percent / 100))) <= fewest)


def _fit(
    positions: list[int], columns: Sequence[Column], needs: Sequence[WidthRange], least: Sequence[float], room: float
) -> dict[int, float]:
    fixed = {position: least[position] for position in positions if columns[position].inches}
    free = [position for position in positions if position not in fixed]
    if fixed and sum(least[position] for position in positions) <= room:
        others = _fit(free, columns, needs, least, room - sum(fixed.values())) if free else {}
        return dict(sorted((fixed | others).items()))
    widths = {position: least[position] for position in positions}
    _grow(widths, lambda position: needs[position].body, room)
    _grow(widths, lambda position: needs[position].whole, room)
    # Arms look alike, whatever the length of their names.
    kinds = {p: columns[p].label if columns[p].spanners else "" for p in positions if columns[p].align == "decimal"}
    widest = {kinds[position]: widths[position] for position in sorted(kinds, key=widths.__getitem__)}
    _grow(widths, lambda position: widest[kinds[position]] if position in kinds else 0, room)
    scale = room / sum(widths.values())
    widths = {position: width * scale for position, width in widths.items()}
    shares = {position: share for position in positions if (share := columns[position].width)}
    pool = sum(widths[position] for position in shares)
    while shares:
        unit = pool / sum(shares.values())
        floors = {position: least[position] * min(scale, 1) for position in shares}
        starved = [position for position, share in shares.items() if share * unit < floors[position]]
        if not starved:
            widths |= {position: share * unit for position, share in shares.items()}
            break
        for position in starved:
            widths[position] = floors[position]
            pool -= floors[position]
            del shares[position]
    return widths


def _grow(widths: dict[int, float], wanted: Callable[[int], float], room: float) -> None:
    """Widen columns towards their wanted widths. Those that need little get it all, and long texts share the rest."""
    wishes = sorted((wanted(position) - width, position) for position, width in widths.items())
    wishes = [(wish, position) for wish, position in wishes if wish > 0]
    spare = max(room - sum(widths.values()), 0)
    weight = sum(wish**0.5 for wish, _ in wishes)
    for wish, position in wishes:
        granted = min(wish, spare * wish**0.5 / max(weight, 1e-9), spare)
        widths[position] += granted
        spare -= granted
        weight -= wish**0.5
