"""Tells what a method's operations compute. ARS has no vocabulary for that, so it goes by their names and roles."""

import re
from typing import Literal

from trialsql.spec.ars.event import ArsAnalysis, ArsMethod, ArsOperation, Event, Relationship, UnsupportedAnalysis, find

# Each is a column of an occurrence table's cells.
Statistic = Literal["n", "events", "pct", "p_value"]

_PEOPLE = "(subject|patient|participant)s?"
_NAMES: dict[Statistic, str] = {
    "n": rf"n|count|(count|number) of (distinct |unique )?{_PEOPLE}|{_PEOPLE} count",
    "events": "(count|number) of (events|records)|(event|record) count",
    "pct": rf"%|percent(age)?( of {_PEOPLE})?",
    "p_value": r"(fisher.* )?p[- ]?value",
}


def statistics(event: Event, analysis: ArsAnalysis) -> list[tuple[ArsOperation, Statistic]]:
    method = find(event.methods, analysis.method_id, "method")
    found = [(operation, _statistic(method, operation)) for operation in method.operations]
    if not found or (len(found) > 1 and any(statistic == "p_value" for _, statistic in found)):
        raise _not_ours(method)
    if analysis.variable.strip().upper() not in ("USUBJID", "SUBJID"):
        raise UnsupportedAnalysis(f"it analyses {analysis.variable or 'no variable'}, not subjects")
    return found


def denominator(event: Event, analysis: ArsAnalysis) -> ArsAnalysis | None:
    """The analysis that counts the subjects under this one's percentages, if it has any."""
    operations = statistics(event, analysis)
    sources = []
    for operation in (operation for operation, statistic in operations if statistic == "pct"):
        roles = {r.referenced_operation_role.controlled_term: r for r in operation.referenced_operation_relationships}
        if not {"NUMERATOR", "DENOMINATOR"} <= roles.keys():
            raise UnsupportedAnalysis(f"its percentage {operation.id} lacks a numerator or a denominator")
        if _counted_by(event, analysis, roles["NUMERATOR"]) is not analysis:
            raise UnsupportedAnalysis("its numerator comes from another analysis")
        sources.append(_counted_by(event, analysis, roles["DENOMINATOR"]))
    if any(source is not sources[0] for source in sources):
        raise UnsupportedAnalysis("its percentages have different denominators")
    return sources[0] if sources else None


def _counted_by(event: Event, analysis: ArsAnalysis, relationship: Relationship) -> ArsAnalysis:
    named = {r.referenced_operation_relationship_id: r.analysis_id for r in analysis.referenced_analysis_operations}
    own = analysis.id if relationship.referenced_operation_role.controlled_term == "NUMERATOR" else None
    if not (wanted := named.get(relationship.id) or relationship.analysis_id or own):
        raise UnsupportedAnalysis("it does not say which analysis gives its denominators")
    source = find(event.analyses, wanted, "analysis")
    if not any(o.id == relationship.operation_id and statistic == "n" for o, statistic in statistics(event, source)):
        raise UnsupportedAnalysis(f"its percentage rests on {relationship.operation_id}, which is no count of subjects")
    return source


def _statistic(method: ArsMethod, operation: ArsOperation) -> Statistic:
    name = " ".join(operation.name.lower().split())
    statistic = next((key for key, pattern in _NAMES.items() if re.fullmatch(pattern, name)), None)
    words = f"{method.name} {method.label} {name}".lower()
    is_fisher = "fisher" in words and not re.search(r"(one|1|left|right)[- ](sided|tailed)|mid[- ]?p", words)
    if statistic is None:
        raise UnsupportedAnalysis(
            f"its operation is no plain count, percentage or p-value of Fisher's exact test: {operation.name}"
        )
    if statistic == "p_value" and not is_fisher:
        raise _not_ours(method)
    return statistic


def _not_ours(method: ArsMethod) -> UnsupportedAnalysis:
    return UnsupportedAnalysis(
        f"its method is neither a count of subjects nor Fisher's exact test: {method.name or method.id}"
    )
