"""The chain of SELECTs behind an occurrence table, in the order in which a reviewer would read it."""

from trialsql.analyses.occurrence.design import OccurrenceDesign
from trialsql.analyses.occurrence.ranking import ranked_depths
from trialsql.compiler.steps import Steps


def table_steps(design: OccurrenceDesign) -> Steps:
    """They end in `cells`."""
    steps = _event_steps(design)
    if recounted := first_pass(design):
        steps = _add_counting(steps, design, recounted, passing=None)
    steps = _add_counting(steps, design, "", passing_step(design)).add("ranked", depths=ranked_depths(design))
    if design.tests:
        steps = steps.add("shown_cells").add("pairs")
        if design.comparisons.strata:
            steps = steps.add("stratum_sizes").add("stratum_cells").add("stratum_pairs")
        steps = design.comparisons.add_steps(steps)
    if design.tests or design.exposures:
        steps = steps.add("measured")
    return steps.add("cells")


def first_pass(design: OccurrenceDesign) -> str:
    """The prefix of the steps that count all events first, if the any-event row is then counted again."""
    return "first_" if design.spec.recount else ""


def observed_grade_steps(design: OccurrenceDesign) -> list[str]:
    """Each reads all events, and several later steps need it."""
    return list(dict.fromkeys(f"observed_{block.grade.column}s" for block in design.blocks if block.grade))


def passing_step(design: OccurrenceDesign) -> str | None:
    if not design.spec.recount:
        return None
    return first_pass(design) + ("passing_lines" if design.has_several_cuts else "row_facts")


def population_columns(design: OccurrenceDesign) -> list[dict[str, str]]:
    """What the step `population` has beyond the core's columns, for each period."""
    shared = {"sex": f"coalesce(upper(substring({design.sex.sql}, 1, 1)), '')"} if design.sex else {}
    if design.comparisons.strata:
        shared["stratum"] = design.comparisons.strata.sql
    for block in design.blocks:
        if block.populations:
            shared[block.population_flag] = f"({' AND '.join(condition.sql for condition in block.populations)})"
        if block.counts_adsl and block.flag:
            shared[block.flag] = f"({block.flag_sql})"
    for level in (level for level in design.levels if level.origin == "subjects"):
        shared[level.column] = level.factor.value_sql
        if level.sort_sql:
            shared[f"{level.column}_sort"] = level.sort_sql
    periods = [dict(shared) for _ in design.columns.periods]
    for name, values in (("period", design.period_keys), ("days", [exposure.sql for exposure in design.exposures])):
        for columns, sql in zip(periods, values, strict=False):
            columns[name] = sql
    return periods


def _event_steps(design: OccurrenceDesign) -> Steps:
    steps = design.columns.steps("occurrence", population_columns(design)).given(design=design)
    steps = steps.add("denominators").add("selected_events", further={})
    if design.by:
        steps = steps.add("by_groups", "/core/by_groups", by=design.by, source="selected_events")
    if design.lookup:
        steps = steps.add("lookup_terms")
    for block in design.blocks:
        if level := block.grade:
            flag, noun = ("", "column") if design.across else (block.flag, "row")
            steps = steps.add(f"observed_{level.column}s", "observed_grades", level=level, flag=flag)
            steps = steps.add(f"{level.column}s", "grades", level=level)
            steps = steps.add(f"{level.column}_rows", "grade_rows", level=level, noun=noun)
    return steps


def _add_counting(steps: Steps, design: OccurrenceDesign, prefix: str, passing: str | None) -> Steps:
    """The steps from `counts` to what decides whether a row shows."""
    worst_counts, counts, shell = f"{prefix}worst_counts", f"{prefix}counts", f"{prefix}shell"
    if design.blocks_at_worst:
        steps = steps.add(worst_counts, "worst_counts", passing=passing)
    steps = _add_terms(steps.add(counts, "counts", worst_counts=worst_counts, passing=passing), design, prefix)
    rows = f"{prefix}terms"
    if design.grade_keys:
        steps = steps.add(f"{prefix}graded_terms", "graded_terms", terms=rows)
        rows = f"{prefix}graded_terms"
    steps = steps.add(shell, "shell", rows=rows, counts=counts)
    if design.tests:
        steps = steps.add(f"{prefix}compared", "compared", shell=shell)
        shell = f"{prefix}compared"
    steps = steps.add(f"{prefix}row_facts", "row_facts", shell=shell)
    if design.has_several_cuts:
        steps = steps.add(f"{prefix}passing_lines", "passing_lines", row_facts=f"{prefix}row_facts")
    return steps


def _add_terms(steps: Steps, design: OccurrenceDesign, prefix: str) -> Steps:
    """The last of them is named `terms`."""
    chain: list[tuple[str, str, dict[str, object]]] = [("observed_terms", "observed_terms", {})]
    for depth in design.term_depths:
        if any(level.factor.format for block in design.blocks for level in block.terms[depth - 1 : depth]):
            chain.append((f"declared_terms{depth}", "declared_terms", {"depth": depth}))
    if design.terms_need_merging:
        chain.append(("terms", "terms", {}))
    names = [f"{prefix}{name}" for name, _, _ in chain[:-1]] + [f"{prefix}terms"]
    for name, previous, (_, template, parameters) in zip(names, ["", *names], chain, strict=False):
        steps = steps.add(name, template, counts=f"{prefix}counts", previous=previous, **parameters)
    return steps
