"""The annotated CRF, and its fields that were not submitted."""

from trialsql.analyses.guide.content import Content
from trialsql.analyses.guide.crf import REASONS
from trialsql.analyses.guide.draft import Draft
from trialsql.analyses.guide.submission import Rows
from trialsql.phrases import count
from trialsql.report.document import Column, ReportTable, Row


def annotated_crfs(draft: Draft, content: Content) -> None:
    draft.authors("annotated_crfs")
    if not (content.crf and content.crf_file):
        draft.ask(
            "No readable annotated CRF was found. Name its PDF, to list the fields that were not submitted.", "acrf"
        )
        return
    if not content.crf.annotations:
        request = f"{content.crf_file.name} has no annotations that can be read. Name a copy that is not flattened."
        draft.ask(request, "acrf")
        return
    rows = content.rows("not_submitted")
    draft.say(
        f"The annotated CRF, {content.crf_file.name}, has {count(content.crf.pages, 'page')} and "
        f"{count(content.crf.annotations, 'annotation')}.",
        f"Of these, {len(rows):,} mark{'s' * (len(rows) == 1)} a field as not submitted."
        if rows
        else "None marks a field as not submitted.",
    )
    if explained := [row for row in rows if row["reason"]]:
        draft.say("An X gives the reason why a field was not submitted:")
        draft.bullets(REASONS, numbered=True)
        draft.blocks.append(_grid(explained, range(1, len(REASONS) + 1)))
    if unexplained := [row for row in rows if not row["reason"]]:
        draft.say("No reason is given yet for these:")
        draft.blocks.append(_grid(unexplained, range(0)))
        draft.ask(f"Give a reason for {count(len(unexplained), 'field')} not submitted.", "not_submitted.reasons")
    for position, entry in enumerate(content.spec.not_submitted.reasons):
        if entry.reason and position not in content.used_reasons:
            named = ", ".join(f"{key} {value}" for key, value in entry if value and key != "reason") or "every field"
            draft.ask(
                f"The reason for {named} applies to no annotation. Correct or remove it.", "not_submitted.reasons"
            )


def _grid(rows: Rows, reasons: range) -> ReportTable:
    fields = {"page": ("Page", 0.7), "form": ("Form", 2.2), "variable": ("Variable", 1.4), "label": ("Field", 3)}
    if not any(row["variable"] for row in rows):
        del fields["variable"]
    columns = [Column(label, width=width) for label, width in fields.values()]
    columns += [Column(str(reason), "center", ("Reason",), 0.36) for reason in reasons]
    return ReportTable(
        columns,
        [
            Row([*(str(row[field] or "") for field in fields), *("X" * (str(n) in row["reason"]) for n in reasons)])
            for row in rows
        ],
    )
