"""Lays a summary's entries out as tables."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence

from trialsql.analyses.core.table import Formatter
from trialsql.analyses.summary.design import PARAMETER_NAME, SummaryDesign
from trialsql.analyses.summary.dimensions import Dimensions
from trialsql.analyses.summary.entries import NOWHERE, Entries, Entry, Place
from trialsql.analyses.summary.part import AddedRow
from trialsql.compiler.steps import Row as Numbers
from trialsql.report.document import Column, ReportTable, Row

NO_RECORDS = "No records were selected."

_Places = tuple[Place, ...]
# An added row's `by` group, its headings and label, and how often those have come so far.
_AddedPlace = tuple[_Places, tuple[str, ...], int]


class SummaryLayout:
    """`sizes` are the rows of `denominators`."""

    def __init__(
        self,
        design: SummaryDesign,
        dimensions: Dimensions,
        formatter: Formatter,
        entries: Entries,
        sizes: Sequence[Numbers],
    ) -> None:
        self._design, self._dimensions, self._formatter = design, dimensions, formatter
        self._entries, self._sizes = entries, sizes
        self._denominators = {(size.get("subgroup_order", 0), size["column_order"]): size["denom"] for size in sizes}

    def tables(self, numbers: Sequence[Numbers], added: Sequence[AddedRow]) -> Iterator[ReportTable]:
        """`numbers` are in printed order. Added rows share the table if its columns are just the arms."""
        design, dimensions = self._design, self._dimensions
        if added:
            # A model may have rows in a group where no variable prints.
            self._entries.merge_groups(numbers)
            self._entries.merge_groups(row.group for row in added)
        entries = self._entries.of(numbers)
        plain = Dimensions([*design.by_keys, "section", "variable", "statistic", "under"], ["arm"])
        if added and not (dimensions.has_plain_columns and dimensions.rows == plain.rows):
            yield from self._pages(dimensions, entries, ()) if design.variables else ()
            yield from self._pages(plain, [], added)
        else:
            yield from self._pages(dimensions, entries, added)

    def _pages(
        self, dimensions: Dimensions, entries: Sequence[Entry], added: Sequence[AddedRow]
    ) -> Iterator[ReportTable]:
        pages: dict[Place, list[Numbers]] = defaultdict(list)
        for size in self._sizes:
            pages[self._page(dimensions, self._entries.subgroup_place(size))].append(size)
        for page, sizes in pages.items():
            own = [entry for entry in entries if self._page(dimensions, entry.places["subgroup"]) == page]
            more = [row for row in added if self._page(dimensions, self._entries.subgroup_place(row.group)) == page]
            yield self._table(dimensions, page, sizes, own, more)

    def _page(self, dimensions: Dimensions, subgroup: Place) -> Place:
        return NOWHERE if "subgroup" in dimensions.columns else subgroup

    def _table(
        self, dimensions: Dimensions, page: Place, sizes: list[Numbers], entries: list[Entry], added: list[AddedRow]
    ) -> ReportTable:
        grid: dict[_Places, dict[_Places, str]] = defaultdict(dict)
        for entry in entries:
            grid[entry.row(dimensions)][entry.column(dimensions)] = self._entries.text(entry)
        keys = {column for cells in grid.values() for column in cells}
        if dimensions.has_plain_columns or not keys:
            keys |= {self._arm_column(dimensions, size, size["column_label"]) for size in sizes}
        order = sorted(keys)
        hides_variable = self._hides_variable(dimensions) and not added
        paths = {places: self._path(dimensions, page, places, hides_variable) for places in grid}
        # Added rows follow the variables of their group.
        groups: dict[_Places, list[tuple[list[Place], int, dict[_Places, str]]]] = defaultdict(list)
        depth = len(self._design.by) if added else 0
        for places, cells in grid.items():
            groups[places[:depth]].append((paths[places], 0, cells))
        for number, ((by, labels, _), cells) in enumerate(self._added_cells(dimensions, added).items()):
            groups[by].append(([*by, Place((-1, number), labels[-1])], len(labels) - 1, cells))
        ordered = (groups[by] for by in sorted(groups))
        rows = list(self._rows(dimensions, (line for lines in ordered for line in lines), order))
        stub = Column(self._design.spec.row_header or (self._design.variables[0].label if hides_variable else ""))
        columns = [stub, *self._columns(dimensions, page, order)]
        return ReportTable(
            columns, rows, page.label, empty_text=NO_RECORDS, new_page=bool(page.label), sheet=page.label
        )

    def _added_cells(self, dimensions: Dimensions, added: list[AddedRow]) -> dict[_AddedPlace, dict[_Places, str]]:
        """Subgroups that stand side by side share the rows that have the same label under the same headings."""
        rows: dict[_AddedPlace, dict[_Places, str]] = defaultdict(dict)
        seen: Counter[tuple[object, ...]] = Counter()
        labels: tuple[str, ...] = ()
        for row in added:
            places = self._entries.group_places(row.group)
            by = tuple(places[key] for key in self._design.by_keys)
            labels = (*labels[: row.indent], row.label)
            seen[own := (self._entries.subgroup_place(row.group), by, labels)] += 1
            cells = {self._arm_column(dimensions, row.group, arm): text for arm, text in row.cells.items()}
            rows[by, labels, seen[own]] |= cells
        return rows

    def _arm_column(self, dimensions: Dimensions, group: Numbers, arm: str) -> _Places:
        places = {"arm": self._entries.arm_place(arm), "subgroup": self._entries.subgroup_place(group)}
        return (*(places.get(name, NOWHERE) for name in dimensions.columns), NOWHERE)

    def _hides_variable(self, dimensions: Dimensions) -> bool:
        """The only variable is named once, in the header, and not in every group."""
        variables = self._design.variables
        is_alone = len(variables) == 1 and not self._design.where_rows
        return is_alone and bool(self._design.by or "variable" in dimensions.columns)

    def _path(self, dimensions: Dimensions, page: Place, places: _Places, hides_variable: bool) -> list[Place]:
        path = []
        for name, place in zip(dimensions.rows, places, strict=True):
            if name == "arm" and "subgroup" not in dimensions.columns:
                path.append(place._replace(label=self._with_size(place, page, place).replace("\n", " ")))
            elif name == "variable":
                path += [] if hides_variable else self._heading(place)
            elif place.label:
                path.append(place)
        return path or [NOWHERE]

    def _heading(self, variable: Place) -> list[Place]:
        """A variable with an empty label continues under the heading of the one before."""
        own = self._design.variables[: variable.rank[0]]
        before = (each for each in reversed(own) if each.section == own[-1].section)
        return [Place((each.block,), each.label) for each in before if each.label][:1]

    def _rows(
        self, dimensions: Dimensions, lines: Iterable[tuple[list[Place], int, dict[_Places, str]]], order: list[_Places]
    ) -> Iterator[Row]:
        """Each line comes under a heading for each part of its path that differs from the line before."""
        factors = dict(zip(self._design.by_keys, self._design.by, strict=True))
        names = [factors[key].label for key in self._grouping_keys(dimensions)]
        blanks = [""] * len(order)
        previous: list[Place] = []
        for path, indent, cells in lines:
            outer = min(len(names), len(path) - 1)
            group = ", ".join(map(self._formatter.group, names[:outer], (place.label for place in path)))
            shared = next((n for n, pair in enumerate(zip(path, previous, strict=False)) if pair[0] != pair[1]), None)
            start = max(min(len(previous), len(path) - 1) if shared is None else shared, outer)
            is_spaced = bool(previous) and shared == outer and max(len(path), len(previous)) > outer + 1
            for depth in range(start, len(path)):
                texts = [cells.get(key, "") for key in order] if depth == len(path) - 1 else blanks
                own = depth - outer + indent * (depth == len(path) - 1)
                yield Row([path[depth].label, *texts], own, group=group, spaced=is_spaced and depth == outer)
            previous = path

    def _grouping_keys(self, dimensions: Dimensions) -> list[str]:
        """The outermost `by` variables have a line of their own. The last labels rows, unless it is a parameter."""
        by = self._design.by
        leading = []
        for key in dimensions.rows:
            if key not in self._design.by_keys:
                break
            leading.append(key)
        is_all = by and len(leading) == len(by)
        if is_all and not PARAMETER_NAME.fullmatch(by[self._design.by_keys.index(leading[-1])].name):
            leading.pop()
        return leading

    def _columns(self, dimensions: Dimensions, page: Place, order: list[_Places]) -> Iterator[Column]:
        headers = [self._headers(dimensions, page, places) for places in order]
        used = [tier for tier in range(len(headers[0])) if any(labels[tier] for labels in headers)] if order else []
        for places, labels in zip(order, headers, strict=True):
            *spanners, label = [labels[tier] for tier in used] or [""]
            if places[-1] is not NOWHERE:
                named = [*filter(None, [*spanners, label]), places[-1].label]
                # A column beside the arms has no more tiers of headers than they have.
                outer = named[: min(len(named) - 1, len(spanners))]
                spanners, label = outer + [""] * (len(spanners) - len(outer)), "\n".join(named[len(outer) :])
            yield Column(label, "decimal", tuple(spanners))

    def _headers(self, dimensions: Dimensions, page: Place, places: _Places) -> list[str]:
        design = self._design
        named = dict(zip(dimensions.columns, places, strict=False))
        # N goes with the inner of subgroup and arm.
        sized = [name for name in dimensions.columns if name in ("subgroup", "arm")][-1:] if "arm" in named else []
        labels = []
        for name, place in named.items():
            if name == "across" and design.across and design.categorical and not design.across.repeats:
                labels.append(design.across.label if place.label else "")
            if name == "arm":
                labels.append(self._spanning(place.label) if places[-1] is NOWHERE else "")
            if name in sized and places[-1] is NOWHERE:
                labels.append(self._with_size(place, named.get("subgroup", page), named["arm"]))
            else:
                labels.append("" if name == "variable" and self._hides_variable(dimensions) else place.label)
        return labels

    def _spanning(self, arm: str) -> str:
        return "".join(self._formatter.arm_column(arm, 0).spanners)

    def _with_size(self, place: Place, subgroup: Place, arm: Place) -> str:
        denom = self._denominators[0 if subgroup is NOWHERE else subgroup.rank[0], arm.rank[1]]
        return self._formatter.arm_header(place.label, denom)
