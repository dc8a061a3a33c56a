"""The result tables, collected row by row."""

from collections.abc import Sequence

import pyarrow as pa

from trialsql.analyses.base import Tables
from trialsql.analyses.core.results import ResultTable
from trialsql.models.distributions import chi_square_tail
from trialsql.models.matrices import Array

_CURVE_COLUMNS = "model:text curve:text time estimate se lower upper"
_COLUMNS = {
    "summary": "model:text curve:text total:whole event:whole competing:whole censored:whole pct_censored "
    "dropped:whole",
    "coefficients": "model:text term:text estimate se chisq p_value",
    "tests": "model:text effect:text chisq df:whole p_value",
    "hazard_ratios": "model:text effect:text level:text versus:text estimate lower upper",
    "curves": _CURVE_COLUMNS,
    "estimates": _CURVE_COLUMNS,
    "quartiles": "model:text curve:text percentile:whole estimate lower upper",
    "at_risk": "curve:text time at_risk:whole",
    "expected": "model:text curve:text observed:whole expected",
    "covariances": "model:text term:text versus:text estimate model_based",
    "fits": "model:text ties:text status:text iterations:whole loglik_null loglik",
}
_KEYS = "model curve time percentile term effect level versus"
RESULT_TABLES = {name: ResultTable(name, columns, _KEYS) for name, columns in _COLUMNS.items()}


class Results:
    """Every table is always there, if only empty. What is not estimable is missing."""

    def __init__(self) -> None:
        self._parts: dict[str, list[pa.Table]] = {name: [] for name in _COLUMNS}

    def add(self, table: str, *values: object) -> None:
        self._parts[table].append(pa.table([[value] for value in values], schema=_schema(table)))

    def add_by_curve(self, table: str, rows: pa.Table, names: Sequence[str], model: str | None = None) -> None:
        """Rows from the engine that start with a curve's position, and have the table's other columns in order."""
        lookup = pa.array(["", *names])
        front = [pa.repeat(model, rows.num_rows)] if model else []
        columns = [*front, lookup.take(rows["curve"]), *rows.columns[1:]]
        self._parts[table].append(pa.table(columns, names=_schema(table).names).cast(_schema(table)))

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
        self._parts["covariances"].append(pa.table([*columns, *numbers], schema=_schema("covariances")))

    def tables(self) -> Tables:
        return {
            name: pa.concat_tables([_schema(name).empty_table(), *parts]).combine_chunks()
            for name, parts in self._parts.items()
        }


def _schema(table: str) -> pa.Schema:
    return RESULT_TABLES[table].schema
