"""Warnings about a spec that is valid, and likely does not ask what its author meant."""

from trialsql.analyses.core.value_checks import likely_meant
from trialsql.analyses.occurrence.blocks import BoundBlock
from trialsql.analyses.occurrence.design import OccurrenceDesign
from trialsql.analyses.occurrence.plan import population_columns, table_steps
from trialsql.phrases import count, listed

_SERIOUSNESS_CRITERIA = ("AESDTH", "AESLIFE", "AESHOSP", "AESDISAB", "AESCONG", "AESMIE")


def warn_of_rows_about_subjects(design: OccurrenceDesign) -> None:
    """A row of events whose filter is all about ADSL, such as DISCONFL = 'Y', leaves out subjects without an event."""
    scope = design.scope
    for block in (block for block in design.blocks if _is_about_subjects(design, block)):
        meets = [scope.condition(each.text, *each.key, of_subjects=True).sql for each in block.conditions]
        further = [
            columns | {"subject_meets_row": f"({' AND '.join(meets)})"} for columns in population_columns(design)
        ]
        steps = table_steps(design).add("population", "/core/treated_population", further=further)
        row = steps.row("faults/eventless_subjects")
        if row["counted"] < row["subjects"]:
            scope.run.log.warning(
                f"The row {block.label} counts only subjects with an event: {row['counted']:,} of the "
                f"{row['subjects']:,} who meet its filter. To count them all, give it data: adsl."
            )


def _is_about_subjects(design: OccurrenceDesign, block: BoundBlock) -> bool:
    scope = design.scope
    names = [name for condition in block.conditions for name in condition.expression.columns]
    if block.counts_adsl or not block.label or scope.adsl is scope.data:
        return False
    return bool(names) and all(scope.in_adsl(scope.record(name)) or _is_copy(design, name) for name in names)


def _is_copy(design: OccurrenceDesign, name: str) -> bool:
    """ADaM copies ADSL's variables to the events under their own names."""
    scope = design.scope
    return name in scope.data and scope.adsl is not None and name in scope.adsl


def warn_of_unmarked_serious_events(design: OccurrenceDesign) -> None:
    scope = design.scope
    tested = {name.upper() for condition in scope.all_conditions for name in condition.expression.columns}
    text_names = {variable.name.upper() for variable in scope.data.variables if variable.kind == "text"}
    names = [name for name in _SERIOUSNESS_CRITERIA if name in text_names]
    if not (names and "AESER" in tested & text_names):
        return
    serious, *criteria = map(scope.record, ["AESER", *names])
    row = scope.steps("occurrence").row("faults/not_serious", serious=serious, criteria=criteria)
    if row["events"]:
        met = listed(f"{name} in {n:,}" for number, name in enumerate(names, 1) if (n := row[f"criterion{number}"]))
        scope.run.log.warning(
            f"AESER is not Y for {count(row['events'], 'event')} with a criterion of seriousness ({met}), "
            f"such as one of {row['example']}. A filter on AESER takes them as not serious."
        )


def warn_of_misspelt_terms(design: OccurrenceDesign, observed: set[str]) -> None:
    """A list of one-sex terms may name many that did not occur, so only a near miss is reported."""
    listed_terms = {term.upper(): term for terms in design.one_sex_terms.values() for term in terms}
    occurring = {term.upper() for term in observed}
    unlisted = [term for term in observed if term.upper() not in listed_terms]
    for term in (term for key, term in listed_terms.items() if key not in occurring):
        if meant := likely_meant(term, unlisted):
            design.scope.run.log.warning(f"one_sex lists '{term}', which no event has. Did you mean '{meant}'?")
