"""Rules for joining, cutting and ordering text."""

from sqlglot import exp

from trialsql.compiler.translation.families import Untranslatable, family, name_of
from trialsql.compiler.translation.forms import Target, build
from trialsql.compiler.translation.rules.base import as_text, cast, collate, joined, operands, rule, wrap


@rule("DPipe Concat ConcatWs GroupConcat")
def _joined_text(node: exp.Expr, target: Target) -> None:
    while isinstance(node.this, exp.Order | exp.Distinct):
        node = node.this
    for operand in operands(node, "this expression" if isinstance(node, exp.Order) else "this expression expressions"):
        if family(operand) not in ("text", "null", ""):
            wrap(operand, lambda x: as_text(x, target), "text")


@rule("Concat ConcatWs")
def _skipping_nulls(node: exp.Expr, target: Target) -> exp.Expr | None:
    if "concat" in target.native:
        return None
    separator, *parts = (
        node.expressions if isinstance(node, exp.ConcatWs) else [exp.Literal.string(""), *node.expressions]
    )
    pieces = [build("coalesce($x || $y, '')", x=separator.copy(), y=part) for part in parts]
    return build("substring($x, length($y) + 1)", x=joined(pieces), y=separator)


@rule("GroupConcat Window")
def _nulls_by_a_key(node: exp.Expr, target: Target) -> None:
    """Place NULLs by a further sort key. BigQuery takes no NULLS LAST inside an aggregate, nor in the window of one."""
    order = node.args.get("order") if isinstance(node, exp.Window) else node.this
    ranks = isinstance(node.this, exp.RowNumber | exp.Rank | exp.DenseRank | exp.Ntile)
    if target.name != "bigquery" or ranks or not isinstance(order, exp.Order):
        return
    frame = node.args.get("spec")
    if frame and frame.text("kind").upper() == "RANGE" and frame.find(exp.Literal):
        raise Untranslatable(node, "Give it a frame of ROWS.")
    keys = []
    for key in order.expressions:
        if not isinstance(order.this, exp.Distinct):
            test = "$x IS NOT NULL" if key.args.get("nulls_first") else "$x IS NULL"
            keys.append(exp.Ordered(this=build(test, x=key.this.copy()), nulls_first=True))
        key.set("nulls_first", not key.args.get("desc"))
        keys.append(key)
    order.set("expressions", keys)


@rule("GroupConcat")
def _ordered_texts(node: exp.Expr, target: Target) -> exp.Expr | None:
    if not isinstance(order := node.this, exp.Order):
        return None
    distinct = isinstance(order.this, exp.Distinct)
    value = order.this.expressions[0] if distinct else order.this
    descending = {bool(key.args.get("desc")) for key in order.expressions}
    if "sorted_texts" not in target.forms or len(descending) > 1 or isinstance(node.parent, exp.Window):
        if distinct:
            collate(value, target)
            collate(order.expressions[0].this, target)
        return None
    keys = []
    for key in order.expressions:
        null_is_least = bool(key.args.get("nulls_first")) != bool(key.args.get("desc"))
        keys += [build("$x IS NOT NULL" if null_is_least else "$x IS NULL", x=key.this.copy()), key.this]
    fields = [exp.alias_(key, f"key{place}") for place, key in enumerate(keys)]
    row = exp.Anonymous(this="struct", expressions=[*fields, exp.alias_(value, "text")])
    rows = exp.Anonymous(this="collect_set" if distinct else "collect_list", expressions=[row])
    separator = node.args.get("separator") or exp.Literal.string(",")
    return target.form("sorted_texts", x=value, y=separator, rows=rows, rising=exp.Boolean(this=not descending.pop()))


@rule("Substring Left Right Pad Repeat SplitPart Chr DateFromParts TimestampFromParts Lag Lead Ntile", first=True)
def _small_integers(node: exp.Expr, target: Target) -> None:
    """Cast arguments to INT. PostgreSQL takes no BIGINT for a position, a count or a part of a date."""
    keys = "start length expression expressions times part_index year month day hour min offset"
    for operand in operands(node, keys):
        if family(operand) == "integer" and not operand.is_int:
            wrap(operand, lambda x: cast(x, "INT"))


@rule("Substring Left Right")
def _from_the_end(node: exp.Expr, target: Target) -> None:
    if any(isinstance(o, exp.Neg) or (o.name == "0" and o.arg_key == "start") for o in node.iter_expressions()):
        raise Untranslatable(node, "Count positions from 1.")


@rule("SplitPart")
def _split_part(node: exp.Expr, target: Target) -> exp.Expr:
    return target.form("split_part", x=node.this, y=node.args["delimiter"], z=node.args["part_index"])


@rule("Repeat")
def _repeat(node: exp.Expr, target: Target) -> exp.Expr:
    return target.form("repeat", x=node.this, y=node.args["times"])


@rule("Ascii Unicode")
def _code_point(node: exp.Expr, target: Target) -> exp.Expr:
    of_empty = exp.Literal.number(0 if isinstance(node, exp.Ascii) else -1)
    character = exp.Cast(this=node.this.copy(), to=exp.DataType.build("VARCHAR(1)", dialect="trino"))
    first = target.form("code_point", x=node.this.copy(), character=character)
    return build("CASE WHEN $x = '' THEN $y ELSE $z END", x=node.this, y=of_empty, z=first)


@rule("LT LTE GT GTE Between Min Max")
def _text_order(node: exp.Expr, target: Target) -> None:
    if all(family(operand) == "text" for operand in node.iter_expressions()):
        collate(node.this, target)


@rule("Min Max")
def _extreme_truth(node: exp.Expr, target: Target) -> exp.Expr | None:
    if family(node) != "boolean":
        return None
    return (exp.LogicalOr if isinstance(node, exp.Max) else exp.LogicalAnd)(this=node.this)


@rule("AnyValue")
def _any_value(node: exp.Expr, target: Target) -> exp.Expr:
    return exp.LogicalAnd(this=node.this) if family(node) == "boolean" else exp.Min(this=node.this)


@rule("IgnoreNulls")
def _ignore_nulls(node: exp.Expr, target: Target) -> exp.Expr | None:
    return node.this if isinstance(node.this, exp.Min | exp.LogicalAnd) else None


_ONE_FORM = {
    "Upper": "upper",
    "Lower": "lower",
    "Exp": "exp",
    "Encode": "sort_key",
    "IsNan": "is_nan",
    "IsInf": "is_inf",
    "isfinite": "is_finite",
    "strlen": "bytes_in",
    "octet_length": "length_of_key",
    "Contains": "contains",
    "StartsWith": "starts_with",
    "EndsWith": "ends_with",
    "Split": "split",
    "Right": "right",
}


@rule(" ".join(_ONE_FORM))
def _plain_form(node: exp.Expr, target: Target) -> exp.Expr:
    given = operands(node, "this expression expressions")
    return target.form(_ONE_FORM[name_of(node)], **dict(zip("xy", given, strict=False)))
