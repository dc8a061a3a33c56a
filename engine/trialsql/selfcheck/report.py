"""The dated qualification report."""

import platform
from itertools import groupby

from trialsql.log import run_time
from trialsql.provenance import versions
from trialsql.report.document import Column, Document, Paragraph, ReportTable, Row
from trialsql.selfcheck.qualification import Comparison


def verdict(comparisons: list[Comparison]) -> str:
    agreeing = sum(comparison.agrees for comparison in comparisons)
    return f"{'PASSED' if agreeing == len(comparisons) else 'FAILED'}: {agreeing} of {len(comparisons)} values agree."


def qualification_report(comparisons: list[Comparison], dialect: str) -> Document:
    rows = []
    for (case, source), found in groupby(comparisons, lambda comparison: (comparison.case, comparison.source)):
        rows.append(Row([f"{case} ({source})", "", "", ""], bold=True))
        rows += [Row([c.what, c.expected, c.shown, "yes" if c.agrees else "NO"], 1, todo=not c.agrees) for c in found]
    columns = [Column("Case (source of the expected values)"), Column("Expected"), Column("Found"), Column("Agrees")]
    return Document(
        "Qualification Report",
        [f"{run_time():%Y-%m-%d %H:%M} UTC"],
        [
            Paragraph(verdict(comparisons), "strong"),
            Paragraph(f"{versions()}. Engine: {dialect}. System: {platform.platform()}."),
            ReportTable(columns, rows),
        ],
        ["A computed number agrees if it rounds to the expected one. Counts and text must be equal."],
    )
