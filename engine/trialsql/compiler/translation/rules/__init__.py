"""Rewrites each expression whose meaning would change in another dialect."""

import re
from collections.abc import Iterable

from sqlglot import Dialect, exp

from trialsql.compiler.translation.families import Untranslatable, family, name_of
from trialsql.compiler.translation.forms import Target, replace
from trialsql.compiler.translation.rules import dates, matching, numbers, text  # noqa: F401 (they register rules)
from trialsql.compiler.translation.rules.base import RULES


def rewrite_expressions(query: exp.Expr, target: Target) -> None:
    apply_rules(query.walk(), target)
    for division in query.find_all(exp.Div):
        # Its operands have been cast as need be, and sqlglot is not to cast them again.
        division.set("typed", Dialect.get_or_raise(target.name).TYPED_DIVISION)
        division.set("safe", False)


def apply_rules(nodes: Iterable[exp.Expr], target: Target) -> None:
    """Rewrite the nodes from the last to the first, so each must be listed before its operands."""
    for node in reversed(list(nodes)):
        for rule in RULES.get(name_of(node), ()):
            try:
                new = rule(node, target)
            except Untranslatable as error:
                lacks_form = re.fullmatch("[a-z_]+", error.construct)
                raise Untranslatable(node) if lacks_form else error from None
            if new is not None:
                new.meta["family"] = family(node)
                new.add_comments(node.comments)
                replace(node, new)
                break
