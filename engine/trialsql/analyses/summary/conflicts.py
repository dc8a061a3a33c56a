"""Keys of a summary that are each sound, and cannot go together."""

from trialsql.analyses.summary.design import SummaryDesign
from trialsql.analyses.summary.statistics import Line, labelled_templates


def refuse_conflicts(design: SummaryDesign) -> None:
    spec, run, across = design.spec, design.scope.run, design.across
    if not (spec.variables or spec.model or spec.plot or run.problems):
        run.refuse("The table has no variables", "Add some, as in variables: [AGE, SEX].", "variables")
    if len(spec.treatment) > 1:
        remedy = "Name one, and select its period's records with where."
        run.refuse("A summary has each subject in one arm", remedy, "treatment")
    if across and across.repeats and across.groups and any(each.rule != "all" for each in design.record_sets):
        cause = f"A column for several values of {across.factor.name} would have several records for a subject"
        run.refuse(cause, "Remove groups and total, or add keep: all to count records.", "across")
    for variable in design.categorical:
        if "denominator" in variable.given.model_fields_set and variable.denominator != variable.given.denominator:
            cause = "With keep: all the counts are of records, and the population is of subjects"
            run.refuse(cause, "Use denominator: observed.", *variable.key, "denominator")
    kinds = {Line(*each).is_of_counts for each in labelled_templates(spec.stats)}
    if True in kinds and not run.problems:
        if not (design.categorical or design.where_rows):
            run.refuse("count, denom and pct are for levels and where rows, and there are none", "Use n.", "stats")
        elif False in kinds and not design.continuous:
            run.refuse("No variable is continuous", "Use only count, denom and pct.", "stats")
    if spec.populations and spec.subgroup:
        run.refuse("A table has populations or subgroups, not both", "Remove one.", "populations")
    if spec.across and spec.across.missing == "worst":
        run.refuse("A summary shows missing values in a column", "Remove missing, or derive them.", "across", "missing")
    for row in design.where_rows:
        if across and across.counts_worst and row.has_risk_set:
            cause = f"Those at risk cannot be divided by the worst {across.factor.name}"
            run.refuse(cause, "Use the population, or give across count: each.", *row.key)
