"""Gathers the rows of `statistics` into the texts that print, each with its place in every dimension."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from operator import itemgetter
from typing import Any, NamedTuple

from trialsql.analyses.core.table import MISSING, Formatter
from trialsql.analyses.summary.design import SummaryDesign
from trialsql.analyses.summary.dimensions import Dimensions
from trialsql.analyses.summary.part import Part
from trialsql.analyses.summary.ranks import Ranks
from trialsql.analyses.summary.statistics import Line
from trialsql.analyses.summary.texts import percent_decimals
from trialsql.analyses.summary.variables import Categorical, Continuous, Summarised, WhereRow
from trialsql.compiler.steps import Row
from trialsql.errors import SpecError

_LAST = 10**9
_N_LINE = Line("n", "{n}")
_BLANK_LINE = Line("", "")


class Place(NamedTuple):
    rank: tuple[int, ...]
    label: str


NOWHERE = Place((_LAST,), "")
_OWN_LINE = Place((0,), "")


@dataclass(slots=True)
class Entry:
    """`places` are by dimension, of which `under` orders a level's lines. `beside` is a column after the arms."""

    places: dict[str, Place]
    numbers: list[Row]
    # None for a count, which prints as the style says.
    line: Line | None = None
    beside: Place = NOWHERE

    def row(self, dimensions: Dimensions) -> tuple[Place, ...]:
        return self._along(dimensions.rows)

    def column(self, dimensions: Dimensions) -> tuple[Place, ...]:
        return (*self._along(dimensions.columns), self.beside)

    def _along(self, names: Sequence[str]) -> tuple[Place, ...]:
        return tuple(map(self.places.__getitem__, names))


class Entries:
    """Values of `by` and `across`, and levels, rank in the order in which the numbers first have them."""

    def __init__(
        self,
        design: SummaryDesign,
        dimensions: Dimensions,
        formatter: Formatter,
        parts: Sequence[Part],
        sizes: Sequence[Row],
    ) -> None:
        self._design, self._dimensions, self._formatter = design, dimensions, formatter
        self._with_denominators = formatter.with_denominators()
        self._variables = {variable.block: variable for variable in design.variables}
        self._added = {each.block: [line for part in parts for line in part.lines(each)] for each in design.variables}
        # Lines with one label share a column, whatever other lines each variable has.
        numbered = (each for lines in self._added.values() for each in enumerate(lines, 1))
        self._beside = {(line.label, line.over_all_arms): n for n, line in sorted(numbered, key=itemgetter(0))}
        self._arms = {size["column_label"]: Place((0, size["column_order"]), size["column_label"]) for size in sizes}
        self._subgroups = {subgroup_of(size): size for size in sizes}
        # Beside the statistics or levels of other variables, a `where` row's count needs a label too.
        is_pivoted = "variable" in dimensions.columns or "statistic" in dimensions.columns
        self._names_counts = is_pivoted and len(design.where_rows) < len(design.variables)
        self._ranks = Ranks()
        self._sections: dict[int, Place] = {}
        section = NOWHERE
        for variable in design.variables:
            if section is NOWHERE or section.label != variable.section:
                section = Place((variable.block,), variable.section)
            self._sections[variable.block] = section

    def of(self, numbers: Sequence[Row]) -> list[Entry]:
        key_of = itemgetter(*self._design.group_keys, "block", "level", "across", "column_label")
        cells: dict[tuple[Any, ...], dict[str, Row]] = {}
        for row in numbers:
            if cells.setdefault(key_of(row), {}).setdefault(row["statistic"], row) is not row:
                labels = " or ".join(filter(None, [row["level"], row["across"]]))
                raise SpecError(f"A total or a group has the label of a value: {labels}", "Give it another label.")
        if "statistic" in self._dimensions.columns:
            self._merge_levels(next(iter(cell.values())) for cell in cells.values())
        own: list[Entry] = []
        beside: list[Entry] = []
        for cell in cells.values():
            for entry in self._entries(cell):
                (own if entry.beside is NOWHERE else beside).append(entry)
        self._put_in_rows(beside, own)
        return own + beside

    def text(self, entry: Entry) -> str:
        if entry.line:
            texts = {row["statistic"]: row["text"] for row in entry.numbers}
            limits = (name for name in texts if name.endswith(("_lower", "_upper")))
            return entry.line.text(texts | {name: self._formatter.padded(texts[name]) for name in limits})
        count, denom, _ = entry.numbers
        return self._count(count, denom["value"])

    def arm_place(self, label: str | None) -> Place:
        return self._arms.get(label, NOWHERE)

    def subgroup_place(self, row: Row) -> Place:
        if not self._design.columns.subgroups:
            return NOWHERE
        size = self._subgroups[subgroup_of(row)]
        return Place((size["subgroup_order"],), self._design.columns.subgroup_label(size))

    def group_places(self, row: Row) -> dict[str, Place]:
        places = {"subgroup": self.subgroup_place(row)}
        # A value's rank is within the values that nest it on the page.
        path: tuple[str, ...] = ()
        for key in (name for name in self._dimensions.rows if name in self._design.by_keys):
            places[key] = Place((self._ranks.of(("by", *path), row[key] or ""),), (row[key] or MISSING).strip())
            path += (row[key] or "",)
        return places

    def merge_groups(self, rows: Iterable[Row]) -> None:
        """Before `of`: place the `by` values of some ordered rows among those merged so far."""
        keys = self._design.by_keys
        values: dict[tuple[Any, ...], list[str]] = defaultdict(list)
        for subgroup, by in dict.fromkeys((subgroup_of(row), tuple(row[key] or "" for key in keys)) for row in rows):
            for depth, value in enumerate(by):
                values[subgroup, *by[:depth]].append(value)
        for (_, *path), own in values.items():
            self._ranks.merge(("by", *path), own)

    def _entries(self, cell: dict[str, Row]) -> Iterator[Entry]:
        first = next(iter(cell.values()))
        variable, arm = self._variables[first["block"]], first["column_label"]
        places = self._places(variable, first)

        def entry(line: Line, **changed: Place) -> Entry:
            numbers = [cell[name] for name in line.statistics if name in cell]
            return Entry(places | changed, numbers, line)

        if "count" in cell:
            numbers = [cell[name] for name in ("count", "denom", "pct")]
            lines = variable.count_lines
            if len(lines) > 1:
                # The level's own row is a heading over them.
                yield Entry(places, numbers, _BLANK_LINE)
                yield from (entry(line, under=Place((0, n), line.label)) for n, line in enumerate(lines))
            else:
                yield Entry(places, numbers, lines[0] if lines else None)
        elif arm and isinstance(variable, Continuous):
            for number, line in enumerate(variable.lines):
                if line.statistics[0] in cell:
                    yield entry(line, statistic=Place((0, number), line.label))
        elif arm and "n" in cell:
            yield entry(_N_LINE, statistic=Place((0, 0), _N_LINE.label))
        for number, line in enumerate(self._added[variable.block], 1):
            if line.statistics[0] not in cell or line.over_all_arms == bool(arm):
                continue
            if line.beside or not arm:
                rank = (1, self._arms[arm].rank[1] if arm else _LAST)
                added = entry(line)
                name, place = self._formatter.arm(arm or ""), self._beside[line.label, line.over_all_arms]
                added.beside = Place((*rank, place), line.label.replace("{arm}", name))
                if "arm" in self._dimensions.columns:
                    added.places["arm"] = Place(added.beside.rank, line.spanner.replace("{arm}", name))
            else:
                added = entry(line)
                added.places["under"] = Place((number,), line.label)
            yield added

    def _places(self, variable: Summarised, row: Row) -> dict[str, Place]:
        places = self.group_places(row)
        places["arm"] = self.arm_place(row["column_label"])
        places["across"] = (
            Place((self._ranks.of("across", row["across"]),), row["across"]) if row["across"] else NOWHERE
        )
        places["section"] = self._sections[variable.block]
        places["variable"] = Place((variable.block,), variable.label)
        places["statistic"], places["under"] = NOWHERE, _OWN_LINE
        if isinstance(variable, WhereRow) and self._names_counts:
            label = ", ".join(line.label for line in variable.count_lines)
            places["statistic"] = Place((2,), label or self._formatter.count_header())
        if isinstance(variable, Categorical) and (level := row["level"]):
            places["statistic"] = Place((1, *self._level_rank(variable, row)), self._level_label(variable, level))
        return places

    def _level_label(self, variable: Categorical, level: str) -> str:
        if level == MISSING:
            return (variable.factor.format and variable.factor.format.missing_label) or level
        return level if level == variable.total_label else self._formatter.level(variable.factor, level)

    def _level_rank(self, variable: Categorical, row: Row) -> tuple[int, int]:
        level = row["level"]
        if level in variable.declared:
            return 0, variable.declared.index(level)
        if level in (MISSING, variable.total_label):
            return 2, level != MISSING
        is_shared = "statistic" in self._dimensions.columns
        group = () if is_shared else (row[key] for key in self._design.group_keys)
        return 1, self._ranks.of(("level", variable.factor.name, *group), level)

    def _count(self, count: Row, denom: float | None) -> str:
        n, variable = int(count["value"]), self._variables[count["block"]]
        if denom is None:
            return str(n)
        decimals = percent_decimals(self._design, variable)
        if not (isinstance(variable, WhereRow) and variable.has_risk_set):
            return self._formatter.count(n, int(denom), decimals)
        return self._with_denominators.count(n, int(denom), decimals, cell="{n}/{N} ({pct})", zero="0/{N}")

    def _put_in_rows(self, beside: Sequence[Entry], own: Sequence[Entry]) -> None:
        """A number that belongs to no arm, or to no level, prints on the first row of those that it is about."""
        lacking = [name for name in ("arm", "statistic") if name in self._dimensions.rows]
        fixed = ["subgroup", *self._design.by_keys, "variable"]
        firsts: dict[tuple[Place, ...], Entry] = {}
        for entry in own if beside else ():
            firsts.setdefault(tuple(entry.places[name] for name in fixed), entry)
        for entry in beside:
            first = firsts.get(tuple(entry.places[name] for name in fixed), entry)
            entry.places |= {name: first.places[name] for name in lacking if entry.places[name] is NOWHERE}

    def _merge_levels(self, cells: Iterable[Row]) -> None:
        """Groups share the columns of their levels, and a later group may have a level that belongs between others."""
        levels: dict[tuple[Any, ...], list[str]] = defaultdict(list)
        for row in cells:
            if isinstance(variable := self._variables[row["block"]], Categorical) and row["level"]:
                levels[variable.factor.name, *(row[key] for key in self._design.by_keys)].append(row["level"])
        for (name, *_), own in levels.items():
            self._ranks.merge(("level", name), own)


def subgroup_of(row: Row) -> tuple[str | None, str | None]:
    return row.get("subgroup_variable"), row.get("subgroup") or None


def in_printed_order(numbers: Sequence[Row], entries: Sequence[Entry], dimensions: Dimensions) -> list[Row]:
    """The numbers row by row, and from left to right. Any that do not print come last."""

    def position(entry: Entry) -> tuple[object, ...]:
        page = () if "subgroup" in dimensions.columns else entry.places["subgroup"]
        return page, entry.row(dimensions), entry.column(dimensions)

    printed = (row for entry in sorted(entries, key=position) for row in entry.numbers)
    return list({id(row): row for row in (*printed, *numbers)}.values())
