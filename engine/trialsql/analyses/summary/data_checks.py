"""Faults that only the data can show."""

from dataclasses import replace

from trialsql.analyses.core.columns import MAX_COLUMNS, by_label
from trialsql.analyses.core.factor import Factor
from trialsql.analyses.core.scope import Condition
from trialsql.analyses.core.table import Formatter
from trialsql.analyses.summary.design import SummaryDesign
from trialsql.analyses.summary.plan import record_steps
from trialsql.analyses.summary.records import Carried, Records
from trialsql.compiler.steps import Row, Steps
from trialsql.phrases import count, first_few, listed
from trialsql.spec.raw import KeyPath

_MAX_CELLS = 200_000
_TELLING_VARIABLES = ("PARAMCD", "AVISIT", "ATPT", "APERIOD", "BASETYPE", "DTYPE", "ANL01FL", "ADT")


def check_records(design: SummaryDesign, steps: Steps) -> None:
    """Refuse two records for a subject in a group, and a worst value that cannot be told."""
    run, scope = design.scope.run, design.scope
    if design.across and design.across.grade and design.where_rows:
        _check_grade(design, steps, design.across.grade, [], ("across",))
    # ADSL has been found to have one record for each subject.
    for records in design.record_sets if scope.data is not scope.adsl else ():
        if records.grade and not _check_grade(design, steps, records.grade, records.conditions, records.key):
            continue
        if records.rule != "all" and _may_repeat(design, steps, records):
            for row in steps.rows("faults/repeated_subjects", records=records):
                cause = _repeated(design, records, row) + _differences(design, records, row)
                run.refuse(cause, _remedy(design, records), *records.key)


def _check_grade(design: SummaryDesign, steps: Steps, grade: Factor, conditions: list[Condition], key: KeyPath) -> bool:
    if unranked := steps.rows("faults/unranked_grades", grade=grade, conditions=conditions):
        values = first_few([row["grade"] for row in unranked])
        remedy = "List every value in a format, from best to worst."
        design.scope.run.refuse(f"The order of {grade.name} does not place {values}", remedy, *key)
    return not unranked


def check_size(design: SummaryDesign, steps: Steps) -> None:
    """A continuous variable under `by` or `across` would make a table that nobody could read, slowly."""
    if not (design.variables and (design.by or design.across)):
        return
    size, run = steps.row("faults/size"), design.scope.run
    if design.across and size["across_columns"] > MAX_COLUMNS:
        cause = f"{design.across.factor.name} has {size['across_columns']:,} values; the limit is {MAX_COLUMNS}"
        run.refuse(cause, "Group them with a format, or name another variable.", "across")
    elif size["cells"] > _MAX_CELLS:
        cause = f"The groups and columns make {size['cells']:,} cells; the limit is {_MAX_CELLS:,}"
        run.refuse(cause, "Check the variables under by, or split the table.", "by")


def warn_of_groups(design: SummaryDesign, steps: Steps) -> None:
    """Without a format, only the data can show that a column pools a value that does not exist."""
    across = design.across
    if not (across and (named := [value for members in across.groups.values() for value in members or ()])):
        return
    if unseen := sorted(set(named) - {row["across"] for row in steps.rows("faults/across_values")}):
        values = first_few(unseen)
        design.scope.run.log.warning(f"The groups under across name values that {across.factor.name} lacks: {values}.")


def warn_of_empty_variables(design: SummaryDesign, steps: Steps) -> None:
    """A categorical variable whose own condition selects nothing."""
    for variable in design.categorical:
        records = variable.records
        if records.conditions and not steps.row("faults/record_count", records=records)["selected"]:
            condition = " and ".join(each.text for each in records.conditions)
            design.scope.run.log.warning(f"{variable.name} has nothing to count: no selected record meets {condition}.")


def warn_of_missing_values(design: SummaryDesign, steps: Steps) -> None:
    """In SAS `CHG <= -4` is true where CHG is missing, which makes a responder of a subject who was not assessed."""
    for row in design.where_rows:
        for name in (name for each in row.conditions if each.is_sas for name in each.expression.bounded_above):
            found = steps.row("faults/missing_as_low", row=row, variable=design.scope.record(name))
            if found["subjects"]:
                who = f"{count(found['subjects'], 'subject')}, such as {found['example']}"
                design.scope.run.log.warning(
                    f"{row.name}: a record with a missing {name} meets the condition for {who}. As in SAS, a missing "
                    f"value is less than any other. To leave such records out, add: and {name} is not missing."
                )


def _may_repeat(design: SummaryDesign, steps: Steps, records: Records) -> bool:
    """With many groups, finding whether anyone has two records takes a third of the time of finding where."""
    if not design.by or design.subject_keys(records) != ["USUBJID", *design.group_keys]:
        return True
    return bool(steps.rows("faults/any_repeated", records=records))


def _repeated(design: SummaryDesign, records: Records, row: Row) -> str:
    place = ", ".join(filter(None, [by_label(design.by, row, Formatter(design.scope.style)), row.get("across")]))
    what = count(row["records"], "record")
    if records.rule == "mean":
        what = "records that differ in a value that cannot be averaged"
    elif records.rule:
        what = f"{row['records']} different records that tie on {', '.join(records.rule_names)}"
    others = f" (one of {row['cases']:,} such cases)" if row["cases"] > 1 else ""
    return f"Subject {row['USUBJID']} has {what}{f' for {place}' if place else ''}{others}"


def _differences(design: SummaryDesign, records: Records, row: Row) -> str:
    """Names what tells a subject's records apart, which is most often what the spec has forgotten."""
    scope = design.scope
    names = [name for name in _TELLING_VARIABLES if name in scope.data and not records.rule]
    if not names:
        return ""
    carried = records.carried | {f"telling_{name.lower()}": Carried(scope.record(name).sql) for name in names}
    # New steps, since these variables have yet to be loaded.
    steps = record_steps(design).add("told_records", "records", records=replace(records, carried=carried))
    keys = design.subject_keys(records)
    own = steps.rows("faults/subject_records", subject=row["USUBJID"])
    own = [record for record in own if all(record[key] == row[key] for key in keys)]
    differing = [name for name in names if len({record[f"telling_{name.lower()}"] for record in own}) > 1]
    return f". They differ in {listed(differing)}" if differing else ""


def _remedy(design: SummaryDesign, records: Records) -> str:
    if records.rule == "mean":
        return "Give each categorical variable its own keep."
    if records.rule:
        return f"Add a variable that breaks the tie, as in {records.rule}: [{records.rule_names[0]}, ASEQ]."
    remedy = "Select one with where, add a variable to by, or say which counts, as in keep: {last: ADT}."
    is_undivided = design.across and not design.across.repeats
    return remedy + " If a subject has a record in each column, give across count: each." * bool(is_undivided)
