"""How many of a check's rules ran, and why the others did not."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence

from trialsql.analyses.check.binding import RuleOutcome
from trialsql.analyses.check.rule import Rule
from trialsql.compiler.steps import Row
from trialsql.phrases import count

STATUSES = {
    "fail": "failed",
    "pass": "passed",
    "not_applicable": "not applicable",
    "in_part": "ran in part",
    "not_run": "not run",
    "error": "broken",
}
_OPTION_HINT = re.compile(r" \(--[a-z][^)]*\)")


class Coverage:
    """`rules` are the rows of that result, with their outcome. One that ran on some datasets only is `in_part`."""

    def __init__(self, rules: Sequence[Row], outcomes: Mapping[str, RuleOutcome]) -> None:
        self.rules: list[Row] = [row | {"outcome": outcomes[row["rule"]]} for row in rules]
        for row in self.rules:
            if row["status"] == "not_run" and "pass" in row["outcome"].reasons:
                row["status"] = "in_part"
        self.counts = Counter(row["status"] for row in self.rules)

    def ran(self) -> list[Rule]:
        """The rules that looked at anything."""
        return [row["outcome"].rule for row in self.rules if row["status"] in ("pass", "fail", "in_part")]

    def reasons(self, *statuses: str) -> list[tuple[str, int]]:
        """Each reason for these statuses, with its number of rules, the commonest first."""
        return Counter(row["reason"] or "" for row in self.rules if row["status"] in statuses).most_common()

    def shortfall(self) -> str:
        """How many rules did not run in full. It is empty if all did."""
        parts = {"did not run": self.counts["not_run"] + self.counts["error"], "ran in part": self.counts["in_part"]}
        total = len(self.rules)
        return " ".join(f"{count(number, 'rule')} of {total:,} {words}." for words, number in parts.items() if number)


def without_options(reason: str) -> str:
    """A reason without the command-line option that would mend it."""
    return _OPTION_HINT.sub("", reason)
