"""Turns a series or a list into rows, in the way that each dialect can."""

from itertools import count

from sqlglot import exp
from sqlglot.optimizer.scope import traverse_scope

from trialsql.compiler.translation.families import Untranslatable, family
from trialsql.compiler.translation.forms import Target
from trialsql.compiler.translation.rules.base import cast, wrap
from trialsql.compiler.translation.rules.dates import series_bounds

MAX_LISTED_NUMBERS = 1000


def series_as_subqueries(query: exp.Expr, target: Target) -> None:
    for node in query.find_all(exp.Explode, exp.Unnest):
        if "series_list" not in target.forms:
            raise Untranslatable(node)
    for table in list(query.find_all(exp.Table)):
        if isinstance(series := table.this, exp.GenerateSeries):
            name = "range" if series.args.get("is_end_exclusive") else "generate_series"
            column = (table.alias_column_names or [name])[0]
            table.replace(_series_rows(series, column, target).subquery(table.alias or name))
        elif isinstance(table.this, exp.Func):
            raise Untranslatable(table)


def lists_as_joins(query: exp.Expr, target: Target) -> None:
    """Move UNNEST from the select list into a join. Most dialects can unnest a list only in FROM."""
    if "lists" in target.native:
        return
    names = (f"element{number}" for number in count(1))
    for explode in list(query.find_all(exp.Explode)):
        _join_list(explode, next(names))
    if target.name not in ("bigquery", "snowflake") or not query.find(exp.Unnest):
        return
    for scope in traverse_scope(query):
        for unnest in [source for source in scope.udtfs if isinstance(source, exp.Unnest)]:
            columns = [column for column in scope.columns if column.table == unnest.alias]
            if target.name == "bigquery":
                _name_element_alone(unnest, columns, next(names))
            else:
                _cast_variants(columns)


def _series_rows(series: exp.Expr, column: str, target: Target) -> exp.Select:
    if "series_list" in target.forms:
        return exp.select(exp.alias_(exp.Explode(this=series.copy()), column))
    start, end = series_bounds(series.copy())["x"], series.args["end"]
    if not (start.is_int and end.is_int):
        raise Untranslatable(series)
    numbers = range(start.to_py(), end.to_py() + (not series.args.get("is_end_exclusive")))
    if not 0 < len(numbers) <= MAX_LISTED_NUMBERS:
        raise Untranslatable(series)
    return exp.select(column).from_(exp.values([(number,) for number in numbers], "series", [column]))


def _join_list(explode: exp.Explode, name: str) -> None:
    select = explode.parent_select
    assert select
    # A join would come before these, and DuckDB unnests after them.
    later = [node for column in select.selects for node in column.find_all(exp.Explode, exp.AggFunc, exp.Window)]
    if len(later) > 1 or any(map(select.args.get, ("group", "qualify"))):
        raise Untranslatable(explode, "Give it a step of its own.")
    element = exp.column("element", table=name)
    element.meta["family"] = family(explode)
    explode.replace(element)
    alias = exp.TableAlias(this=exp.to_identifier(name), columns=[exp.to_identifier("element")])
    rows = exp.Unnest(expressions=[explode.this], alias=alias)
    if select.args.get("from_"):
        select.append("joins", exp.Join(this=rows, kind="CROSS"))
    else:
        select.set("from_", exp.From(this=rows))


def _name_element_alone(unnest: exp.Unnest, columns: list[exp.Column], name: str) -> None:
    """Drop the table's name from the alias of an UNNEST.

    BigQuery names a list's element, and has no name for its table.
    """
    unnest.set("alias", exp.TableAlias(columns=[exp.to_identifier(name)]))
    for column in columns:
        column.set("this", exp.to_identifier(name))
        column.set("table", None)


def _cast_variants(columns: list[exp.Column]) -> None:
    """Cast the elements of an unnested list. Snowflake's elements have no type."""
    for column in columns:
        wrap(column, lambda x: cast(x, "BIGINT" if family(x) == "integer" else "TEXT"))
