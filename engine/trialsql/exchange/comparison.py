"""Sets two result tables against each other, value by value."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import pyarrow as pa

from trialsql.backends.engine import Engine
from trialsql.compiler.templates import render
from trialsql.data.table import Table
from trialsql.data.variable import Variable
from trialsql.errors import DataError, SpecError, did_you_mean
from trialsql.formats.datasets.registry import READERS, open_dataset

# Each kind of result table: the columns that tell it, and its keys. Only keys that both sides have are used.
_RESULT_TABLES = (
    ({"column_label"}, r"subgroup_variable|subgroup|block|row_type|depth|level\d+|column_label"),
    ({"model"}, "model|curve|time|percentile|term|effect|level|versus"),
    ({"curve"}, "curve|time"),
    ({"rule", "message"}, "rule|dataset|variable|usubjid|record"),
    ({"rule", "status"}, "rule"),
    ({"domain", "variable"}, "version|class|domain|variable"),
)
# One new term moves every later row, which would bury the differences that matter.
_POSITIONS = ("row_order", "column_order", "subgroup_order")


@dataclass(frozen=True)
class Options:
    """Columns go by A's names in lower case. `renames` gives B's name for some; the tolerance for "" is the default."""

    keys: Sequence[str] = ()
    ignored: Sequence[str] = ()
    renames: Mapping[str, str] = field(default_factory=dict)
    tolerances: Mapping[str, float] = field(default_factory=dict)
    order: bool = False


@dataclass(frozen=True)
class Pair:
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
class Comparison:
    """`differences` has the columns status, key, variable, a, b, record_a and record_b."""

    keys: list[str]
    compared: list[str]
    only_in_a: list[str]
    only_in_b: list[str]
    passed_over: list[str]
    matched: int
    repeated: int
    differences: pa.Table


def open_side(path: Path, side: str) -> Table:
    dataset = open_dataset(path)
    return Table(f"side_{side}", "results", dataset.variables, dataset.label, dataset)


def paired_files(a: Path, b: Path) -> dict[str, tuple[Path | None, Path | None]]:
    """The datasets of two folders by name, in any format. Where a run wrote its tables as CSV, only those count."""
    sides = []
    for folder in (a, b):
        files = [f for f in sorted(folder.iterdir()) if f.suffix.lower() in READERS and f.name[0] not in ".~"]
        if any(file.suffix.lower() == ".csv" for file in files):
            # A run's .xlsx and .json files are reports and metadata.
            files = [file for file in files if file.suffix.lower() not in (".xlsx", ".json")]
        if not files:
            raise DataError("The folder holds no result tables", "Name the --out folder of a run.", file=folder)
        sides.append({file.stem.lower(): file for file in sorted(files, key=lambda f: f.suffix.lower() == ".csv")})
    found = {name: (sides[0].get(name), sides[1].get(name)) for name in sorted({*sides[0], *sides[1]})}
    return {(one or other or Path()).stem: (one, other) for one, other in found.values()}


def compare(engine: Engine, a: Table, b: Table, options: Options) -> Comparison:
    pairs = _pairs(a, b, options)
    used = {name: pair for name, pair in pairs.items() if name not in options.ignored}
    keys = [pairs[name] for name in options.keys] if options.keys else _default_keys(used)
    skipped = () if options.order else _POSITIONS
    values = [pair for name, pair in used.items() if pair not in keys and name not in skipped]
    only_in_a, only_in_b = (
        [v.name for v in table.variables if v not in own and v.name.lower() not in (*options.ignored, *skipped)]
        for table, own in ((a, {p.a for p in pairs.values()}), (b, {p.b for p in pairs.values()}))
    )
    if not keys or (not values and (only_in_a or only_in_b)):
        cause = f"{_file(a).name} and {_file(b).name} share no {'column to compare' if keys else 'key'}"
        raise SpecError(cause, pairing_remedy(only_in_a, only_in_b))
    for side, table in (("a", a), ("b", b)):
        engine.load(table, [getattr(pair, side).name for pair in (*keys, *values)], records=True)
        engine.store(f"rows_{side}", render("compare/rows.sql", table=table, side=side, keys=keys, values=values))
    engine.store("pairs", render("compare/pairs.sql", keys=keys, values=values))
    return Comparison(
        keys=[pair.name for pair in keys],
        compared=[pair.name for pair in values],
        only_in_a=only_in_a,
        only_in_b=only_in_b,
        passed_over=[pair.name for pair in pairs.values() if pair not in (*keys, *values)],
        differences=engine.query(render("compare/differences.sql", values=values)),
        **engine.query(render("compare/totals.sql")).to_pylist()[0],
    )


def pairing_remedy(only_in_a: list[str], only_in_b: list[str]) -> str:
    sides = (("A", only_in_a), ("B", only_in_b))
    unpaired = "".join(f" Only {side} has {', '.join(names[:20])}." for side, names in sides if names)
    return f"Name keys with --key, and pair columns with --map, as in --map level1=SOC.{unpaired}"


def _file(table: Table) -> Path:
    assert table.dataset
    return table.dataset.path


def _pairs(a: Table, b: Table, options: Options) -> dict[str, Pair]:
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
            pairs[name] = Pair(variable, other, options.tolerances.get(name, options.tolerances.get("", 0.0)))
    return pairs


def _default_keys(pairs: Mapping[str, Pair]) -> list[Pair]:
    """A result table's own keys. For any other dataset, a subject's records or else all the text columns."""
    pattern = next((keys for signs, keys in _RESULT_TABLES if signs <= pairs.keys()), None)
    if "column_label" in pairs and "level1" not in pairs:
        pattern = f"{pattern}|label"
    if pattern is None and "usubjid" in pairs:
        pattern = r"usubjid|\w{0,2}seq|paramcd|testcd|domain"
    if pattern is None:
        return [pair for pair in pairs.values() if "text" in pair.kinds and not pair.is_numeric]
    return [pair for name, pair in pairs.items() if re.fullmatch(pattern, name)]
