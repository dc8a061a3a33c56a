"""Puts the parts that `report` lists in order."""

from collections.abc import Iterator
from dataclasses import replace

from trialsql.analyses.survival.report.details import Details
from trialsql.analyses.survival.report.figures import curve_page
from trialsql.analyses.survival.report.findings import SurvivalResults
from trialsql.analyses.survival.report.forests import forest_pages, subgroup_tables
from trialsql.analyses.survival.report.table import ArmTable
from trialsql.analyses.survival.report_spec import Part
from trialsql.analyses.survival.spec import CURVES
from trialsql.report.document import Block, Figure, ReportTable


def report_blocks(findings: SurvivalResults, by_label: str, by_number: int) -> list[Block]:
    """The report of one `by` group. Without `by`, its label is empty."""
    blocks = [block for part in dict.fromkeys(findings.spec.report) for block in _part(findings, part)]
    if not by_label:
        return blocks
    first, *others = (_in_by_group(block, by_label, by_number) for block in blocks)
    return [replace(first, new_page=by_number > 1) if isinstance(first, ReportTable) else first, *others]


def _part(findings: SurvivalResults, part: Part) -> Iterator[Block]:
    if part == "details":
        yield from Details(findings).blocks()
    elif part == "forest":
        yield from forest_pages(findings)
    elif part == "plot":
        for method in findings.estimation.among(CURVES):
            yield from curve_page(findings, method)
    else:
        assert findings.estimation.groups
        yield from ArmTable(findings, findings.estimation.groups).blocks()
        if not {"forest", "details"} & set(findings.spec.report):
            yield from subgroup_tables(findings)


def _in_by_group(block: Block, label: str, number: int) -> Block:
    if not isinstance(block, ReportTable | Figure):
        return block
    block = replace(block, caption=f"{label}\n{block.caption}".strip())
    return replace(block, name=f"{block.name}_{number}") if isinstance(block, Figure) else block
