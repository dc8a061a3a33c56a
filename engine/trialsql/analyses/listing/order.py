"""The order of a listing's records, which is the same on every engine."""

from collections.abc import Sequence
from dataclasses import dataclass

import sqlglot
import sqlglot.expressions as exp

from trialsql.analyses.core.factor import Factor, default_order
from trialsql.analyses.core.scope import BoundVariable, Scope
from trialsql.analyses.listing.values import Field
from trialsql.compiler.templates import macros


@dataclass(frozen=True)
class SortTerm:
    """A value of each record. As in SAS, a missing one is the least."""

    sql: str
    is_text: bool = False
    is_descending: bool = False
    missing_first: bool = True


class Order:
    """`is_given` says that the spec or its query asks for an order, beyond that of its pages."""

    def __init__(self, scope: Scope) -> None:
        self.scope = scope
        self.terms: list[SortTerm] = []
        self.is_given = False

    def add_levels(self, factor: Factor, is_descending: bool) -> None:
        """Sort by the factor's sort variable, else its format's order, and then by the value itself."""
        self.is_given = True
        if factor.order:
            self._add_variable(factor.order, is_descending)
        elif factor.format:
            place = str(macros("listing/sorting.sql").place_in_format(factor))
            self._add(SortTerm(place, False, is_descending, not is_descending))
        variable = factor.variable
        sql = str(macros("listing/sorting.sql").unless_pooled(factor))
        self._add(SortTerm(sql, variable.kind == "text", is_descending, not is_descending))

    def break_ties(self, listed: Sequence[BoundVariable]) -> None:
        """Records that tie on all of these print alike, so no engine's own order shows."""
        if self.scope.query:
            self._follow_query(self.scope.query.sql)
        subject = [self.scope.record("USUBJID")] if "USUBJID" in self.scope.data else []
        for variable in (*subject, *filter(None, [self.scope.sequence()]), *listed):
            self._add_variable(variable)

    def _follow_query(self, sql: str) -> None:
        """An engine may drop the ORDER BY of a subquery, so it is said again."""
        query = sqlglot.parse_one(sql, read="duckdb")
        while isinstance(query, exp.Subquery) and not query.args.get("order"):
            query = query.this
        assert isinstance(query, exp.Query)
        order = query.args.get("order")
        for term in order.expressions if order else ():
            if not (variable := self._result_column(term.this, query)):
                if not self.is_given:
                    cause = f"The query sorts by {term.this.sql('duckdb')}, which is not one of its columns"
                    self.scope.run.refuse(cause, "Select it, or give sort.", "query")
                break
            is_descending, missing_first = (bool(term.args.get(name)) for name in ("desc", "nulls_first"))
            self._add(SortTerm(variable.sql, variable.kind == "text", is_descending, missing_first))
        self.is_given |= bool(order)

    def _result_column(self, value: exp.Expression, query: exp.Query) -> BoundVariable | None:
        names = [each.alias for each in query.selects if each.alias and each.this == value]
        if isinstance(value, exp.Column) and not (value.table and names):
            names.insert(0, value.name)
        elif value.is_int:
            names = [self.scope.data.variables[int(value.name) - 1].name]
        return next((self.scope.record(name) for name in names if name in self.scope.data), None)

    def _add_variable(self, variable: BoundVariable, is_descending: bool = False) -> None:
        self._add(SortTerm(variable.sql, variable.kind == "text", is_descending, not is_descending))

    def _add(self, term: SortTerm) -> None:
        if all(term.sql != earlier.sql for earlier in self.terms):
            self.terms.append(term)


def split_direction(text: str) -> tuple[str, bool]:
    """The variable of `-NAME`, SAS's `descending NAME` or SQL's `NAME desc`, and whether it is descending."""
    text = text.strip()
    for mark in ("-", "descending "):
        if text.lower().startswith(mark):
            return text[len(mark) :].strip(), True
    if text.lower().endswith(" desc"):
        return text[: -len(" desc")].strip(), True
    return text, False


def ordering_factor(scope: Scope, text: str, field: Field) -> Factor:
    """The field as a factor, sorted by the SORT of LABEL/SORT, else by its format, else by <LABEL>N."""
    factor, sort = Factor(field.variable, field.format), text.partition("/")[2].strip()
    if sort and not scope.has(text, "data"):
        factor.order = scope.record(sort)
    elif not field.format:
        factor.order = default_order(scope, field.variable)
    return factor
