"""The key `query`: one SELECT over the libraries, which can read no file and change nothing."""

import re
from dataclasses import dataclass

import sqlglot
import sqlglot.expressions as exp

from trialsql.data.libraries import Libraries
from trialsql.data.table import Table
from trialsql.errors import SpecError

_STATEMENTS = (exp.DML, exp.DDL, exp.Command, exp.Into, exp.Describe, exp.Summarize, exp.Placeholder, exp.Parameter)
_REMEDY = "Write one SELECT that reads datasets as library.name."


@dataclass(frozen=True)
class Query:
    """`sql` is written afresh from what was parsed. `columns_read` has the variables that it may read of each table."""

    sql: str
    columns_read: dict[Table, list[str]]


def read_query(text: str, libraries: Libraries) -> Query:
    query = _parse(text)
    own_names = {cte.alias.lower() for cte in query.find_all(exp.CTE)}
    if not all(re.fullmatch(r"\w+", name) for name in own_names):
        raise SpecError("A name after WITH has more than letters, digits and underscores", "Rename it.")
    for lateral in query.find_all(exp.Lateral):
        if not isinstance(lateral.this, exp.Subquery | exp.Unnest | exp.Explode):
            raise SpecError(f"The query reads {lateral.this.sql('duckdb')}, which is not a dataset", _REMEDY)
    tables = [
        _bind(node, libraries)
        for node in list(query.find_all(exp.Table, bfs=False))
        if not isinstance(node.this, exp.GenerateSeries) and (node.db or node.name.lower() not in own_names)
    ]
    if not tables:
        raise SpecError("The query reads no dataset", _REMEDY)
    words = {identifier.name.upper() for identifier in query.find_all(exp.Identifier)}
    stars = [star for star in query.find_all(exp.Star) if not isinstance(star.parent, exp.Count)]
    reads_all = stars or query.find(exp.Columns, exp.Pivot) or any(join.method for join in query.find_all(exp.Join))
    columns = {table: [v.name for v in table.variables if reads_all or v.name.upper() in words] for table in tables}
    return Query(query.sql("duckdb", pretty=True, comments=False), columns)


def _parse(text: str) -> exp.Query:
    try:
        statements = [statement for statement in sqlglot.parse(text, read="duckdb") if statement]
    except (sqlglot.ParseError, sqlglot.TokenError, RecursionError) as error:
        detail = ""
        if isinstance(error, sqlglot.ParseError) and error.errors:
            detail = f", near {error.errors[0]['highlight']} in its line {error.errors[0]['line']}"
        raise SpecError(f"The query is not valid SQL{detail}", "Try it in trialsql sql.") from None
    if len(statements) != 1 or not isinstance(statements[0], exp.Query) or statements[0].find(*_STATEMENTS):
        raise SpecError("The query is not a single SELECT", _REMEDY)
    return statements[0]


def _bind(node: exp.Table, libraries: Libraries) -> Table:
    """Write the dataset's full name in the query, so that the engine cannot take it for a file."""
    if not isinstance(node.this, exp.Identifier) or node.catalog or re.search(r"[./\\:*]", node.name):
        raise SpecError(f"The query reads {node.sql('duckdb')}, which is not a dataset of a library", _REMEDY)
    table = libraries[node.db].table(node.name) if node.db else libraries.member(node.name)
    node.set("db", exp.to_identifier(table.library))
    node.set("this", exp.to_identifier(table.name))
    return table
