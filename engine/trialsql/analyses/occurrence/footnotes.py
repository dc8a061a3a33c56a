"""Footnotes that state the rules which a table applied."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from trialsql.analyses.core.rounding import percent_as_typed
from trialsql.analyses.occurrence.comparisons import method_footnotes
from trialsql.analyses.occurrence.design import OccurrenceDesign
from trialsql.analyses.occurrence.labels import domain, in_words, is_only_the_emergent_flag
from trialsql.analyses.occurrence.levels import BoundLevel
from trialsql.data.variable import Variable
from trialsql.phrases import first_few, listed

_CODED_ENDINGS = ("DECOD", "SOC", "BODSYS", "HLGT", "HLT", "LLT", "CLAS")
_DICTIONARIES = {"CM": "WHO", "AE": "MEDDRA", "MH": "MEDDRA", "CE": "MEDDRA", "PR": "MEDDRA"}
_MAX_ROWS_NAMED = 6


def generated_footnotes(design: OccurrenceDesign) -> list[str]:
    paragraphs = (_counting(design), _selection(design), _statistics(design))
    return [text for sentences in paragraphs if (text := " ".join(sentences))]


def empty_variable_notes(variables: Sequence[Variable]) -> list[str]:
    """A count of 0 means nothing where a filter tests what was never recorded."""
    return [
        f"{_named(variable)} is empty in every record, so a 0 that depends on it may mean that it was not collected."
        for variable in variables
    ]


def _named(variable: Variable) -> str:
    return f"{variable.label} ({variable.name})" if variable.label else variable.name


def _counting(design: OccurrenceDesign) -> Iterator[str]:
    if design.across and not design.across.counts_worst:
        yield f"{design.across.label}: a subject is counted once in each column that applies, and may be in several."
    else:
        yield "A subject is counted once in each row, whatever the number of events."
    for grade in (level for level in design.levels if level.counts_worst):
        yield from _grading(design, grade)
    of_adsl = [block.label or block.levels[0].label for block in design.blocks if block.counts_adsl]
    if of_adsl and (design.by or len(of_adsl) < len(design.blocks)):
        groups = f", and alike for each {listed(factor.label for factor in design.by)}" if design.by else ""
        yield f"{first_few(of_adsl, _MAX_ROWS_NAMED)}: subjects are counted whether or not they had an event{groups}."
    yield f"Percentages are of N, the subjects in the column{' and subgroup' if design.columns.subgroups else ''}."
    yield from _own_populations(design)
    if design.event_period:
        pooled = ", and once in a pooled column" if design.columns.pools else ""
        yield f"A subject is in the column of each treatment taken{pooled}."
    if design.lookup:
        yield "A term may belong to several groupings."
        if any(block.label and block.lookup_depths for block in design.blocks):
            yield "The row above the groupings also counts events that are in none of them."
    if design.sex:
        yield "[M], [F]: only male or only female subjects are counted, in n and in N."


def _grading(design: OccurrenceDesign, grade: BoundLevel) -> Iterator[str]:
    events = "in that row" if grade is design.across else "in the row above the grades"
    pooled = ", in each group that includes it" if grade.groups else ""
    worst, noun = ("closest", "relationship") if grade.factor.name.upper().endswith("REL") else ("worst", "grade")
    yield f"{grade.label}: a subject is counted at the {worst} {noun} of the subject's events {events}{pooled}."
    if grade.missing_is_worst:
        yield f"A missing {noun} counts as the {worst}."
    if design.spec.events or "{events}" in (design.scope.style.cell or ""):
        yield f"Events are counted at their own {noun}."


def _own_populations(design: OccurrenceDesign) -> Iterator[str]:
    rows: dict[str, list[str]] = defaultdict(list)
    for block in (block for block in design.blocks if block.populations):
        rows[in_words(block.populations)].append(block.label or block.levels[0].label)
    for condition, labels in rows.items():
        yield f"{first_few(labels, _MAX_ROWS_NAMED)}: n and N are limited to the subjects with {condition}."


def _selection(design: OccurrenceDesign) -> Iterator[str]:
    spec, filters = design.spec, design.scope.filters
    # Our own label says no more of the filter than TEAE. A label from the spec is taken to say it all.
    if spec.any_row and not spec.any_label and not all(map(is_only_the_emergent_flag, filters)):
        yield f"Only records with {in_words(filters)} are counted."
    if dictionary := spec.dictionary or _dictionary(design):
        yield f"Coded with {dictionary}."
    yield from dict.fromkeys(_thresholds(design))
    sorts: dict[str, list[str]] = defaultdict(list)
    for level in (level for block in design.blocks for level in block.terms):
        sorts[_sort(level)].append(level.label)
    if sorts:
        yield f"Sorted: {'; '.join(f'{listed(labels)} {order}' for order, labels in sorts.items())}."


def _thresholds(design: OccurrenceDesign) -> Iterator[str]:
    arm = f"at least one arm{_within(design)}"
    more = "at least" if design.spec.inclusive else "more than"
    for block in design.blocks:
        for depth, threshold in sorted(block.cuts.items()):
            start = f"{block.terms[depth - 1].label}: a row is shown only if it"
            if threshold is not None:
                yield f"{start} counts {more} {percent_as_typed(threshold)}% of the subjects in {arm}."
            if design.difference_threshold is not None and depth == len(block.terms):
                points = f"{more} {percent_as_typed(design.difference_threshold)} percentage points"
                yield f"{start} is {points} more frequent than with {design.columns.control} in {arm}."
    for block in (block for block in design.blocks if block.cut_depth > 1):
        parents = listed(level.label for level in block.terms[: block.cut_depth - 1])
        yield f"{parents}: a row is left out if no row under it is shown, and otherwise counts all of its events."
    for block in (block for block in design.blocks if block.cuts and block.label):
        if block.recounts:
            yield "The first row counts only the events of the terms that are shown."
        else:
            row = "The first row" if block.number == 1 else f"The row {block.label}"
            yield f"{row} also counts the events of rows that are not shown."


def _within(design: OccurrenceDesign) -> str:
    if not design.columns.subgroups:
        return ""
    return " of this subgroup" if design.has_subgroup_pages else " of any subgroup"


def _dictionary(design: OccurrenceDesign) -> str | None:
    """study.yaml's entry for the dataset or its domain, else that for the dictionary which codes the domain."""
    names = [level.factor.name.upper() for level in design.levels if level.origin != "subjects"]
    if not design.lookup and not any(name.endswith(_CODED_ENDINGS) or "ATC" in name for name in names):
        return None
    dictionaries = design.scope.run.study.settings.dictionaries
    for name, version in dictionaries.items():
        if name.upper() in (design.scope.data.name.upper(), domain(design.scope.data)):
            return version
    wanted = _DICTIONARIES.get(domain(design.scope.data))
    found = (f"{name} {version}" for name, version in dictionaries.items() if wanted and wanted in name.upper())
    return next(found, None)


def _sort(level: BoundLevel) -> str:
    if level.sort == "freq":
        return f"by descending frequency in {level.sort_column or 'all arms together'}, then alphabetically"
    if level.sort == "difference":
        return f"by descending risk difference in {level.sort_column or 'whichever arm has the largest'}"
    if level.sort == "alpha":
        return "in ascending order" if level.sort_sql else "alphabetically"
    return "in a predefined order"


def _statistics(design: OccurrenceDesign) -> Iterator[str]:
    if rates := design.spec.rates:
        time = "of exposure, each subject's ending at the first event" if rates.onset else "of exposure"
        yield f"Rate: {rates.count} per 100 person-years (PY) {time}."
    yield from method_footnotes(design)
