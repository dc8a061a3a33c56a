"""The subject-level dataset and the analysis population."""

import re
from datetime import datetime

from trialsql.analyses.base import Run
from trialsql.compiler.quoting import name
from trialsql.data.table import Table
from trialsql.errors import SpecError
from trialsql.spec.expressions import Expression, sas_condition


def find_adsl(run: Run, data: Table, named: str | None = None) -> Table:
    """The ADSL that is named, else the one in the data's library, else the newest in any library."""
    if named:
        adsl, reason = run.libraries.find(named, run.raw.folder), "as the spec says"
    elif "adsl" in run.libraries[data.library].names:
        adsl, reason = run.libraries[data.library].table("adsl"), "in the data's library"
    else:
        found = [library.table("adsl") for library in run.libraries if "adsl" in library.names]
        if not found:
            remedy = "Name its folder with --lib adam=FOLDER, or the dataset with the key adsl."
            raise SpecError("No library holds ADSL, which gives the population and the arms", remedy)
        adsl = max(found, key=_made)
        if len(found) > 1 and any(table.dataset is None for table in found):
            raise SpecError(f"ADSL could be {' or '.join(map(str, found))}", "Name one with the key adsl.")
        dated = ", ".join(f"{table} ({_made(table):%Y-%m-%d %H:%M:%S})" for table in found)
        reason = f"the newest of {dated}" if len(found) > 1 else "the only one in any library"
        if len(found) > 1:
            run.log.warning(f"{data.library} has no ADSL, so {adsl} is used as {reason}. Name one with the key adsl.")
    run.log.note(f"ADSL is {adsl}, {reason}.")
    return adsl


def population_condition(population: str, adsl: Table) -> Expression:
    """A flag's name means that it is Y, or 1 if it is numeric. Anything else is SAS WHERE."""
    population = population.strip()
    if re.fullmatch(r"[^\W\d]\w*", population):
        flag = adsl.variable(population)
        population = f"{name(flag)}n = " + ("'Y'" if flag.kind == "text" else "1")
    return sas_condition(population, adsl.variables)


def _made(table: Table) -> datetime:
    if table.dataset is None:
        return datetime.min
    made = table.dataset.created or datetime.fromtimestamp(table.dataset.path.stat().st_mtime)
    return made.astimezone().replace(tzinfo=None) if made.tzinfo else made
