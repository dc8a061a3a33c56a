"""A check's report: the Document for Excel and HTML, and the summary for the terminal."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from trialsql.analyses.base import Tables
from trialsql.analyses.check.checker import Checker
from trialsql.analyses.check.model import CheckSpec
from trialsql.analyses.check.rule import SEVERITIES
from trialsql.formats.define.reader import Define
from trialsql.phrases import count, first_few
from trialsql.report.document import Block, Column, Document, Heading, Paragraph, Row, Table
from trialsql.spec.page import Page

_STATUSES = {
    "fail": "failed",
    "pass": "passed",
    "not_applicable": "not applicable",
    "not_run": "not run",
    "error": "broken",
}
_COUNTS = {"findings", "explained", "new", "fixed", "record", "records", "errors", "warnings", "notes"}
_LABELS = {"refs": "Public ids", "usubjid": "USUBJID", "title": "Issue", "is_new": "New"}
_FINDING = ("dataset", "record", "usubjid", "variable", "value", "rule", "severity", "message")
_MOST_ISSUES_IN_TERMINAL = 40
_MOST_DATASETS_IN_TERMINAL = 3


class Report:
    def __init__(self, spec: CheckSpec, checker: Checker, tables: Tables, datasets: pa.Table) -> None:
        self._spec = spec
        self._checker = checker
        self._issues: list[dict[str, Any]] = tables["issues"].to_pylist()
        self._rules: list[dict[str, Any]] = tables["rules"].to_pylist()
        self._datasets: list[dict[str, Any]] = datasets.to_pylist()

    @property
    def found_errors(self) -> bool:
        return bool(self._total("findings", severity="error")) or any(row["status"] == "error" for row in self._rules)

    def document(self, page: Page) -> Document:
        spec = self._spec
        changes = ["new", "fixed"] if spec.previous else []
        explained = ["explained", "explanation"] if spec.explanations else []
        issue_columns = ["dataset", "rule", "refs", "severity", "title", "findings", *changes, *explained]
        about = [Row(pair) for pair in self._about()]
        blocks: list[Block] = [
            Heading("Summary"),
            Paragraph(f"{self._totals()}.{self._shortfall()}", "strong"),
            _table("Summary", issue_columns, self._issues, "There are no findings."),
            Heading("What was checked"),
            Table([Column("Item", width=1), Column("This check", width=5)], about, sheet="About"),
        ]
        if self._datasets:
            counts = [f"{severity}s" for severity in SEVERITIES]
            columns = ["dataset", "label", "class", "records", *counts]
            blocks += [Heading("Datasets"), _table("Datasets", columns, list(self._dataset_rows()))]
        rule_columns = ["rule", "refs", "severity", "title", "status", "findings", "reason"]
        blocks += [Heading("Rules"), _table("Rules", rule_columns, list(self._rule_rows()))]
        detail_columns = [*_FINDING, *(["is_new"] if spec.previous else []), *explained[1:]]
        blocks += self._listing("Details", self._checker.details, detail_columns, self._total("findings"))
        if spec.previous:
            blocks += self._listing("Fixed", self._checker.fixed, _FINDING, self._total("fixed"))
        titles = spec.title or ["Standards compliance report"]
        page = page.model_copy(update={"orientation": page.orientation or "landscape"})
        return Document(spec.id, titles, blocks, spec.footnotes, page, "prose")

    def summary(self) -> str:
        by_rule: dict[tuple[int, str], list[dict[str, Any]]] = {}
        for issue in (issue for issue in self._issues if issue["findings"]):
            by_rule.setdefault((SEVERITIES.index(issue["severity"]), issue["rule"]), []).append(issue)
        rows = [self._terminal_row(issues) for _, issues in sorted(by_rule.items())]
        shown = rows[:_MOST_ISSUES_IN_TERMINAL]
        widths = [max(len(row[position]) for row in shown) for position in range(3)] if shown else []
        lines = [f"{a:<{widths[0]}}  {b:>{widths[1]}}  {c:<{widths[2]}}  {d}" for a, b, c, d in shown]
        if len(rows) > len(shown):
            lines.append(f"... and {len(rows) - len(shown)} more rules; see the report.")
        return "\n".join([*lines, *([""] if lines else []), *(f"{f'{k}:':<13}{v}" for k, v in self._about())])

    def _shortfall(self) -> str:
        """Few findings mean little if many rules did not run, so the headline says so."""
        number = sum(row["status"] in ("not_run", "error") for row in self._rules)
        return f" {count(number, 'rule')} of {len(self._rules):,} did not run; see below for why." if number else ""

    def _terminal_row(self, issues: Sequence[Mapping[str, Any]]) -> tuple[str, str, str, str]:
        first = issues[0]
        names = [issue["dataset"] for issue in issues if issue["dataset"]]
        where = first_few(names, _MOST_DATASETS_IN_TERMINAL)
        title = first["title"] if len(issues) == 1 else self._checker.outcomes[first["rule"]].rule.title
        number = f"{sum(issue['findings'] for issue in issues):,}"
        return first["severity"], number, first["rule"], f"{title} ({where})" if where else title

    def _about(self) -> Iterator[tuple[str, str]]:
        subject = self._checker.subject
        if isinstance(subject, Define):
            yield "Checked", f"{subject.path.name}, without data"
        else:
            records = count(sum(row["records"] or 0 for row in self._datasets), "record")
            family = {"adam": "ADaM"}.get(self._checker.study.family, self._checker.study.family.upper())
            yield "Checked", f"{count(len(self._datasets), f'{family} dataset')}, {records}"
        yield from self._checker.sources.describe()
        statuses = Counter(row["status"] for row in self._rules)
        yield "Rules", ", ".join(f"{statuses[status]} {word}" for status, word in _STATUSES.items() if statuses[status])
        for reason, number in Counter(row["reason"] for row in self._rules if row["status"] == "not_run").most_common():
            yield "Not run", f"{count(number, 'rule')}. {reason}"
        yield "Findings", self._totals()
        if self._spec.explanations:
            yield "Explained", f"{self._total('explained'):,} of {count(self._total('findings'), 'finding')}"
        if self._spec.previous:
            yield "Changes", f"{self._total('new'):,} new, {self._total('fixed'):,} fixed"

    def _totals(self) -> str:
        return ", ".join(count(self._total("findings", severity=name), name) for name in SEVERITIES)

    def _total(self, column: str, **where: str) -> int:
        return sum(row[column] or 0 for row in self._issues if where.items() <= row.items())

    def _dataset_rows(self) -> Iterator[dict[str, Any]]:
        for row in self._datasets:
            counts = {f"{name}s": self._total("findings", dataset=row["dataset"], severity=name) for name in SEVERITIES}
            yield row | counts | ({"label": "It could not be read."} if row["problem"] else {})

    def _rule_rows(self) -> Iterator[dict[str, Any]]:
        order = ("error", "fail", "not_run", "pass", "not_applicable")
        for row in sorted(self._rules, key=lambda row: order.index(row["status"])):
            rule = self._checker.outcomes[row["rule"]].rule
            yield row | {"severity": rule.severity, "title": rule.title}

    def _listing(self, name: str, findings: pa.Table, columns: Sequence[str], total: int) -> Iterator[Block]:
        rows = findings.filter(pc.less_equal(findings["place"], self._spec.details)).to_pylist()
        yield Heading(name)
        if len(rows) < total:
            most = min(self._spec.details, self._spec.limit)
            listed = f"{len(rows):,} of {total:,} findings are listed: the first {most:,} of each rule in each dataset."
            yield Paragraph(f"{listed} The summary has the true counts, and the CSV file has more.", "note")
        yield _table(name, columns, rows, "There are none.")


def _table(sheet: str, names: Sequence[str], rows: Sequence[Mapping[str, Any]], empty: str = "") -> Table:
    columns = [Column(_LABELS.get(name, name.capitalize()), "right" if name in _COUNTS else "left") for name in names]
    return Table(columns, [Row([_cell(row[name]) for name in names]) for row in rows], empty_text=empty, sheet=sheet)


def _cell(value: object) -> str:
    if value is None or isinstance(value, bool):
        return "new" if value else ""
    return str(value)
