"""Forms: what a dialect needs in place of a DuckDB construct.

A form is DuckDB SQL with `$name` for an operand, which sqlglot then writes in the dialect.
A function called `native_f` is written as `f`, untouched. A dialect with no form for a construct lacks it.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache
from typing import Literal

import sqlglot
from sqlglot import exp

from trialsql.compiler.translation.families import Untranslatable
from trialsql.compiler.translation.patterns import Flavour

_EVERYWHERE = {
    "text": "CAST($x AS TEXT)",
    "double": "CAST($x AS DOUBLE)",
    "clean_text": "nullif(rtrim(CAST($x AS TEXT), ' '), '')",
    "clean_number": "nullif(CAST($x AS DOUBLE), CAST('NaN' AS DOUBLE))",
    "binary_collation": "$x",
    "upper": "upper($x)",
    "lower": "lower($x)",
    "exp": "exp($x)",
    "floor": "floor($x)",
    "ceil": "ceil($x)",
    "trunc": "CASE WHEN $x < 0 THEN ceil($x) ELSE floor($x) END",
    "round": "sign($x) * floor(abs($x) + 0.5)",
    "half_to_even": "CASE WHEN $x - floor($x) = 0.5 THEN 2 * round($x / 2) ELSE round($x) END",
    "double_for_decimal": "$x",
    "remainder": "$x % $y",
    "is_nan": "$x = CAST('NaN' AS DOUBLE)",
    "is_inf": "abs($x) = CAST('Infinity' AS DOUBLE)",
    "is_finite": "abs($x) < CAST('Infinity' AS DOUBLE)",
    "bytes_in": "native_octet_length($x)",
    "length_of_key": "native_octet_length($x)",
    "decimal_text": "CAST($x AS TEXT)",
    "partition_by_double": "$x",
    "make_date": "make_date($x, $y, $z)",
    "right": "right($x, $y)",
    "contains": "strpos($x, $y) > 0",
    "starts_with": "substring($x, 1, length($y)) = $y",
    "ends_with": "right($x, length($y)) = $y",
    "days_between": "date_diff('day', $x, $y)",
    "seconds_between": "date_diff('second', $x, $y)",
    "add_days": "$x + $y",
    "timestamp_text": "CAST($x AS TEXT)",
    "time_text": "CAST($x AS TEXT)",
    "code_point": "unicode($x)",
    "repeat": "repeat($x, $y)",
    "time": "CAST($x AS TIME)",
    "split_part": "split_part($x, $y, $z)",
    "try_double": "TRY_CAST($x AS DOUBLE)",
    "greatest": "CASE WHEN $x IS NULL OR $y > $x THEN $y ELSE $x END",
    "least": "CASE WHEN $x IS NULL OR $y < $x THEN $y ELSE $x END",
    "like": "$x LIKE $y ESCAPE '!'",
}


@dataclass(frozen=True)
class Target:
    """A dialect that SQL is translated to, with the ways in which it differs from DuckDB's."""

    name: str
    title: str
    regex: Flavour
    forms: Mapping[str, str] = field(repr=False)
    # Whether the test suite runs this dialect's SQL on the engine itself.
    executed: bool = False
    # What the tests run it on instead, if anything.
    stand_in: str = ""
    folds_to_upper: bool = False
    # Whether a CTE that is read twice is planned and computed once.
    shares_ctes: bool = True
    # A statement to run before compiled SQL.
    setting: str = ""
    # What it does as DuckDB does, of: concat, filter, frames, functions (it runs our functions' bodies as
    # they are written), greatest, intervals, lists, make_timestamp, materialized, window_filter.
    native: tuple[str, ...] = ()
    # How an expression names a value that it uses twice, if "functions" is not native.
    local_values: Literal["lambda", "subquery", "with"] = "subquery"
    # The longest statement that it takes, in characters.
    max_length: int | None = None
    # The most stages that it lets one query have, by default.
    max_stages: int | None = None

    def fold(self, name: str) -> str:
        return name.upper() if self.folds_to_upper else name.lower()

    def form(self, construct: str, /, **operands: exp.Expr) -> exp.Expr:
        text = self.forms.get(construct) or _EVERYWHERE.get(construct)
        if text is None:
            raise Untranslatable(construct)
        return build(text, **operands)


def build(form: str, /, **operands: exp.Expr) -> exp.Expr:
    holder = exp.Paren(this=_parsed(form).copy())
    used: set[str] = set()
    for placeholder in list(holder.find_all(exp.Placeholder)):
        operand = operands[placeholder.name]
        operand = operand.copy() if placeholder.name in used else operand
        used.add(placeholder.name)
        replace(placeholder, operand)
    built: exp.Expr = holder.this.pop()
    return built


def replace(old: exp.Expr, new: exp.Expr) -> None:
    """Put `new` in the place of `old`, in parentheses if an operator beside it could bind more tightly."""
    operators = exp.Binary | exp.Not | exp.Neg | exp.Between | exp.In
    beside = isinstance(old.parent, operators | exp.Interval | exp.StrPosition)
    old.replace(exp.Paren(this=new) if beside and isinstance(new, operators) else new)
    if isinstance(new.parent, exp.Paren):
        new.parent.meta.update(new.meta)


@cache
def _parsed(form: str) -> exp.Expr:
    tree = sqlglot.parse_one(form, read="duckdb")
    for call in tree.find_all(exp.Anonymous):
        call.set("this", call.name.removeprefix("native_"))
    return tree
