"""What each method is called, and what it gives: for headers, footnotes, result columns, ARM and ARS."""

from collections.abc import Iterable
from dataclasses import dataclass

from trialsql.analyses.core.results import Method, Operation

RATIO_DECIMALS = 2


@dataclass(frozen=True)
class MethodName:
    """`estimate` is the result column of what it estimates, and `estimate_label` its header. `short` heads its p."""

    test: str = ""
    short: str = ""
    estimate: str = ""
    estimate_label: str = ""
    takes_strata: bool = False

    @property
    def estimate_columns(self) -> list[str]:
        return [f"{self.estimate}{end}" for end in ("", "_lower", "_upper")] if self.estimate else []

    @property
    def is_ratio(self) -> bool:
        return self.estimate in ("relative_risk", "odds_ratio")


_CMH = "Cochran-Mantel-Haenszel test"
METHODS = {
    "fisher": MethodName("Fisher's exact test", "Fisher"),
    "chi_square": MethodName("Pearson's chi-square test", "chi-square"),
    "cmh": MethodName(f"{_CMH} of general association", "CMH", takes_strata=True),
    "cmh_row_means": MethodName(f"{_CMH} of row mean scores", "CMH", takes_strata=True),
    "cmh_correlation": MethodName(f"{_CMH} of nonzero correlation", "CMH", takes_strata=True),
    "risk_difference": MethodName(estimate="risk_diff", estimate_label="Risk difference", takes_strata=True),
    "rate_difference": MethodName(estimate="rate_diff", estimate_label="Rate difference"),
    "relative_risk": MethodName(estimate="relative_risk", estimate_label="Relative risk", takes_strata=True),
    "odds_ratio": MethodName(estimate="odds_ratio", estimate_label="Odds ratio", takes_strata=True),
    "anova": MethodName("one-way analysis of variance", "ANOVA"),
    "kruskal_wallis": MethodName("Kruskal-Wallis test", "Kruskal-Wallis"),
    "t_test": MethodName("t test with a pooled variance", "t test", "mean_diff", "Difference of means"),
    "welch": MethodName("t test with unequal variances (Satterthwaite)", "Welch", "mean_diff", "Difference of means"),
    "wilcoxon": MethodName("Wilcoxon rank-sum test", "Wilcoxon", "hodges_lehmann", "Hodges-Lehmann shift"),
    "wilcoxon_exact": MethodName("exact Wilcoxon rank-sum test", "Wilcoxon", "hodges_lehmann", "Hodges-Lehmann shift"),
    "paired_t": MethodName("paired t test", "t test"),
}


def p_columns(tests: list[str]) -> dict[str, str]:
    """The result column of each test that has a p-value. The first is `p_value`."""
    tested = [test for test in tests if METHODS[test].test]
    return {test: f"{test}_p_value" if place else "p_value" for place, test in enumerate(tested)}


def not_estimable_note(reasons: Iterable[str], mark: str) -> list[str]:
    """The footnote that explains the mark, such as NE, if there is any reason."""
    distinct = "; or where ".join(dict.fromkeys(reasons))
    return [f"{mark or 'Empty'}: not estimable, where {distinct}."] if distinct else []


def pattern(decimals: int) -> str:
    """How ARS shows a number's format."""
    return f"XX.{'X' * decimals}".rstrip(".")


def exchange_method(test: str, description: str, p_column: str | None, decimals: int) -> Method:
    """A method as ARM and ARS describe it."""
    method = METHODS[test]
    shown = pattern(RATIO_DECIMALS if method.is_ratio else decimals)
    parts = zip(method.estimate_columns, ("", ", lower limit", ", upper limit"), strict=False)
    operations = [Operation(column, method.estimate_label + words, shown) for column, words in parts]
    if p_column:
        operations.append(Operation(p_column, "P-value", "X.XXXX"))
    name = method.test or method.estimate_label
    name, description = (text[0].upper() + text[1:] for text in (name, description))
    return Method("Fisher" if test == "fisher" else test, name, description, tuple(operations))
