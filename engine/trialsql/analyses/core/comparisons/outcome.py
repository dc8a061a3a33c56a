"""What a test or an estimate gives."""

from dataclasses import dataclass

from trialsql.models.distributions import chi_square_tail

ONE_ARM = "fewer than two arms have data"
ONE_CATEGORY = "all subjects are in one category"
NO_VARIATION = "the values do not vary"


@dataclass(frozen=True)
class Outcome:
    """A method fills in what it has. `reason` says why a part that it should have is not estimable."""

    estimate: float | None = None
    se: float | None = None
    lower: float | None = None
    upper: float | None = None
    statistic: float | None = None
    df: float | None = None
    df_denominator: float | None = None
    p_value: float | None = None
    reason: str | None = None


def chi_square_outcome(statistic: float, df: int) -> Outcome:
    return Outcome(statistic=statistic, df=df, p_value=chi_square_tail(statistic, df))
