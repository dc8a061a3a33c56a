"""Rewrites the clauses that another dialect lacks or reads differently."""

from sqlglot import exp

from trialsql.compiler.translation.families import Untranslatable, family
from trialsql.compiler.translation.forms import Target, build
from trialsql.compiler.translation.names import rename_hidden_tables
from trialsql.compiler.translation.nulls import type_nulls
from trialsql.compiler.translation.rules.base import collate, wrap
from trialsql.compiler.translation.series import lists_as_joins, series_as_subqueries


def before_qualifying(query: exp.Expr, target: Target) -> None:
    for join in query.find_all(exp.Join):
        if join.method in ("POSITIONAL", "ASOF"):
            raise Untranslatable(f"{join.method} JOIN")
    series_as_subqueries(query, target)


def rewrite_clauses(query: exp.Expr, target: Target) -> None:
    if target.name == "bigquery":
        rename_hidden_tables(query)
    lists_as_joins(query, target)
    type_nulls(query, target)
    for node in list(query.walk()):
        match node:
            case exp.Order():
                _order(node, target)
            case exp.Group() if node.args.get("all"):
                _group_by_all(node)
            case exp.Group() if "functions" not in target.native:
                _group_by_place(node)
            case exp.Filter() if not _has_filter(node, target):
                _filter_to_case(node)
            case exp.CTE() if "materialized" not in target.native:
                node.set("materialized", None)
            case exp.Select() if target.name == "bigquery":
                _spell_out_clauses(node)
            case exp.Qualify() if target.name in ("postgres", "spark", "trino"):
                _refuse_hidden_columns(node)
            case exp.Window():
                _window(node, target)
            case exp.Join() if not any(map(node.args.get, ("on", "using", "kind", "side", "method"))):
                # Elsewhere a later ON cannot see the tables before a comma.
                node.set("kind", "CROSS")


def _spell_out_clauses(select: exp.Select) -> None:
    """BigQuery takes no WHERE without a FROM, and no HAVING alone as a sign that the rows are one group."""
    if select.args.get("where") and not select.args.get("from_"):
        select.from_(exp.select("1").subquery("one_row"), copy=False)
    if select.args.get("having") and not select.args.get("group"):
        select.set("group", exp.Group(expressions=[exp.Tuple()]))


def _refuse_hidden_columns(qualify: exp.Qualify) -> None:
    """Where QUALIFY becomes a subquery, sqlglot reads a result column in place of the table's of the same name."""
    assert isinstance(qualify.parent, exp.Select)
    selected = {column.alias_or_name: column.unalias() for column in qualify.parent.selects}
    for column in qualify.find_all(exp.Column):
        if column.table and selected.get(column.name, column) != column:
            raise Untranslatable(qualify, f"Give the result column {column.name} another name.")


def _order(order: exp.Order, target: Target) -> None:
    query = order.parent
    selected = {column.alias: column for column in query.selects} if isinstance(query, exp.Query) else {}
    for key in [ordered.this for ordered in order.expressions]:
        if isinstance(key, exp.Column) and not key.table and key.name in selected:
            # An alias with a COLLATE is no longer an alias, so the column itself takes it.
            collate(selected[key.name].this, target)
            continue
        if isinstance(query, exp.Select):
            for column in list(key.find_all(exp.Column)):
                if not column.table and column.name in selected:
                    wrap(column, lambda name: selected[name.name].this.copy(), family(selected[column.name]))
        if not isinstance(order.this, exp.Distinct):
            collate(key, target)


def _window(window: exp.Window, target: Target) -> None:
    if isinstance(window.this, exp.RowNumber) and not (window.args.get("order") or window.alias):
        window.set("order", exp.Order(expressions=[exp.Ordered(this=build("1 + 0"))]))
    for key in list(window.args.get("partition_by") or ()):
        if family(key) == "double":
            wrap(key, lambda x: target.form("partition_by_double", x=x))
    if window.alias and isinstance(window.parent, exp.Binary):
        # Spark would read `OVER w - x` as a window named w-x.
        wrap(window, lambda x: exp.Paren(this=x))
    _frame(window, target)


def _frame(window: exp.Window, target: Target) -> None:
    frame = window.args.get("spec")
    if target.name == "snowflake" and not frame and isinstance(window.this, exp.LastValue | exp.IgnoreNulls):
        # There, these read the whole partition by default.
        raise Untranslatable(window, "Give it a frame of ROWS.")
    ranks = isinstance(window.this, exp.RowNumber | exp.Rank | exp.DenseRank | exp.Ntile | exp.Lag | exp.Lead)
    if ranks or "frames" in target.native or not window.args.get("order"):
        return
    if not frame and isinstance(window.this, exp.FirstValue):
        # The default frame adds the current row's ties, none of which can come first.
        window.set("spec", exp.WindowSpec(kind="ROWS", start="UNBOUNDED", start_side="PRECEDING", end="CURRENT ROW"))
    elif not frame or frame.text("kind").upper() != "ROWS":
        raise Untranslatable(window, "Give it a frame of ROWS.")


def _group_by_all(group: exp.Group) -> None:
    assert isinstance(group.parent, exp.Select)
    columns = [column.unalias() for column in group.parent.selects]
    keys = [column.copy() for column in columns if column.find(exp.Column) and not column.find(exp.AggFunc, exp.Window)]
    group.replace(exp.Group(expressions=keys) if keys else None)


def _group_by_place(group: exp.Group) -> None:
    """Write GROUP BY's keys as the positions of the result columns that they repeat.

    Once a function is written out, the engine no longer sees that a key and a column are the same.
    """
    assert isinstance(group.parent, exp.Select)
    columns = [column.unalias() for column in group.parent.selects]
    for key in list(group.expressions):
        if key.find(exp.Anonymous) and key in columns:
            key.replace(exp.Literal.number(columns.index(key) + 1))


def _has_filter(node: exp.Filter, target: Target) -> bool:
    return ("window_filter" if isinstance(node.parent, exp.Window) else "filter") in target.native


def _filter_to_case(node: exp.Filter) -> None:
    aggregate, condition = node.this, node.expression.this
    holder = aggregate
    while isinstance(holder.this, exp.Order | exp.Distinct | exp.AnyValue):
        holder = holder.this
    values = holder.expressions if isinstance(holder, exp.Distinct) else [holder.this]
    if len(values) != 1:
        raise Untranslatable(node)
    if values[0] is None or isinstance(values[0], exp.Star):
        holder.set("this", build("CASE WHEN $x THEN 1 END", x=condition))
    else:
        wrap(values[0], lambda value: build("CASE WHEN $x THEN $y END", x=condition, y=value))
    node.replace(aggregate)
