"""Ranks distinct values and joins them back, for Spark, which sends all the rows of a window to one task."""

from sqlglot import exp

from trialsql.compiler.translation.families import family


def rank_distinct_values(query: exp.Expr) -> bool:
    """Rewrite each dense rank of data values over a whole table. Tells whether there was any."""
    windows = [window for window in query.find_all(exp.Window, bfs=False) if _ranks_all_rows(window)]
    # Inner selects come first, since an outer one copies them.
    for number, window in enumerate(reversed(windows), 1):
        _join_ranks(window, f"ranks{number}")
    return bool(windows)


def _ranks_all_rows(window: exp.Window) -> bool:
    order, select = window.args.get("order"), window.parent_select
    if not (isinstance(window.this, exp.DenseRank) and order and select) or window.args.get("partition_by"):
        return False
    if window.alias or select.args.get("group") or order.find(exp.AggFunc) or not order.find(exp.Column):
        return False
    # Integers number the rows or columns of an output, which are few. A dataset's numbers are doubles.
    return any(family(ordered.this) != "integer" for ordered in order.expressions)


def _join_ranks(window: exp.Window, name: str) -> None:
    select = window.parent_select
    assert select
    window.replace(exp.column("place", table=name))
    keys: dict[str, exp.Expr] = {}
    for number, ordered in enumerate(window.args["order"].expressions, 1):
        keys[f"key{number}"] = ordered.this
        ordered.set("this", exp.column(f"key{number}", table="present"))
    present = exp.select(*(exp.alias_(key, alias) for alias, key in keys.items())).distinct()
    rows = select.copy()
    for clause in ("from_", "joins", "where"):
        present.set(clause, rows.args.get(clause))
    columns = [exp.alias_(exp.column(alias, table="present"), alias) for alias in keys]
    ranks = exp.select(*columns, exp.alias_(window, "place")).from_(present.subquery("present"))
    same = [
        exp.NullSafeEQ(this=exp.paren(key), expression=exp.column(alias, table=name)) for alias, key in keys.items()
    ]
    select.append("joins", exp.Join(this=ranks.subquery(name), on=exp.and_(*same)))
