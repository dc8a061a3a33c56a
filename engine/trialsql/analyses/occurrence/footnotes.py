"""Footnotes that state the rules which a table applied."""

from collections.abc import Iterator

from trialsql.analyses.core.rounding import percent_as_typed
from trialsql.analyses.occurrence.comparisons import method_footnotes
from trialsql.analyses.occurrence.design import Design
from trialsql.analyses.occurrence.levels import Level
from trialsql.analyses.occurrence.resolve import domain

_CODED_ENDINGS = ("DECOD", "SOC", "BODSYS", "HLGT", "HLT", "LLT", "CLAS")


def generated_footnotes(design: Design) -> list[str]:
    paragraphs = (_counting(design), _selection(design), _statistics(design))
    return [text for sentences in paragraphs if (text := " ".join(sentences))]


def _counting(design: Design) -> Iterator[str]:
    yield "A subject is counted once in each row, whatever the number of events."
    for grade in (level for level in design.levels if level.counts_worst):
        where = "taken afresh under each term and each parent" if grade.parents else "among the events of the row above"
        yield f"{grade.label}: a subject is counted at the worst grade, {where}."
        if grade.missing_is_worst:
            yield "A missing grade counts as the worst."
    yield f"Percentages are of N, the subjects in the column{' and subgroup' if design.columns.subgroups else ''}."
    if design.event_period:
        yield "A subject is in the column of each treatment taken, and once in a pooled column."
    if design.lookup:
        yield "A term may belong to several groupings."
    if design.sex:
        yield "[M], [F]: only male or only female subjects are counted, in n and in N."


def _selection(design: Design) -> Iterator[str]:
    spec = design.spec
    if dictionary := spec.dictionary or _dictionary(design):
        yield f"Coded with {dictionary}."
    arm = "any arm within a subgroup" if design.columns.subgroups else "any arm"
    more = "at least" if spec.inclusive else "more than"
    if spec.threshold is not None:
        yield f"Terms are shown if {more} {percent_as_typed(spec.threshold)}% of the subjects of {arm} had them."
    if spec.compare and spec.compare.threshold is not None:
        points = f"{more} {percent_as_typed(spec.compare.threshold)} percentage points"
        yield f"Terms are shown if they were {points} more frequent in {arm} than in {design.columns.control}."
    if design.has_threshold and any(block.label or len(block.terms) > 1 for block in design.blocks):
        yield "The rows above them count all events."
    sorts = dict.fromkeys(f"{level.label} {_sort(level)}" for block in design.blocks for level in block.terms)
    if sorts:
        yield f"Sorted: {'; '.join(sorts)}."


def _dictionary(design: Design) -> str | None:
    """study.yaml's entry for the dataset or its domain, else WHODrug for medications and MedDRA for the rest."""
    names = [level.factor.name.upper() for level in design.levels]
    if not design.lookup and not any(name.endswith(_CODED_ENDINGS) or "ATC" in name for name in names):
        return None
    dictionaries = design.scope.run.study.settings.dictionaries
    for name, version in dictionaries.items():
        if name.upper() in (design.scope.data.name.upper(), domain(design)):
            return version
    wanted = "WHO" if domain(design) == "CM" else "" if domain(design) in ("DS", "DV") else "MEDDRA"
    found = (f"{name} {version}" for name, version in dictionaries.items() if wanted and wanted in name.upper())
    return next(found, None)


def _sort(level: Level) -> str:
    if level.sort == "freq":
        return f"by descending frequency in {level.sort_column or 'all arms together'}, then alphabetically"
    if level.sort == "difference":
        return f"by descending risk difference in {level.sort_column or 'whichever arm has the largest'}"
    return "alphabetically" if level.sort == "alpha" else "in its defined order"


def _statistics(design: Design) -> Iterator[str]:
    if rates := design.spec.rates:
        time = "of exposure, each subject's ending at the first event" if rates.onset else "of exposure"
        yield f"Rate: {rates.count} per 100 person-years (PY) {time}."
    yield from method_footnotes(design)
