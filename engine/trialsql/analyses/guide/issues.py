"""Joins the issues that the checks found to the explanations in the spec."""

from collections.abc import Sequence
from dataclasses import dataclass

from trialsql.analyses.guide.model import Issue
from trialsql.analyses.guide.submission import Rows


@dataclass(frozen=True)
class ExplainedIssue:
    """An issue that the check found, with the author's explanation.

    `doubt` says why its explanation needs another look.
    """

    dataset: str | None
    rule: str
    refs: str | None
    severity: str
    title: str
    findings: int
    explanation: str | None
    doubt: str | None


def explain(found: Rows, written: Sequence[Issue]) -> tuple[list[ExplainedIssue], list[Issue]]:
    """The issues, and the explanations that no longer have one."""
    covered = [[row for row in found if _covers(entry, row)] for entry in written]
    issues = []
    for row in found:
        entries = [(entry, rows) for entry, rows in zip(written, covered, strict=True) if row in rows]
        # An entry with prose beats a blank one, and then one for this dataset beats one for all.
        entry, rows = min(entries, key=lambda e: (not e[0].explanation, not e[0].dataset), default=(None, []))
        own = entry.explanation.strip() if entry else ""
        now = sum(each["findings"] for each in rows)
        doubt = None
        if entry and entry.count not in (None, now):
            doubt = f"The count was {entry.count:,} when this was explained, and is now {now:,}."
        elif not own and row["explained"] < row["findings"]:
            doubt = f"The explanation covers {row['explained']:,} of the {row['findings']:,} findings."
        elif not own and (row["new"] or row["fixed"]):
            doubt = f"Since the previous check, {row['new'] or 0:,} are new and {row['fixed'] or 0:,} are fixed."
        explanation = own or row["explanation"]
        described = {name: row[name] for name in ("dataset", "rule", "refs", "severity", "title", "findings")}
        issues.append(ExplainedIssue(**described, explanation=explanation, doubt=doubt if explanation else None))
    return issues, [entry for entry, rows in zip(written, covered, strict=True) if entry.explanation and not rows]


def _covers(entry: Issue, row: dict[str, str | None]) -> bool:
    names = f"{row['rule']} {row['refs'] or ''}".upper().split()
    return entry.rule.strip().upper() in names and (entry.dataset or "").strip().upper() in ("", row["dataset"])
