"""The chain of SELECTs behind a summary, in the order in which a reviewer would read it."""

from trialsql.analyses.summary.design import SummaryDesign
from trialsql.analyses.summary.records import Records
from trialsql.analyses.summary.statistics import proportion_below
from trialsql.compiler.steps import Steps
from trialsql.compiler.templates import macros
from trialsql.models.distributions import normal_quantile, t_quantile

# Beyond these degrees of freedom a series gives Student's t to ten digits.
_LISTED_DEGREES = 100


def record_steps(design: SummaryDesign) -> Steps:
    """The core's steps, `by_groups`, the records as they are analysed, and `cells`."""
    steps = (
        design.columns.steps("summary").given(design=design).add("selected_records", further=selected_columns(design))
    )
    if design.by:
        steps = steps.add("by_groups", "/core/by_groups", by=design.by, source="selected_records")
    for records in design.record_sets:
        steps = add_records(steps, records)
    if design.where_rows:
        steps = steps.add("subject_flags")
    if design.places_absent:
        steps = steps.add("known_baselines").add("absent_subjects")
    if design.across:
        steps = steps.add("across_levels").add("across_columns")
    if flags_step(design) == "worst_flags":
        steps = steps.add("worst_flags")
    if design.measured:
        steps = steps.add("measurements").add("precisions")
    return steps.add("cells")


def add_records(steps: Steps, records: Records) -> Steps:
    read = f"all_{records.step}" if records.chooses else records.step
    steps = steps.add(read, "records", records=records)
    if records.chooses:
        steps = steps.add(records.step, "averaged" if records.rule == "mean" else "kept", records=records, source=read)
    return steps


def flags_step(design: SummaryDesign) -> str:
    """The step from which `where` rows are counted."""
    return "worst_flags" if design.across and design.across.counts_worst and design.where_rows else "subject_flags"


def table_steps(design: SummaryDesign) -> Steps:
    """They end in `statistics`, if there are any variables."""
    steps, sources = record_steps(design), []
    if design.continuous:
        steps = _add_continuous(steps, design)
        sources.append("continuous_numbers")
    if design.categorical:
        steps = steps.add("level_counts").add("cell_levels").add("levels").add("level_cells").add("shown_levels")
    if design.where_rows:
        steps = steps.add("row_counts", flags=flags_step(design))
    if design.categorical or design.where_rows:
        steps = steps.add("count_numbers")
        sources.append("count_numbers")
    return steps.add("statistics", sources=sources) if sources else steps


def selected_columns(design: SummaryDesign) -> dict[str, str]:
    """What `selected_records` has for the `where` rows, and for finding baselines."""
    flag = macros("summary/values.sql").flag
    columns = dict(design.across.series) if design.across else {}
    for row in design.where_rows:
        columns[row.column] = flag(row.conditions)
        if row.at_risk:
            columns[row.risk_column] = flag([row.at_risk])
    return columns


def _add_continuous(steps: Steps, design: SummaryDesign) -> Steps:
    wanted = design.statistics
    percentiles = {name: share for name in wanted if (share := proportion_below(name))}
    steps = steps.add("value_counts").add("totals").add("ranked_values", percentiles=percentiles)
    steps = steps.add("summaries", percentiles=percentiles)
    if "geocv" in wanted:
        steps = steps.add("log_variances")
    if "mean_lower" in wanted or "mean_upper" in wanted:
        alpha = 1 - design.spec.confidence
        listed = [t_quantile(alpha, degrees) for degrees in range(1, _LISTED_DEGREES + 1)]
        steps = steps.add("t_values", listed=listed, z=normal_quantile(alpha))
    return steps.add("continuous_numbers")
