"""Compares two result tables, value by value."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

import pyarrow as pa

from trialsql.analyses.base import KINDS, analysis_class
from trialsql.analyses.core.results import PRINTED, ResultTable
from trialsql.backends.engine import Engine
from trialsql.compiler.steps import Steps
from trialsql.data.table import Table
from trialsql.data.variable import Variable
from trialsql.errors import SpecError, did_you_mean
from trialsql.exchange.printed import ROW, WideTable, columns_by_header, is_cell_column, is_printed
from trialsql.formats.datasets.registry import open_dataset

_STANDARD = ResultTable("variables", "domain:text variable:text", "version class domain variable")
# One new term moves every later row, which would bury the differences that matter.
_POSITIONS = ("row_order", "column_order", "subgroup_order")
# What tells a subject's rows apart in a listing without sequence numbers: the test or term, and the time.
_OCCASION = re.compile(r"param|\w\w(test|testcd|term|trt|decod)|a?visit|(a|\w\w)tpt|a(st)?dtm?|\w\w(st)?dtc")
_COUNTS = ("n", "count", "events", "pct")


@dataclass(frozen=True)
class CompareOptions:
    """How to pair and judge the columns of two tables, A and B.

    Columns go by A's names in lower case. `renames` gives B's name for some; the tolerance for "" is the default.
    """

    keys: Sequence[str] = ()
    ignored: Sequence[str] = ()
    renames: Mapping[str, str] = field(default_factory=dict)
    tolerances: Mapping[str, float] = field(default_factory=dict)
    order: bool = False
    absent_as_zero: bool = False


@dataclass(frozen=True)
class ColumnPair:
    """One column as each side has it."""

    a: Variable
    b: Variable
    tolerance: float

    @property
    def name(self) -> str:
        return self.a.name

    @property
    def kinds(self) -> set[str]:
        return {self.a.kind, self.b.kind}

    @property
    def is_numeric(self) -> bool:
        return "number" in self.kinds


@dataclass(frozen=True)
class ResultComparison:
    """What a comparison of two tables found.

    `differences` has the columns status, key, variable, a, b, record_a and record_b.

    `zeros` counts the rows of zeros that one side leaves out. Only a printed table has `headers`, by column.
    """

    keys: list[str]
    compared: list[str]
    only_in_a: list[str]
    only_in_b: list[str]
    passed_over: list[str]
    matched: int
    repeated: int
    zeros: int
    differences: pa.Table
    headers: dict[str, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)


def open_side(path: Path, side: str) -> Table:
    dataset = open_dataset(path)
    return Table(f"side_{side}", "results", dataset.variables, dataset.label, dataset)


def result_keys(columns: Collection[str]) -> list[str] | None:
    """The key columns of the result table that has these columns, in lower case; None if no result table has them."""
    declared = [*(table for kind in KINDS for table in analysis_class(kind).result_tables), _STANDARD]
    likeliest = max((table for table in declared if table is not PRINTED), key=lambda table: table.likeness(columns))
    if likeliest.likeness(columns) < 2:
        return None
    # Without the values of its levels, a row is known by its label.
    is_labelled = likeliest.is_key("level1") and "level1" not in columns
    return [name for name in columns if likeliest.is_key(name) or (is_labelled and name == "label")]


def compare(engine: Engine, a: Table, b: Table, options: CompareOptions) -> ResultComparison:
    if not options.keys and (is_printed(a) or is_printed(b)):
        return _compare_printed(engine, a, b, options)
    return _compare(engine, a, b, options)


def _compare_printed(engine: Engine, a: Table, b: Table, options: CompareOptions) -> ResultComparison:
    their_label, their_depth = (options.renames.get(name, name) for name in ("label", "depth"))
    if "label" not in a or their_label not in b:
        remedy = "Give the printed table first, and name the other's column of row labels, as in --map label=ROWTEXT."
        raise SpecError("It has no column label", remedy, file=_file(b if "label" in a else a))
    ours, theirs = WideTable(a, "label", "depth"), WideTable(b, their_label, their_depth)
    ours.follow(theirs)
    theirs.follow(ours)
    headers = theirs.headers() | ours.headers()
    renames = columns_by_header(ours.headers(), b) | dict(options.renames)
    renames.pop("depth", None)
    with_headers = bool(ours.header_count and theirs.header_count)
    a, b = (side.keyed(with_headers=with_headers) for side in (ours, theirs))
    found = _compare(engine, a, b, replace(options, keys=[ROW], renames=renames), printed=True)
    if not any(map(is_cell_column, (*found.compared, *map(str, renames.values())))):
        cause = f"{_file(a).name} and {_file(b).name} share no column of cells"
        raise SpecError(cause, f"Pair them with --map, as in --map col1={(found.only_in_b or ['PLACEBO'])[0]}.")
    notes = []
    if ours.header_count != theirs.header_count and not with_headers:
        notes.append(f"Only {'A' if ours.header_count else 'B'} has header rows, so they are not compared.")
    return replace(found, headers=headers, notes=notes)


def _compare(engine: Engine, a: Table, b: Table, options: CompareOptions, *, printed: bool = False) -> ResultComparison:
    pairs = _pairs(a, b, options)
    used = {name: pair for name, pair in pairs.items() if name not in options.ignored}
    keys = [pairs[name] for name in options.keys] if options.keys else _default_keys(used, _is_listing(a))
    skipped = () if options.order else _POSITIONS
    values = [pair for name, pair in used.items() if pair not in keys and name not in skipped]
    left_out = (*options.ignored, *skipped)
    only_in_a = _unpaired(a, {pair.a for pair in pairs.values()}, left_out)
    only_in_b = _unpaired(b, {pair.b for pair in pairs.values()}, left_out)
    if not keys or (not values and (only_in_a or only_in_b)):
        cause = f"{_file(a).name} and {_file(b).name} share no {'column to compare' if keys else 'key'}"
        raise SpecError(cause, pairing_remedy(only_in_a, only_in_b))
    steps = Steps(engine, "compare", {"keys": keys, "values": values, "printed": printed})
    for side, table in (("a", a), ("b", b)):
        engine.load(table, [getattr(pair, side).name for pair in (*keys, *values)], records=True)
        steps.store(f"rows_{side}", "rows", table=table, side=side)
    counts = _counts(values, printed=printed) if options.absent_as_zero else []
    steps.store("pairs", "pairs", counts=counts)
    return ResultComparison(
        keys=[pair.name for pair in keys],
        compared=[pair.name for pair in values],
        only_in_a=only_in_a,
        only_in_b=only_in_b,
        passed_over=[pair.name for pair in pairs.values() if pair not in (*keys, *values)],
        differences=steps.query("differences"),
        **steps.row("totals"),
    )


def _unpaired(table: Table, paired: Collection[Variable], left_out: Collection[str]) -> list[str]:
    """The names of the columns that the other side lacks."""
    names = [variable.name for variable in table.variables if variable not in paired]
    return [name for name in names if name.lower() not in left_out]


def pairing_remedy(only_in_a: list[str], only_in_b: list[str]) -> str:
    sides = (("A", only_in_a), ("B", only_in_b))
    unpaired = "".join(f" Only {side} has {', '.join(names[:20])}." for side, names in sides if names)
    return f"Name keys with --key, and pair columns with --map, as in --map level1=SOC.{unpaired}"


def _file(table: Table) -> Path:
    assert table.dataset
    return table.dataset.path


def _pairs(a: Table, b: Table, options: CompareOptions) -> dict[str, ColumnPair]:
    def require(table: Table, name: str) -> None:
        if name not in table:
            remedy = did_you_mean(name, (variable.name for variable in table.variables))
            raise SpecError(f"It has no column {name}", remedy, file=_file(table))

    for name in (*options.keys, *options.renames):
        require(a, name)
        require(b, options.renames.get(name, name))
    pairs = {}
    for variable in a.variables:
        name = variable.name.lower()
        taken = name not in options.renames and name in options.renames.values()
        if not taken and (other := b.get(options.renames.get(name, name))):
            pairs[name] = ColumnPair(variable, other, options.tolerances.get(name, options.tolerances.get("", 0.0)))
    return pairs


def _is_listing(table: Table) -> bool:
    return bool(table.dataset and table.dataset.path.name.endswith(".rows.csv"))


def _default_keys(pairs: Mapping[str, ColumnPair], is_listing: bool) -> list[ColumnPair]:
    """A result table's own keys. For any other dataset, a subject's records or else all the text columns."""
    names = None if is_listing else result_keys(pairs)
    if names is None and "usubjid" in pairs:
        names = [name for name in pairs if re.fullmatch(r"usubjid|\w{0,2}seq|paramcd|testcd|domain", name)]
        if is_listing and not any(name.endswith("seq") for name in names):
            names += filter(_OCCASION.fullmatch, pairs)
    if names is None:
        return [pair for pair in pairs.values() if "text" in pair.kinds and not pair.is_numeric]
    return [pairs[name] for name in names]


def _counts(values: Sequence[ColumnPair], *, printed: bool) -> list[ColumnPair]:
    """The columns that must be zero in a row that counts nothing. Its denominator and limits need not be."""
    if printed:
        return [pair for pair in values if is_cell_column(pair.a.name) or is_cell_column(pair.b.name)]
    named = [pair for pair in values if pair.name.lower() in _COUNTS]
    return named or [pair for pair in values if pair.is_numeric]
