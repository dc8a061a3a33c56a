"""The result tables, collected row by row."""

from collections.abc import Iterable, Mapping, Sequence

import pyarrow as pa
import pyarrow.compute as pc

from trialsql.analyses.base import Tables
from trialsql.analyses.core.results import ResultTable
from trialsql.analyses.survival.spec import SurvivalSpec
from trialsql.models.distributions import chi_square_tail
from trialsql.models.matrices import Array

_CURVE_COLUMNS = "model:text curve:text time estimate se lower upper"
_RATIO_COLUMNS = "model:text effect:text level:text versus:text estimate lower upper"
_COLUMNS = {
    "summary": "model:text curve:text total:whole event:whole competing:whole censored:whole pct_censored "
    "dropped:whole",
    "coefficients": "model:text term:text estimate se chisq p_value",
    "tests": "model:text effect:text chisq df:whole p_value",
    "hazard_ratios": _RATIO_COLUMNS,
    "curves": _CURVE_COLUMNS,
    "estimates": _CURVE_COLUMNS,
    "quartiles": "model:text curve:text percentile:whole estimate lower upper",
    "at_risk": "curve:text time at_risk:whole",
    "expected": "model:text curve:text observed:whole expected",
    "covariances": "model:text term:text versus:text estimate model_based",
    "fits": "model:text ties:text status:text iterations:whole loglik_null loglik",
    "plot_at_risk": "curve:text time at_risk:whole",
    "outcomes": "curve:text outcome:text reason:text n:whole denom:whole pct",
    "follow_up": "curve:text percentile:whole estimate lower upper",
    "comparisons": "model:text level:text versus:text alternative:text chisq z p_value",
    "subgroups": "model:text subgroup_variable:text subgroup:text curve:text total:whole event:whole",
    "interactions": "model:text subgroup_variable:text level:text versus:text chisq df:whole p_value",
}
_KEYS = r"by\d+ subgroup_variable subgroup model curve time percentile term effect level versus outcome reason"
RESULT_TABLES = {name: ResultTable(name, columns, _KEYS) for name, columns in _COLUMNS.items()}

# These rows end up in hazard_ratios.
_SUBGROUP_RATIOS = ResultTable("subgroup_ratios", f"{_RATIO_COLUMNS} subgroup_variable:text subgroup:text", _KEYS)
_TABLES = RESULT_TABLES | {_SUBGROUP_RATIOS.name: _SUBGROUP_RATIOS}


class Results:
    """The spec's keys decide which tables there are, if only empty. What is not estimable is missing."""

    def __init__(self, spec: SurvivalSpec) -> None:
        has_subgroups = bool(spec.subgroup) and spec.has_groups
        optional = dict.fromkeys(("subgroups", "interactions", _SUBGROUP_RATIOS.name), has_subgroups)
        optional |= {"outcomes": spec.reports_arms, "comparisons": spec.compares_with_control}
        optional |= {"follow_up": "table" in spec.report and spec.table.follow_up}
        self._parts: dict[str, list[pa.Table]] = {name: [] for name in _TABLES if optional.get(name, True)}
        self._rows: dict[str, list[Sequence[object]]] = {name: [] for name in self._parts}

    def add(self, table: str, *values: object) -> None:
        self._rows[table].append(values)

    def add_by_curve(self, table: str, rows: pa.Table, names: Sequence[str], model: str | None = None) -> None:
        """Rows from the engine that start with a curve's position, and have the table's other columns in order."""
        lookup, schema = pa.array(["", *names]), _TABLES[table].schema
        front = [pa.repeat(model, rows.num_rows)] if model else []
        columns = [*front, lookup.take(rows["curve"]), *rows.columns[1:]]
        self._append(table, pa.table(columns, names=schema.names).cast(schema))

    def add_test(self, model: str, effect: str, statistic: float | None, df: int) -> None:
        self.add("tests", model, effect, statistic, df, None if statistic is None else chi_square_tail(statistic, df))

    def add_coefficient(self, model: str, term: str, estimate: float | None, se: float | None) -> None:
        """With its Wald test."""
        statistic = (estimate / se) ** 2 if estimate is not None and se else None
        p_value = None if statistic is None else chi_square_tail(statistic, 1)
        self.add("coefficients", model, term, estimate, se, statistic, p_value)

    def add_covariances(self, model: str, names: Sequence[str], used: Array, model_based: Array) -> None:
        """NaN is missing."""
        columns = [[model] * used.size, [name for name in names for _ in names], [*names] * len(names)]
        numbers = [pa.array(matrix.ravel(), from_pandas=True) for matrix in (used, model_based)]
        self._append("covariances", pa.table([*columns, *numbers], schema=_TABLES["covariances"].schema))

    def tables(self) -> Tables:
        tables = {name: _joined([*parts, self._take_rows(name)]) for name, parts in self._parts.items()}
        if _SUBGROUP_RATIOS.name in tables:
            tables["hazard_ratios"] = _joined([tables["hazard_ratios"], tables.pop(_SUBGROUP_RATIOS.name)])
        return tables

    def _append(self, table: str, rows: pa.Table) -> None:
        self._parts[table] += [self._take_rows(table), rows]

    def _take_rows(self, table: str) -> pa.Table:
        rows, self._rows[table] = self._rows[table], []
        return _TABLES[table].of_rows(rows)


def with_group(tables: Tables, group: Mapping[str, str]) -> Tables:
    """The tables of one `by` group, after columns with its values."""
    for position, (key, value) in enumerate(group.items()):
        tables = {name: t.add_column(position, key, pa.repeat(value, t.num_rows)) for name, t in tables.items()}
    return tables


def rows_of_group(tables: Tables, group: Mapping[str, str]) -> Tables:
    for key, value in group.items():
        tables = {name: t.filter(pc.equal(t[key], value)) for name, t in tables.items() if key in t.column_names}
    return tables


def _joined(parts: Iterable[pa.Table]) -> pa.Table:
    return pa.concat_tables(parts, promote_options="default").combine_chunks()
