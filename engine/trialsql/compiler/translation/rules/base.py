"""The register of rules, and what they share."""

from collections.abc import Callable, Sequence

from sqlglot import exp

from trialsql.compiler.translation.families import Untranslatable, family
from trialsql.compiler.translation.forms import Target, replace

# A rule gives the node's replacement, or None if the node stays, perhaps with new operands.
Rule = Callable[[exp.Expr, Target], exp.Expr | None]
RULES: dict[str, list[Rule]] = {}


def rule(names: str, *, first: bool = False) -> Callable[[Rule], Rule]:
    """A node's rules apply in the order of their module, after any marked `first`, until one replaces it."""

    def register(rule: Rule) -> Rule:
        for name in names.split():
            earlier = RULES.get(name, [])
            RULES[name] = [rule, *earlier] if first else [*earlier, rule]
        return rule

    return register


def wrap(operand: exp.Expr, make: Callable[[exp.Expr], exp.Expr], becomes: str | None = None) -> None:
    """Put what `make` builds round an operand in the operand's place."""
    marker, was = exp.Null(), family(operand)
    operand.replace(marker)
    new = make(operand)
    new.meta["family"] = becomes or was
    replace(marker, new)


def collate(operand: exp.Expr, target: Target) -> None:
    if family(operand) == "text" and "binary_collation" in target.forms:
        wrap(operand, lambda x: target.form("binary_collation", x=x))


def operands(node: exp.Expr, keys: str) -> list[exp.Expr]:
    found = [node.args.get(key) for key in keys.split()]
    flat = [item for entry in found for item in (entry if isinstance(entry, list) else [entry])]
    return [item for item in flat if isinstance(item, exp.Expr)]


def cast(operand: exp.Expr, to: str) -> exp.Expr:
    return exp.Cast(this=operand, to=exp.DataType.build(to, dialect="duckdb"))


def constant(operand: exp.Expr | None, node: exp.Expr) -> str:
    while isinstance(operand, exp.Paren | exp.Cast):
        operand = operand.this
    if isinstance(operand, exp.DPipe):
        return constant(operand.left, node) + constant(operand.right, node)
    if not isinstance(operand, exp.Literal):
        raise Untranslatable(node, "Write its pattern as a constant.")
    return operand.name


def as_text(value: exp.Expr, target: Target) -> exp.Expr:
    if family(value) == "double":
        shown = value.sql("duckdb", comments=False)
        raise Untranslatable(f"The number {shown} as text", "Cast it to BIGINT or DECIMAL first.")
    if "scale" in value.meta:
        return target.form("decimal_text", x=value, scale=exp.Literal.number(value.meta["scale"]))
    return target.form({"timestamp": "timestamp_text", "time": "time_text"}.get(family(value), "text"), x=value)


def joined(texts: Sequence[exp.Expr]) -> exp.Expr:
    *earlier, last = texts
    return exp.DPipe(this=joined(earlier), expression=last) if earlier else last
