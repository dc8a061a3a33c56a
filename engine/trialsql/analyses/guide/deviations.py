"""Holds the settings for a protocol deviation log against the log and DV."""

from dataclasses import dataclass

from trialsql.analyses.base import Run
from trialsql.analyses.guide.model import Deviations
from trialsql.analyses.guide.submission import Submission
from trialsql.data.table import Table
from trialsql.data.variable import Variable
from trialsql.errors import SpecError, did_you_mean
from trialsql.spec.expressions import Expression, sas_condition

_IDENTIFYING = ("USUBJID", "SUBJID", "DVSPID", "DVREFID", "DVSTDTC", "DVTERM", "DVDECOD")


@dataclass(frozen=True)
class DeviationLog:
    """A log of protocol deviations. `pairs` has each of its columns with the variable of DV that it equals."""

    table: Table
    wanted: Expression | None
    pairs: list[tuple[Variable, str]]


def open_log(run: Run, study: Submission, settings: Deviations) -> DeviationLog:
    if not study.has("DV"):
        raise SpecError("There is a deviation log, but the study has no DV", "Add DV, or remove deviations.")
    log = run.libraries.find(settings.log, run.raw.folder)
    targets = [*study.domains["DV"].variables, "SUBJID"]
    match = settings.match or {name: name for name in _IDENTIFYING if name in log and name in targets}
    if not match:
        remedy = "Pair its columns with DV's variables, as in match: {Subject: SUBJID, Date: DVSTDTC}."
        raise SpecError("The deviation log has no identifying column in common with DV", remedy)
    pairs, wanted = [], None
    for column, target in match.items():
        with run.checking("deviations", "match", column):
            if target.strip().upper() not in targets:
                raise SpecError(f"DV has no variable {target}", did_you_mean(target, targets))
            pairs.append((log.variable(column), target.strip().upper()))
    with run.checking("deviations", "where"):
        wanted = sas_condition(settings.where, log.variables) if settings.where else None
    return DeviationLog(log, wanted, pairs)
