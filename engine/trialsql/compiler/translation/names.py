"""Writes names in the dialect's own case, quoted only where they must be."""

import re
from functools import cache

from sqlglot import Dialect, exp
from sqlglot.optimizer.scope import traverse_scope

from trialsql.compiler.translation.forms import Target

_ALSO_RESERVED = "account connection gscluster ilike increment issue organization regexp sample symmetric variadic"


@cache
def _reserved() -> frozenset[str]:
    # Redshift's list holds PostgreSQL's, of which sqlglot has none.
    lists = (Dialect.get_or_raise(name).generator_class.RESERVED_KEYWORDS for name in ("redshift", "bigquery", "trino"))
    more = "asymmetric current_role current_schema fetch lateral minus qualify returning row rows start trigger window"
    return frozenset(word.lower() for words in (*lists, _ALSO_RESERVED.split(), more.split()) for word in words)


def folded(name: str, target: Target) -> exp.Identifier:
    plain = re.fullmatch("[a-z_][a-z0-9_]*", name.lower()) and name.lower() not in _reserved()
    return exp.Identifier(this=name.lower() if plain else target.fold(name), quoted=not plain)


def exact(name: str) -> exp.Identifier:
    return exp.Identifier(this=name, quoted=True)


def fold_names(query: exp.Expr, target: Target) -> None:
    for identifier in query.find_all(exp.Identifier):
        identifier.args.update(folded(identifier.name, target).args)


def drop_echoes(query: exp.Expr) -> None:
    """Take out the `x AS x` that qualifying leaves behind, for whoever reads the SQL."""
    for node in list(query.find_all(exp.Alias, exp.Table)):
        if isinstance(node, exp.Alias) and isinstance(node.this, exp.Column) and node.this.name == node.alias:
            node.this.add_comments(node.comments)
            node.replace(node.this)
        elif isinstance(node, exp.Table) and node.name == node.alias and not node.alias_column_names:
            node.set("alias", None)


def spell_types(query: exp.Expr, target: Target) -> None:
    """Give the types of times their precision. Trino keeps only milliseconds unless it is told otherwise."""
    if target.name == "trino":
        for declared in query.find_all(exp.DataType):
            if declared.is_type("time", "timestamp", "timestampntz") and not declared.expressions:
                declared.set("expressions", [exp.DataTypeParam(this=exp.Literal.number(6))])


def rename_hidden_tables(query: exp.Expr) -> None:
    """Rename each table that a result column would hide.

    In BigQuery's GROUP BY, HAVING and ORDER BY, a result column hides a table of the same name.
    """
    for scope in traverse_scope(query):
        if not isinstance(select := scope.expression, exp.Select):
            continue
        for name in set(select.named_selects) & set(scope.selected_sources):
            source = scope.selected_sources[name][0]
            aliased = source if source.alias else source.find_ancestor(exp.Subquery)
            assert aliased
            aliased.args["alias"].set("this", exp.to_identifier(f"{name}_rows"))
            for column in scope.columns:
                if column.table == name:
                    column.set("table", exp.to_identifier(f"{name}_rows"))
