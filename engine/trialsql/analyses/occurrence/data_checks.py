"""Checks a design against the data: faults that stop the run, and warnings that do not."""

import math
from collections import defaultdict

from trialsql.analyses.core.columns import MAX_COLUMNS
from trialsql.analyses.core.value_checks import likely_meant
from trialsql.analyses.occurrence.design import OccurrenceDesign
from trialsql.analyses.occurrence.levels import BoundLevel, plain_grade
from trialsql.analyses.occurrence.likely_mistakes import warn_of_misspelt_terms
from trialsql.analyses.occurrence.plan import first_pass, population_columns
from trialsql.compiler.steps import Row, Steps
from trialsql.phrases import count, first_few

MAX_CELLS = 5_000_000


def check_arms(design: OccurrenceDesign) -> None:
    columns, run = design.columns, design.scope.run
    if not (arms := columns.check()):
        return
    if design.spec.compare:
        columns.require_control(arms, "compare")
    for level in design.levels:
        if level.sort_column:
            columns.require(level.sort_column, [*arms, *columns.pools], *level.key)
        is_control = level.sort_column and level.sort_column == columns.control
        if design.spec.compare and level.sort == "difference" and is_control:
            run.refuse("The control has no difference from itself", "Name another arm.", *level.key)


def check_exposure(design: OccurrenceDesign, steps: Steps) -> None:
    if design.exposures and (row := steps.row("faults/exposure"))["subjects"]:
        cause = f"Exposure is missing or negative for {count(row['subjects'], 'subject')}, such as {row['example']}"
        design.scope.run.refuse(cause, "Correct it, or narrow the population.", "rates")


def check_lookup(design: OccurrenceDesign, steps: Steps) -> None:
    if not (lookup := design.lookup):
        return
    run, found = design.scope.run, steps.row("faults/lookup_matches")
    if not found["listed"]:
        remedy = "Check scope and where; SCOPE is NARROW or BROAD."
        run.refuse(f"No row of {lookup.table} is selected", remedy, "lookup")
    elif found["observed"] and not found["matched"]:
        run.log.warning(f"No event's {lookup.event_term.name} is in {lookup.table}'s {lookup.term.name}.")


def check_grades(design: OccurrenceDesign, steps: Steps) -> None:
    for level in dict.fromkeys(block.grade for block in design.blocks if block.grade):
        _check_grade(design, level, steps.rows("faults/grade_values", level=level))


def _check_grade(design: OccurrenceDesign, level: BoundLevel, observed: list[Row]) -> None:
    run, name, declared = design.scope.run, level.factor.name, level.factor.format
    for row in (row for row in observed if not row["value"]):
        fate = f"have a {'column' if design.across else 'row'} of their own"
        if worst := row["counted_as"]:
            fate = f"count as the worst grade that is known, {level.relabelled.get(worst, worst)}"
        elif not level.shows_ungrouped:
            fate = "count only in a column of all values" if None in level.all_groups.values() else "are in no column"
        run.log.warning(f"{name} is missing for some events, which {fate}.")
    _warn_of_groups(design, level, observed)
    if level.counts_worst and declared and (last := declared.entries[-1]).other and last.first:
        run.log.warning(f"Any value of {name} that its format does not list counts as the worst grade, {last.label}.")
    if not (outside := sorted(row["value"] for row in observed if row["value"] and not row["in_order"])):
        return
    if not level.counts_worst:
        _warn_of_outsiders(design, level, outside, "get columns of their own")
    elif declared or any(row["in_order"] for row in observed):
        _warn_of_outsiders(design, level, outside, "come last, and so count as worse than the others")
    else:
        cause = f"{name} counts the worst grade, but its values have no order: {first_few(outside)}"
        run.refuse(cause, "List them from mildest to worst with preloadfmt, or give order or informat.", *level.key)


def _warn_of_groups(design: OccurrenceDesign, level: BoundLevel, observed: list[Row]) -> None:
    """A slip in a group's list, or a grade beyond its end, would leave subjects out of it without a sign."""
    log, name = design.scope.run.log, level.factor.name
    grouped = [row for row in observed if plain_grade(row["value"]) in level.grouped_values]
    left_out = [row for row in observed if row["value"] and row not in grouped]
    for member in dict.fromkeys(level.grouped_values):
        if meant := likely_meant(member, (row["value"] for row in left_out)):
            log.warning(f"A group names {member}, which is not equal to {name}'s {meant}.")
    if level.counts_worst and not level.shows_ungrouped and level.grouped_values:
        highest = max((row["grade_rank"] for row in grouped), default=None)
        if worse := [row["value"] for row in left_out if highest and row["grade_rank"] > highest]:
            log.warning(f"No group names these worst values of {name}: {first_few(sorted(worse))}.")


def check_size(design: OccurrenceDesign, steps: Steps) -> None:
    run, size = design.scope.run, steps.row("faults/table_size", counts=f"{first_pass(design)}counts")
    column_count = size["column_count"] * size["across_count"]
    printed = column_count * (size["subgroup_count"] if design.spec.subgroup_layout == "columns" else 1)
    if printed > MAX_COLUMNS:
        cause = f"The table would have {printed:,} columns; the limit is {MAX_COLUMNS}"
        run.refuse(cause, "Check that treatment, subgroup and across name the right variables.", "treatment")
    declared = max(math.prod(len(v.declared_values) or 1 for v in block.levels) for block in design.blocks)
    if (cells := max(size["row_count"], declared) * column_count * size["subgroup_count"]) > MAX_CELLS:
        cause = f"The table could have {cells:,} cells; the limit is {MAX_CELLS:,}"
        run.refuse(cause, "Check that levels and subgroup name coded variables, or split the table.", "levels")


def warn_of_terms(design: OccurrenceDesign, steps: Steps) -> None:
    if not design.term_depths:
        return
    observed: dict[BoundLevel, list[Row]] = defaultdict(list)
    for row in steps.rows("faults/term_values", counts=f"{first_pass(design)}counts"):
        observed[design.blocks[row["block"] - 1].terms[row["depth"] - 1]].append(row)
    warn_of_misspelt_terms(design, {row["value"] for rows in observed.values() for row in rows})
    for level in (level for level in design.levels if level in observed):
        values = {row["value"] for row in observed[level]}
        if "" in values:
            noun = "subjects" if level.origin == "subjects" else "events"
            design.scope.run.log.warning(f"{level.factor.name} is blank for some {noun}, which are shown as uncoded.")
        outside: set[str] = set()
        if level.factor.format:
            outside = values - level.declared_values.keys()
        elif level.sort in ("order", "informat"):
            outside = values - {row["value"] for row in observed[level] if row["has_sort_value"]}
        if outside - {""}:
            _warn_of_outsiders(design, level, sorted(outside - {""}), "get rows of their own")


def _warn_of_outsiders(design: OccurrenceDesign, level: BoundLevel, values: list[str], fate: str) -> None:
    where = "its declared list" if level.factor.format else "its order"
    named = first_few(values)
    design.scope.run.log.warning(f"These values of {level.factor.name} are outside {where} and {fate}: {named}.")


def warn_of_events(design: OccurrenceDesign, steps: Steps) -> None:
    if design.event_period or design.onset:
        everybody = steps.add("population", "/core/population")
        everybody = everybody.add("treated", "/core/treated_population", further=population_columns(design))
        fate = "have no onset day for them; these events do not end the time at risk"
        if design.event_period:
            fate = f"have no treatment for the event's {design.spec.period}; these events are left out"
        _warn_of_some(design, everybody.row("faults/unplaced_events"), fate)
    if design.sex and design.term_depths:
        number = "row_number() OVER (PARTITION BY population.USUBJID)"
        numbered = steps.add("selected_events", further={"event_number": number})
        row = numbered.keep("selected_events").row("faults/other_sex", terms=f"{first_pass(design)}terms")
        fate = "have a term of the other sex, which is a data fault; they are left out of that term's row"
        _warn_of_some(design, row, fate)


def _warn_of_some(design: OccurrenceDesign, row: Row, fate: str) -> None:
    if row["events"]:
        who = f"{count(row['subjects'], 'subject')} with {count(row['events'], 'event')}"
        design.scope.run.log.warning(f"Some subjects {fate}: {who}, such as {row['example']}.")
