"""The type that rules take a variable to have, so that a wrongly typed column is a finding and not a crash."""

import re

from trialsql.analyses.check.model import Family
from trialsql.data.variable import Kind, Variable

_SDTM_NUMBERS = re.compile(
    r"AGE|VISITNUM|VISITDY|TAETORD|[A-Z0-9]{2}(SEQ|(ST|EN|NOM)?DY|STRESN|STNRLO|STNRHI|DOSE|DOSTOT|VAMT|TPTNUM|LLOQ"
    r"|ULOQ|STREFN|PSTRG|REPNUM|LLTCD|PTCD|HLTCD|HLGTCD|BDSYCD|SOCCD)"
)
_ADAM: tuple[tuple[re.Pattern[str], Kind], ...] = (
    (re.compile(r".*(FL|DTF|TMF|DTC)|PARAM|PARAMCD|AVALC|BASEC|DTYPE|BASETYPE|AVISIT|U?SUBJID|STUDYID|SITEID"), "text"),
    (re.compile(r".*FN|A(ST|EN)?DY|(A|SRC|..)SEQ|AVAL|BASE|P?CHG|R2BASE|CNSR|AVISITN|PARAMN|AGE"), "number"),
    (re.compile(r".*DT"), "date"),
    (re.compile(r".*DTM"), "datetime"),
)
# What sql/checks/macros.sql can turn into each kind.
_CONVERTIBLE: dict[Kind, tuple[Kind, ...]] = {
    "number": ("text",),
    "date": ("number", "text", "datetime"),
    "datetime": ("number", "text", "date"),
}


def kind_by_name(name: str, family: Family) -> Kind | None:
    if family == "adam":
        return next((kind for pattern, kind in _ADAM if pattern.fullmatch(name)), None)
    return "number" if _SDTM_NUMBERS.fullmatch(name) else None


def kind_in_rules(variable: Variable, family: Family) -> Kind:
    stored = variable.kind
    expected = kind_by_name(variable.name.upper(), family) or (stored if family == "adam" else "text")
    if stored == "boolean" or expected == "text":
        return "text"
    return expected if stored in _CONVERTIBLE.get(expected, ()) else stored
