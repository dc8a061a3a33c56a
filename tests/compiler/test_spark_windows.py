"""Spark sends all the rows of a window without PARTITION BY to one task, so none may be over subjects or records."""

import pytest
import sqlglot
from sqlglot import exp
from sqlglot.optimizer.scope import Scope, traverse_scope
from tests.support.warehouses import demo_specs, planned

from trialsql.compiler.dialects import translate
from trialsql.data.table import Table
from trialsql.data.variable import Variable

IDENTIFIERS = ("usubjid", "_record")


def windows_in_one_task(sql):
    """The windows of a Spark query that have no partitions and whose rows grow with the subjects or the records."""
    growing, identifying, found = set(), set(), []

    def step(source):
        return id(source.expression) if isinstance(source, Scope) else None

    def identifies(expression, scope):
        """Counting an identifier, or testing it, leaves few values."""
        return any(
            column.name in IDENTIFIERS or (step(source), column.name) in identifying
            for column in expression.walk(prune=lambda node: isinstance(node, exp.Count | exp.Predicate))
            if isinstance(column, exp.Column)
            for name, (_, source) in scope.selected_sources.items()
            if column.table in (name, "")
        )

    for scope in traverse_scope(sqlglot.parse_one(sql, "spark")):
        query = scope.expression
        if isinstance(query, exp.SetOperation):
            sides = [side.unnest() for side in (query.left, query.right)]
            grows = any(id(side) in growing for side in sides)
            for side in sides:
                pairs = zip(query.named_selects, side.named_selects, strict=False)
                identifying |= {(id(query), name) for name, own in pairs if (id(side), own) in identifying}
        elif isinstance(query, exp.Select):
            sources = [source for _, source in scope.selected_sources.values()]
            grows = any(isinstance(source, exp.Table) or step(source) in growing for source in sources)
            identifying |= {(id(query), column.alias_or_name) for column in query.selects if identifies(column, scope)}
            if group := query.args.get("group"):
                grows &= identifies(group, scope)
            elif any(not call.find_ancestor(exp.Window) for call in scope.find_all(exp.AggFunc)):
                grows = False
            found += [window.sql("spark") for window in scope.find_all(exp.Window) if grows and is_whole(window)]
            if query.args.get("distinct"):
                grows &= any(identifies(column, scope) for column in query.selects)
        else:
            continue
        if grows:
            growing.add(id(query))
    return found


def is_whole(window):
    """One that names another is judged by that one."""
    return not window.alias and not any(key.find(exp.Column) for key in window.args.get("partition_by") or ())


@pytest.mark.parametrize(
    ("sql", "is_in_one_task"),
    [
        ("SELECT row_number() OVER (ORDER BY term) AS n FROM adam.adae", True),
        ("SELECT row_number() OVER (PARTITION BY 1 ORDER BY term) AS n FROM adam.adae", True),
        ("SELECT count(*) OVER w AS n FROM adam.adae WINDOW w AS (ORDER BY term)", True),
        ("SELECT dense_rank() OVER (ORDER BY usubjid) AS n FROM adam.adae", True),
        ("SELECT count(*) OVER () AS n FROM (SELECT usubjid AS who FROM adam.adae) AS t GROUP BY who", True),
        ("SELECT count(*) OVER () AS n FROM (SELECT 'a' AS term UNION ALL SELECT term FROM adam.adae) AS t", True),
        ("SELECT row_number() OVER (PARTITION BY usubjid ORDER BY term) AS n FROM adam.adae", False),
        ("SELECT rank() OVER (ORDER BY count(DISTINCT usubjid)) AS n FROM adam.adae GROUP BY term", False),
        ("SELECT dense_rank() OVER (ORDER BY term) AS n FROM adam.adae", False),
    ],
)
def test_such_a_window_is_recognised(sql, is_in_one_task):
    events = Table("adam", "adae", (Variable("USUBJID", "text"), Variable("TERM", "text")))
    assert bool(windows_in_one_task(translate(sql, "spark", [events]))) == is_in_one_task


@pytest.mark.slow
def test_no_spec_of_the_demo_has_one():
    plans = {name: planned(name) for name in demo_specs()}
    found = {name: windows_in_one_task(translate(plan.sql(), "spark", plan.sources)) for name, plan in plans.items()}
    assert {name: windows for name, windows in found.items() if windows} == {}
