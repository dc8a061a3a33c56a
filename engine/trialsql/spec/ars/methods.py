"""Tells what a method's operations compute. ARS has no vocabulary for that, so it goes by their names and roles."""

import re
from typing import Literal

from trialsql.spec.ars.event import ArsAnalysis, ArsMethod, ArsOperation, Event, Relationship, UnsupportedAnalysis, find

# Each is a column of an occurrence table's cells.
Statistic = Literal["n", "events", "pct", "p_value"]

# The number in a result's pattern, such as XX.X. The x of Max is none.
PLACEHOLDER = re.compile(r"(?<![A-Z])([XYZ])\1*(?:\.(\1+))?(?![A-Z])", re.IGNORECASE)

_PEOPLE = "(subject|patient|participant)s?"
_NAMES: dict[Statistic, str] = {
    "n": rf"n|count|(count|number) of (distinct |unique )?{_PEOPLE}|{_PEOPLE} count",
    "events": "(count|number) of (events|records)|(event|record) count",
    "pct": rf"%|percent(age)?( of {_PEOPLE})?",
    "p_value": r"(fisher.* )?p[- ]?value",
}

# The statistics of a continuous variable, by their names in a summary.
_DESCRIPTIVE = {
    "n": rf"n|count|(count|number) of (non-? ?missing )?(values|observations|records|results)|{_NAMES['n']}",
    "missing": "n ?miss|missing|(count|number) of missing( values| observations)?",
    "mean": "(arithmetic )?mean|average",
    "sd": r"sd|std|std\.? ?dev\.?|standard deviation",
    "se": "sem?|standard error( of the mean)?",
    "cv": "cv ?%?|coefficient of variation",
    "median": "median|50th percentile",
    "q1": "q1|(first|1st|lower) quartile|quartile 1|25th percentile",
    "q3": "q3|(third|3rd|upper) quartile|quartile 3|75th percentile",
    "min": "min(imum)?",
    "max": "max(imum)?",
    "sum": "sum",
    "geomean": "geometric mean",
    "geocv": "geometric (cv ?%?|coefficient of variation)",
}
_PERCENTILE = re.compile(r"p([1-9]\d?)|([1-9]\d?)(?:st|nd|rd|th) percentile")
# With any of these in its method, a mean or a median is not, or may not be, the plain one.
_NOT_PLAIN = re.compile(
    r"least.squares?|\bls.?mean|adjust|weight(ed|s)|\blog|kaplan|\bkm\b|survival|time.to|censor|model|ancova|anova|"
    r"mmrm|imput|difference|hodges|interpolat|type ?=? ?[13-9]|(definition|pctldef) ?=? ?[1-4]|trimmed|bootstrap"
)
_TESTS = {
    "anova": r"\banova\b|analysis of variance",
    "kruskal_wallis": "kruskal",
    "chi_square": r"chi.?sq",
    "fisher": "fisher",
}
# With any of these, a test is another than its name alone would say.
_VARIANT = re.compile(
    r"(one|1|left|right)[- ](sided|tailed)|mid[- ]?p|(two|three|[23]|multi)[- ]?(way|factor)|strat[aiu]|adjust|covaria|"
    r"ancova|repeated|mixed|welch|continuity|yates|correct|likelihood|wald|mantel|cmh|trend|mcnemar|rank|paired|"
    r"pairwise|monte|simulat|goodness|regression|site|cent(er|re)|interaction|factors|effects|controll|dunnett|tukey"
)


def counts_subjects(event: Event, analysis: ArsAnalysis) -> bool:
    """Whether its method is meant to count subjects, and not to describe values or to test."""
    method = find(event.methods, analysis.method_id, "method")
    names = [_name(operation) for operation in method.operations]
    if any(map(_is_p_value, names)):
        return False
    has_percentage = any(re.fullmatch(_NAMES["pct"], name) for name in names)
    return is_of_subjects(analysis) or has_percentage or all(map(names_subjects, method.operations))


def is_of_subjects(analysis: ArsAnalysis) -> bool:
    return analysis.variable.strip().upper() in ("USUBJID", "SUBJID")


def test_of(method: ArsMethod) -> str | None:
    """The test, if the method has a p-value. Any other that it has, or may be, is refused."""
    names = [_name(operation) for operation in method.operations]
    if not any(map(_is_p_value, names)):
        return None
    title = f"{method.name} {method.label or ''} {names[0]}".lower()
    words = f"{title} {method.description.lower()}"
    tests = [test for test, pattern in _TESTS.items() if re.search(pattern, words)]
    is_named = len(tests) == 1 and re.search(_TESTS[tests[0]], title)
    if len(names) > 1 or not is_named or _VARIANT.search(words) or ("exact" in words and tests != ["fisher"]):
        raise UnsupportedAnalysis(
            "its method is not the p-value alone of a one-way ANOVA, or of the Kruskal-Wallis, chi-square or "
            f"two-sided Fisher test: {method.name or method.id}"
        )
    return tests[0]


def descriptive_statistics(method: ArsMethod) -> list[tuple[ArsOperation, str]]:
    found = [(operation, _descriptive(operation)) for operation in method.operations]
    words = f"{method.name} {method.label or ''} {method.description}".lower()
    is_geometric = "geometric" in words and not any(statistic.startswith("geo") for _, statistic in found)
    if not found or is_geometric or _NOT_PLAIN.search(words):
        raise UnsupportedAnalysis(f"its method is not plain descriptive statistics: {method.name or method.id}")
    return found


def names_subjects(operation: ArsOperation) -> bool:
    return bool(re.search(_PEOPLE, _name(operation)))


def pattern_decimals(operation: ArsOperation) -> int | None:
    found = PLACEHOLDER.search(operation.result_pattern or "")
    return min(len(found[2] or ""), 15) if found else None


def statistics(event: Event, analysis: ArsAnalysis) -> list[tuple[ArsOperation, Statistic]]:
    method = find(event.methods, analysis.method_id, "method")
    found = [(operation, _statistic(method, operation)) for operation in method.operations]
    if not found or (len(found) > 1 and any(statistic == "p_value" for _, statistic in found)):
        raise _not_ours(method)
    if not (is_of_subjects(analysis) or _counts_levels(event, analysis, method)):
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


def _counts_levels(event: Event, analysis: ArsAnalysis, method: ArsMethod) -> bool:
    """Whether it is grouped by its own variable, and what it counts in each group can only be subjects."""
    groupings = (find(event.analysis_groupings, use.grouping_id, "grouping") for use in analysis.ordered_groupings)
    is_grouped = analysis.variable.strip().upper() in (each.grouping_variable.upper() or None for each in groupings)
    return is_grouped and (analysis.dataset.strip().upper() == "ADSL" or all(map(names_subjects, method.operations)))


def _name(operation: ArsOperation) -> str:
    return " ".join(operation.name.lower().split())


def _is_p_value(name: str) -> bool:
    return bool(re.fullmatch(r"(.* )?p[- ]?value", name))


def _descriptive(operation: ArsOperation) -> str:
    name = _name(operation)
    if statistic := next((key for key, pattern in _DESCRIPTIVE.items() if re.fullmatch(pattern, name)), None):
        return statistic
    if found := _PERCENTILE.fullmatch(name):
        return f"p{found[1] or found[2]}"
    raise UnsupportedAnalysis(f"its operation is no descriptive statistic that is known by name: {operation.name}")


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
    name = _name(operation)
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
