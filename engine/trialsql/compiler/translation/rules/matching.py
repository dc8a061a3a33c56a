"""Rules for LIKE and regular expressions."""

import re

from sqlglot import exp

from trialsql.compiler.translation import patterns
from trialsql.compiler.translation.families import Untranslatable
from trialsql.compiler.translation.forms import Target, build
from trialsql.compiler.translation.rules.base import constant, operands, rule


@rule("Like ILike Escape")
def _like(node: exp.Expr, target: Target) -> exp.Expr | None:
    """Keep a backslash in LIKE literal.

    DuckDB has no escape character unless one is named. Other engines take the backslash.
    """
    if isinstance(node.parent, exp.Escape):
        return None
    like, escape = (node.this, node.expression.name) if isinstance(node, exp.Escape) else (node, "")
    value, pattern, mark = like.this, like.expression, "\\" if target.name == "bigquery" else "!"
    if pattern.is_string:

        def escaped(found: re.Match[str]) -> str:
            character = found[0][-1]
            return mark + character if character == mark or (len(found[0]) > 1 and character in "%_") else character

        step = f"{re.escape(escape)}.|." if escape else "."
        pattern = exp.Literal.string(re.sub(step, escaped, pattern.name, flags=re.DOTALL))
    elif escape:
        return None
    else:
        pattern = build("replace($x, $y, $z)", x=pattern, y=exp.Literal.string(mark), z=exp.Literal.string(mark * 2))
    if isinstance(like, exp.ILike):
        value, pattern = target.form("lower", x=value), target.form("lower", x=pattern)
    matches = target.form("like", x=value, y=pattern)
    return build("NOT $x", x=exp.Paren(this=matches)) if like.args.get("negate") else matches


@rule("RegexpLike RegexpFullMatch")
def _matches(node: exp.Expr, target: Target) -> exp.Expr:
    if operands(node, "flag options"):
        raise Untranslatable(node, "Leave out its options.")
    pattern = constant(node.expression, node)
    pattern = f"^(?:{pattern})$" if isinstance(node, exp.RegexpFullMatch) else pattern
    return target.form("matches", x=node.this, y=exp.Literal.string(patterns.rewrite(pattern, target.regex)))


@rule("RegexpExtract")
def _extract(node: exp.Expr, target: Target) -> exp.Expr:
    pattern = patterns.rewrite(constant(node.expression, node), target.regex, groups_matter=True)
    group = node.args.get("group") or exp.Literal.number(0)
    if not group.is_int or node.args.get("parameters"):
        raise Untranslatable(node)
    whole, place = exp.Literal.string(f"({pattern})"), exp.Literal.number(int(group.name) + 1)
    alone = exp.Literal.string(patterns.keep_one_group(pattern, int(group.name)))
    return target.form(
        "extract", x=node.this, y=exp.Literal.string(pattern), group=group, whole=whole, place=place, one_group=alone
    )


@rule("RegexpReplace")
def _replace(node: exp.Expr, target: Target) -> exp.Expr:
    pattern = patterns.rewrite(constant(node.expression, node), target.regex, groups_matter=True)
    text = constant(node.args.get("replacement"), node)
    options = constant(node.args["modifiers"], node) if node.args.get("modifiers") else ""
    if options not in ("", "g") or re.search(r"\\[^1-8]", text):
        raise Untranslatable(node)

    def with_dollars(shift: int) -> str:
        return re.sub(
            r"\\(\d)(\d?)|\$", lambda m: f"${int(m[1]) + shift}{m[2] and chr(92) + m[2]}" if m[1] else r"\$", text
        )

    # Java replaces every match, so to replace the first alone, the pattern takes in all that stands before it.
    texts = {
        "y": pattern,
        "z": text,
        "dollars": with_dollars(0),
        "first": rf"\A([\s\S]*?)(?:{pattern})",
        "shifted": "\\1" + re.sub(r"\\(\d)", lambda found: f"\\{int(found[1]) + 1}", text),
        "kept": "$1" + ("\\" if text[:1].isdigit() else "") + with_dollars(1),
    }
    constants = {key: exp.Literal.string(value) for key, value in texts.items()}
    return target.form("replace_all" if options else "replace_first", x=node.this, **constants)
