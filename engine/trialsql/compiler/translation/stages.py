"""Estimates how many stages Trino makes of a query, and errs upwards. It plans a CTE again wherever it is read.

A stage ends wherever rows move between workers. tests/warehouses holds the weights to Trino's own counts.
"""

import math
from collections.abc import Mapping

from sqlglot import exp
from sqlglot.optimizer.scope import find_all_in_scope

# For reading, sorting and storing, and a few to spare.
_STAGES_OF_ANY_STATEMENT = 8


def estimated_stages(query: exp.Expr) -> int:
    return _STAGES_OF_ANY_STATEMENT + math.ceil(exchanges(query, {}))


def exchanges(query: exp.Expr, of_steps: Mapping[str, float]) -> float:
    """How often rows move. `of_steps` has that number for the steps that the query reads and does not define."""
    known, total, tables = dict(of_steps), 0.0, []
    for node in query.walk(prune=lambda node: isinstance(node, exp.With) or _is_dropped(node)):
        if isinstance(node, exp.With):
            for cte in node.expressions:
                known[cte.alias] = exchanges(cte.this, known)
        elif isinstance(node, exp.Table) and not node.db:
            tables.append(node.name)
        else:
            total += _exchanges_at(node)
    return total + sum(known.get(name, 0) for name in tables)


def _exchanges_at(node: exp.Expr) -> float:
    """Half is for what Trino often merges with its neighbour."""
    match node:
        case exp.Join() if not isinstance(node.this, exp.Unnest):
            return 1 if node.args.get("on") or node.args.get("using") else 0.5
        case exp.In() | exp.Exists():
            return isinstance(node.args.get("query") or node.this, exp.Query)
        case exp.SetOperation():
            return 2 if node.args.get("distinct") else 1
        case exp.Select():
            calls = [call for call in find_all_in_scope(node, exp.AggFunc) if not _is_windowed(call)]
            distinct = {call.this for call in calls if isinstance(call.this, exp.Distinct)}
            partitions = {tuple(each.args.get("partition_by") or ()) for each in find_all_in_scope(node, exp.Window)}
            groupings = bool(calls or node.args.get("group")) + bool(node.args.get("distinct"))
            # Rows that have just been grouped are spread by the group's keys, and move again for a window.
            return groupings + len(distinct) + (1 if _reads_groups(node) else 0.5) * len(partitions)
    return 0


def _reads_groups(select: exp.Select) -> bool:
    source = select.args.get("from_")
    return bool(source and source.this.unnest().args.get("group"))


def _is_windowed(call: exp.Expr) -> bool:
    return isinstance(call.parent.parent if isinstance(call.parent, exp.Filter) else call.parent, exp.Window)


def _is_dropped(node: exp.Expr) -> bool:
    return isinstance(node, exp.Select) and node.args.get("where") == exp.Where(this=exp.false())
