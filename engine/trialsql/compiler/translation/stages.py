"""Estimates how many stages Trino makes of a query. It plans a CTE again wherever it is read."""

from sqlglot import exp

# Trino merges some stages. It kept 73% to 92% of them for the tables that were measured.
_SHARE_KEPT = 0.75


def estimated_stages(query: exp.Query) -> int:
    return round(_SHARE_KEPT * (1 + _exchanges(query, {})))


def _exchanges(query: exp.Expr, of_ctes: dict[str, int]) -> int:
    """The places where rows may move: where a table is read, and where they are grouped, windowed or joined."""
    total, tables = 0, []
    for node in query.walk(prune=lambda node: isinstance(node, exp.With)):
        match node:
            case exp.With():
                for cte in node.expressions:
                    of_ctes[cte.alias] = _exchanges(cte.this, of_ctes)
            case exp.Table():
                tables.append(node)
            case exp.Group() | exp.Distinct():
                total += 1
            case exp.Join():
                total += not isinstance(node.this, exp.Unnest)
            case exp.Select():
                total += any(column.find(exp.Window) for column in node.selects)
    return total + sum(1 if table.db else of_ctes.get(table.name, 1) for table in tables)
