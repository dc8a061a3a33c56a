"""The one rule for rounding. sql/core/rounding.sql is the same rule for a query that must stand alone."""

import math
from decimal import ROUND_HALF_UP, Context, Decimal
from functools import lru_cache

SIGNIFICANT_DIGITS = 12

_WIDE = Context(prec=400)


# Most cells of a large table repeat a few small counts.
@lru_cache(maxsize=4096)
def ratio_text(numerator: int, denominator: int, decimals: int) -> str:
    """A ratio of counts, rounded half away from zero in whole numbers, so that a half is exactly a half."""
    units = (2 * 10**decimals * abs(numerator) + denominator) // (2 * denominator)
    whole, fraction = divmod(units, 10**decimals)
    sign = "-" if numerator < 0 and units else ""
    return f"{sign}{whole}.{fraction:0{decimals}}" if decimals else f"{sign}{whole}"


def number_text(
    value: float | None, decimals: int, significant: int = SIGNIFICANT_DIGITS, *, negative_zero: bool = False
) -> str:
    """A computed number, rounded first to `significant` digits and then half away from zero.

    The first rounding restores a half that floating point lost. What is missing or not finite gives ''.
    """
    if value is None or not math.isfinite(value):
        return ""
    rounded = Decimal(f"{value + 0.0:.{significant}g}").quantize(Decimal(1).scaleb(-decimals), ROUND_HALF_UP, _WIDE)
    return f"{rounded if rounded or negative_zero else abs(rounded):f}"


def percent_as_typed(proportion: Decimal | float) -> str:
    """0.95 gives 95, and 0.025 gives 2.5."""
    return f"{(Decimal(f'{proportion:.12g}') * 100).normalize():f}"
