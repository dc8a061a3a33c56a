"""SAS's operators. A missing number sorts lowest, and trailing blanks do not count in comparisons."""

import re
from dataclasses import replace
from typing import cast

import sqlglot.expressions as exp

from trialsql.data.value_format import unknown_epoch
from trialsql.errors import SpecError
from trialsql.spec.sas_where.values import Value, constant, describe, number, plain_truth, sql, text, truth, unguarded

COMPARISONS = {"eq": "=", "ne": "<>", "lt": "<", "le": "<=", "gt": ">", "ge": ">="}
_MIRRORED = {"lt": "gt", "le": "ge", "gt": "lt", "ge": "le"}
_DATE_NAME = re.compile(r"(DT|DTM|DAT|DATE)$", re.IGNORECASE)
_EXCEL_TO_SAS = 21_916
_ARITHMETIC = {
    "+": "CAST($a AS DOUBLE) + $b",
    "-": "CAST($a AS DOUBLE) - $b",
    "*": "CAST($a AS DOUBLE) * $b",
    "/": "CAST($a AS DOUBLE) / nullif($b, 0)",
    "**": "CASE WHEN $a > 0 OR ($a = 0 AND $b >= 0) OR ($a < 0 AND $b = floor($b)) "
    "THEN power(CAST($a AS DOUBLE), $b) END",
}


def condition(node: exp.Expression, plain: exp.Expression | None = None) -> Value:
    return Value(node, "boolean", plain=plain)


def _false_if_missing(test: exp.Expression) -> Value:
    return condition(exp.Coalesce(this=test.copy(), expressions=[exp.false()]), test)


def connect(word: str, operands: list[Value]) -> Value:
    if len(operands) == 1:
        return operands[0]
    join = exp.and_ if word == "and" else exp.or_
    tests = [plain_truth(operand).copy() for operand in operands]
    plain = join(*(_without_needless_guards(tests) if word == "and" else tests), copy=False)
    joined = join(*map(truth, operands), copy=False)
    assert isinstance(joined, exp.Expression)
    assert isinstance(plain, exp.Expression)
    return condition(joined, plain)


def _without_needless_guards(tests: list[exp.Expression]) -> list[exp.Expression]:
    """Drop tests for missing values that cannot change the answer.

    In `1 <= X <= 28` the first test drops a missing X, so the second need not keep it.
    """
    present = [test.this for test in tests if isinstance(test, exp.GT | exp.GTE)]

    def is_needless(test: exp.Expression) -> bool:
        keeps_missing = isinstance(test, exp.Coalesce) and test.expressions == [exp.true()]
        return keeps_missing and test.this.this in present

    return [test.this if is_needless(test) else test for test in tests]


def negate(value: Value) -> Value:
    return condition(sql("NOT $x", x=truth(value)))


def is_missing(value: Value) -> Value:
    return condition(sql("$x = ''" if value.kind == "text" else "$x IS NULL", x=value))


def arithmetic(symbol: str, left: Value, right: Value) -> Value:
    left, right = number(left), number(right)
    result = Value(sql(_ARITHMETIC[symbol], a=left, b=right), "number")
    if symbol not in ("+", "-"):
        return result
    # A plain number beside a date is a length of time, unless the date is taken from it or its name says otherwise.
    if symbol == "-" and right.is_moment:
        _refuse_unknown_epoch(left, right)
    if symbol == "-" and _DATE_NAME.search(right.epoch_unknown):
        _refuse_unknown_epoch(left, right)
        return result
    if left.is_moment or right.is_moment:
        return replace(result, is_moment=left.is_moment != right.is_moment)
    # A constant may be the days between the two epochs.
    if any(isinstance(side.constant, float) and abs(side.constant) == _EXCEL_TO_SAS for side in (left, right)):
        return result
    return replace(result, epoch_unknown=left.epoch_unknown or right.epoch_unknown)


def _refuse_unknown_epoch(left: Value, right: Value) -> None:
    for plain, other in ((left, right), (right, left)):
        if plain.epoch_unknown and other.is_moment:
            raise unknown_epoch(plain.epoch_unknown)


def compare(word: str, left: Value, right: Value) -> Value:
    if left.constant is not None and right.constant is None:
        return compare(_MIRRORED.get(word, word), right, left)
    if left.found and (word, right.constant) in (("gt", 0), ("ne", 0), ("ge", 1), ("eq", 0)):
        return negate(condition(left.found)) if word == "eq" else condition(left.found)
    if left.is_proper_case and word in ("eq", "ne") and right.constant is not None:
        return among(left, [right]) if word == "eq" else negate(among(left, [right]))
    left, right = _comparable(left, right)
    symbol = COMPARISONS[word]
    if left.kind == "text" and word in ("eq", "ne"):
        pattern = f"$a {symbol} $b"
        blank_fails = right.constant is not None and _is_blank(right) == (word == "ne")
        plain = sql(pattern, a=unguarded(left), b=right) if blank_fails else None
        return condition(sql(pattern, a=left, b=right), plain)
    if left.kind == "text":
        pattern = f"encode($a) {symbol} encode($b)"
    elif right.is_missing_constant:
        pattern = {"eq": "$a IS NULL", "le": "$a IS NULL", "ge": "TRUE", "lt": "FALSE"}.get(word, "$a IS NOT NULL")
    elif right.constant is not None and word in ("eq", "gt", "ge"):
        return _false_if_missing(sql(f"$a {symbol} $b", a=left, b=right))
    elif right.constant is not None:
        pattern = f"coalesce($a {symbol} $b, TRUE)"
    else:
        pattern = f"coalesce($a {symbol} $b, ($a IS NOT NULL) {symbol} ($b IS NOT NULL))"
    return condition(sql(pattern, a=left, b=right))


def compare_prefix(word: str, left: Value, right: Value) -> Value:
    """The colon modifier: both sides are cut to the length of the shorter, trailing blanks included."""
    left, right = text(left, "A comparison with a colon"), text(right, "A comparison with a colon")
    first, second = left.padded, right.padded
    if first and second:
        length = sql("least(length($a), length($b))", a=first, b=second)
    elif known := first or second:
        length = sql("length($a)", a=known)
    else:
        raise SpecError("A comparison with a colon needs a length", "Put a constant or trim() on one side.")
    cut = [Value(sql("rtrim(substring($x, 1, $n))", x=side, n=length), "text") for side in (left, right)]
    # In SAS, text of no length starts nothing.
    if word == "eq" and any(side.padded and side.constant is None for side in (left, right)):
        return connect("and", [condition(sql("$n > 0", n=length)), compare(word, *cut)])
    return compare(word, *cut)


def among(value: Value, members: list[Value]) -> Value:
    if value.is_proper_case:
        texts = [str(text(member, "PROPCASE").constant) for member in members]
        lower = [constant(each.lower()) for each in texts if each == _proper_case(each)]
        return among(replace(value, is_proper_case=False), lower) if lower else condition(exp.false())
    pairs = [_comparable(value, member) for member in members if not member.is_missing_constant]
    tests = [compare("eq", value, member) for member in members if member.is_missing_constant]
    if pairs:
        if len({left.kind for left, _ in pairs}) > 1:
            pairs = [(number(left), number(right)) for left, right in pairs]
        sought, listed = pairs[0][0], [right for _, right in pairs]
        found = _in_list(sought.node, listed)
        if sought.kind != "text":
            tests.append(_false_if_missing(found))
        elif any(map(_is_blank, listed)):
            tests.append(condition(found))
        else:
            tests.append(condition(found, _in_list(unguarded(sought), listed)))
    return connect("or", tests)


def _proper_case(words: str) -> str:
    return re.sub(r"(?<![^ /\-(.\t]).", lambda first: first[0].upper(), words.lower())


def _in_list(node: exp.Expression, members: list[Value]) -> exp.Expression:
    sought = exp.Paren(this=node.copy()) if isinstance(node, exp.Binary | exp.Unary) else node.copy()
    return exp.In(this=sought, expressions=[member.node.copy() for member in members])


def _is_blank(value: Value) -> bool:
    return isinstance(value.constant, str) and not value.constant.strip(" ")


def between(value: Value, first: Value, second: Value) -> Value:
    """BETWEEN. SAS takes the bounds in either order."""
    orders = [(first, second), (second, first)]
    if first.kind == second.kind != "text" and first.constant is not None and second.constant is not None:
        orders = [min(orders, key=lambda order: cast(float, number(order[0]).constant))]
    return connect("or", [connect("and", [compare("ge", value, a), compare("le", value, b)]) for a, b in orders])


def position(within: Value, sought: Value, use: str) -> Value:
    """Where `sought` starts in `within`, or 0. Here trailing blanks do count."""
    within, sought = text(within, use), text(sought, use)
    needle = sought.padded or sql("CASE WHEN $x = '' THEN ' ' ELSE $x END", x=sought)
    haystack = within.node
    if not isinstance(sought.constant, str) or sought.constant.endswith(" "):
        haystack = within.padded or sql("$x || repeat(' ', length($y))", x=within, y=needle)
    return Value(sql("strpos($x, $y)", x=haystack, y=needle), "number")


def like(value: Value, pattern: Value, escape: str | None) -> Value:
    if not isinstance(pattern.constant, str):
        raise SpecError("LIKE needs a quoted pattern", "Write it as in LIKE 'HEAD%'.")
    # Engines differ on the backslash unless another escape character is named.
    characters = iter(pattern.constant.rstrip(" "))
    portable = ""
    for character in characters:
        letter = next(characters, "") if character == escape else character
        portable += f"!{letter}" if letter == "!" or (character == escape and letter in ("%", "_")) else letter
    test = "$x LIKE $p ESCAPE '!'" if set(portable) & set("!\\") else "$x LIKE $p"
    value = text(value, "LIKE")
    plain = sql(test, x=unguarded(value), p=constant(portable)) if portable.strip("% ") else None
    return condition(sql(test, x=value, p=constant(portable)), plain)


def concatenate(left: Value, right: Value) -> Value:
    left, right = text(left, "||"), text(right, "||")
    if left.padded is None:
        cause = f"|| would keep the trailing blanks of {describe(left)}, whose length is not known"
        raise SpecError(cause, "Wrap it in trim(), or use cats().")
    padded = sql("$a || $b", a=left.padded, b=right.padded) if right.padded else None
    return Value(sql("rtrim($a || $b)", a=left.padded, b=right), "text", padded=padded)


def _comparable(left: Value, right: Value) -> tuple[Value, Value]:
    if left.kind == right.kind == "text":
        return text(left, "This comparison"), text(right, "This comparison")
    if (left.kind == "text") != (right.kind == "text"):
        words, figure = (left, right) if left.kind == "text" else (right, left)
        if figure.empty_column:
            return text(left, "A comparison"), text(right, "A comparison")
        if words.empty_column:
            return number(left), number(right)
        raise SpecError(
            f"{describe(words)} is text and {describe(figure)} is a {figure.kind}, so they cannot be compared",
            "Quote text, leave numbers bare, and write dates as '01JAN2020'd.",
        )
    if {left.kind, right.kind} == {"date", "datetime"}:
        cause = f"{describe(left)} and {describe(right)} are a date and a datetime, which SAS counts in different units"
        raise SpecError(cause, "Take datepart() of the datetime.")
    _refuse_unknown_epoch(number(left), number(right))
    if left.kind == right.kind != "boolean" or right.is_missing_constant:
        return left, right
    return number(left), number(right)
