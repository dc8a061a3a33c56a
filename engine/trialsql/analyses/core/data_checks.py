"""Checks of the chosen subjects and records that every kind makes: faults that stop a run, and warnings."""

from collections.abc import Iterator

from trialsql.analyses.core.scope import Scope
from trialsql.analyses.core.value_checks import warn_of_values
from trialsql.data.variable import Variable
from trialsql.phrases import count


def check_adsl(scope: Scope) -> None:
    """Refuse an ADSL that does not have one record for each subject."""
    if not scope.joins_adsl:
        return
    for row in scope.steps().rows("core/faults/adsl"):
        if row["is_blank"]:
            scope.run.refuse(f"{scope.adsl} has a record without USUBJID", "Fill it in, or remove the record.", "adsl")
        else:
            some = f"{count(row['subjects'], 'subject')}, such as {row['example']}"
            remedy = "ADSL must have one record per subject."
            scope.run.refuse(f"{scope.adsl} has duplicate records for {some}", remedy, "adsl")


def warn_of_records(scope: Scope, noun: str = "record") -> list[Variable]:
    """Warn of what is likely a mistake in the filters, or in how the records meet ADSL.

    The result is the variables that a filter tests and that have no value at all, which a page may want to say too.
    """
    _warn_of_unknown_subjects(scope, noun)
    empty = list(_empty_filter_variables(scope))
    for variable, table in empty:
        scope.run.log.warning(f"A filter tests {variable.name}, which is missing in every record of {table}.")
    warn_of_values(scope)
    return [variable for variable, _ in empty]


def _warn_of_unknown_subjects(scope: Scope, noun: str) -> None:
    if not scope.joins_adsl or scope.adsl is scope.data:
        return
    row = scope.steps().add("population", "/core/population").row("core/faults/unknown_subjects")
    if row["records"]:
        fate = f"these {noun}s are left out" if scope.counts_subjects else "its variables are missing for them"
        who = f"{count(row['subjects'], 'subject')} with {count(row['records'], noun)}"
        example = row["example"] or "a blank id"
        scope.run.log.warning(f"Some subjects are not in {scope.adsl}; {fate}: {who}, such as {example}.")


def _empty_filter_variables(scope: Scope) -> Iterator[tuple[Variable, str]]:
    """Each with the name of its dataset."""
    columns = (column for condition in scope.all_conditions for column in condition.expression.columns)
    tested = sorted({name for column in columns for name in scope.behind(column)})
    own = [name for name in tested if name in scope.data and name in scope.own_columns]
    sources = [(scope.data, scope.data_name, own)]
    if scope.adsl and scope.adsl is not scope.data:
        # A flag of ADSL, such as DTHFL, is rightly blank when it applies to nobody.
        borrowed = [name for name in tested if name not in scope.data and not name.upper().endswith("FL")]
        sources.append((scope.adsl, str(scope.adsl), [name for name in borrowed if name in scope.adsl]))
    for table, table_name, names in sources:
        adsl = None if table is scope.data else table
        for row in scope.steps().rows("core/faults/blank_variables", names=names, adsl=adsl) if names else ():
            yield table.variable(row["name"]), table_name
