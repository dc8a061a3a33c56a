"""A check's report as a Document, for Excel and HTML."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

import pyarrow.compute as pc

from trialsql.analyses.check.coverage import STATUSES, without_options
from trialsql.analyses.check.model import CheckSpec
from trialsql.analyses.check.problems import values_text
from trialsql.analyses.check.report import Report
from trialsql.analyses.check.rule import SEVERITIES
from trialsql.compiler.steps import Row as Record
from trialsql.phrases import count
from trialsql.report.document import Block, Column, Document, Heading, Paragraph, ReportTable, Row
from trialsql.spec.page import Page

_COUNTS = {"findings", "explained", "new", "record", "records", "errors", "warnings", "notes"}
_LABELS = {"refs": "Public ids", "usubjid": "USUBJID", "title": "Issue", "is_new": "New"}
_FIXED = ("dataset", "record", "usubjid", "variable", "value", "rule", "severity", "message")
_RULE_ORDER = ("error", "fail", "not_run", "in_part", "pass", "not_applicable")
_MAX_REASONS_IN_TITLE = 5


def check_document(spec: CheckSpec, report: Report, records: Sequence[Record], page: Page) -> Document:
    """`records` are the findings to list under their problems."""
    about = [Row(pair) for pair in report.about()]
    blocks: list[Block] = [
        Heading("Summary"),
        _summary(spec, report),
        Heading("What was checked"),
        ReportTable([Column("Item", width=1), Column("This check", width=5)], about, sheet="About"),
    ]
    if report.datasets:
        blocks += [Heading("Datasets"), _datasets(report)]
    blocks += [Heading("Rules"), _rules(report), Heading("Details")]
    blocks += [*_cut_short(spec, len(records), report.total("findings")), _details(spec, report, records)]
    if spec.previous:
        fixed = report.checker.fixed
        rows = fixed.filter(pc.less_equal(fixed["place"], spec.details)).to_pylist()
        blocks += [Heading("Fixed"), *_cut_short(spec, len(rows), report.total("fixed"))]
        blocks.append(_table("Fixed", _FIXED, rows, "There are none."))
    titles = [*(spec.title or ["Standards compliance report"]), *_headlines(report)]
    page = page.model_copy(update={"orientation": page.orientation or "landscape"})
    return Document(spec.id, titles, blocks, spec.footnotes, page, "prose", interactive=True)


def _headlines(report: Report) -> Iterator[str]:
    """Few findings mean little if many rules did not run, so the first lines say both."""
    used = dict(report.checker.sources.describe())
    study = f"Study {report.study}. " if report.study else ""
    yield f"{study}Standard: {used['Standard']}. Terminology: {used['Terminology']}."
    problems = count(len(report.problems), "problem")
    yield f"{problems}, with {report.totals()}. {report.coverage.shortfall()}".strip()
    stated = (without_options(reason) for reason, _ in report.coverage.reasons("not_run", "in_part"))
    reasons = list(dict.fromkeys(cause for reason in stated for cause in reason.replace(". ", ".\n").split("\n")))
    if len(reasons) > _MAX_REASONS_IN_TITLE:
        reasons[_MAX_REASONS_IN_TITLE:] = ["The table of rules has the other reasons."]
    if reasons:
        yield " ".join(reasons)


def _summary(spec: CheckSpec, report: Report) -> ReportTable:
    names = ["problem", "severity", "dataset", "variable", "value", "codelist", "title", "findings", "rule", "refs"]
    if spec.previous:
        names.append("new")
    if spec.explanations:
        names += ["explained", "explanation"]
    rows = [problem | {"value": values_text(problem), "title": _issue(problem)} for problem in report.problems]
    # Its sheet takes the heading's name, and so starts with the titles.
    return _table("", names, rows, "There are no findings.")


def _datasets(report: Report) -> ReportTable:
    rows = []
    for row in report.datasets:
        counts = {f"{name}s": report.total("findings", dataset=row["dataset"], severity=name) for name in SEVERITIES}
        rows.append(row | counts | ({"label": "It could not be read."} if row["problem"] else {}))
    return _table("Datasets", ["dataset", "label", "class", "records", *(f"{name}s" for name in SEVERITIES)], rows)


def _rules(report: Report) -> ReportTable:
    rows = []
    for row in sorted(report.coverage.rules, key=lambda row: _RULE_ORDER.index(row["status"])):
        rule = row["outcome"].rule
        rows.append(row | {"severity": rule.severity, "title": rule.title, "status": STATUSES[row["status"]]})
    return _table("Rules", ["rule", "refs", "severity", "title", "status", "findings", "reason"], rows)


def _details(spec: CheckSpec, report: Report, records: Sequence[Record]) -> ReportTable:
    """Each problem in bold, with its records beneath it. A problem of one finding is one row."""
    names = ["problem", "severity", "dataset", "variable", "record", "usubjid", "value", "rule", "message"]
    if spec.previous:
        names.append("is_new")
    if spec.explanations:
        names.append("explanation")
    by_problem: dict[int, list[Record]] = defaultdict(list)
    for record in records:
        by_problem[record["problem"]].append(record)
    rows = []
    for problem in (problem for problem in report.problems if problem["problem"] in by_problem):
        own = by_problem[problem["problem"]]
        message = " ".join(filter(None, (f"{_issue(problem)}.", problem["remedy"])))
        if problem["findings"] == 1:
            rows.append(Row(_cells(names, own[0] | {"message": message}), bold=True))
            continue
        head = {name: problem[name] for name in ("problem", "severity", "dataset", "variable")}
        head |= {"value": values_text(problem), "message": f"{count(problem['findings'], 'finding')}. {message}"}
        rows.append(Row(_cells(names, head), bold=True))
        for record in own:
            remark = None if problem["detail"] else record["detail"]
            rows.append(Row(_cells(names, record | {"message": remark}), indent=1))
    return replace(_table("Details", names, [], "There are none."), rows=rows)


def _cut_short(spec: CheckSpec, listed: int, total: int) -> Iterator[Paragraph]:
    if listed < total:
        limit = min(spec.details, spec.limit)
        note = f"{listed:,} of {total:,} findings are listed: at most {limit:,} of each rule in each dataset."
        yield Paragraph(f"{note} The summary has the true counts, and the CSV file has more.", "note")


def _issue(problem: Record) -> str:
    return ": ".join(filter(None, (problem["title"], problem["detail"])))


def _table(sheet: str, names: Sequence[str], rows: Sequence[Record], empty: str = "") -> ReportTable:
    columns = [Column(_LABELS.get(name, name.capitalize()), "right" if name in _COUNTS else "left") for name in names]
    return ReportTable(columns, [Row(_cells(names, row)) for row in rows], empty_text=empty, sheet=sheet)


def _cells(names: Sequence[str], row: Record) -> list[str]:
    return [_cell(row.get(name)) for name in names]


def _cell(value: object) -> str:
    if value is None or isinstance(value, bool):
        return "new" if value else ""
    return str(value)
