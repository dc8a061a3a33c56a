"""Turns a rule about records into a condition on one domain, so that one pass can test all of the domain's rules."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field

from trialsql.analyses.check.domains import Domain
from trialsql.analyses.check.formula import Name, Slot, macro, parse_formula
from trialsql.analyses.check.rule import Rule
from trialsql.analyses.check.study import CheckedStudy, NotApplicable
from trialsql.compiler import quoting
from trialsql.data.variable import Kind
from trialsql.errors import SpecError


@dataclass
class Source:
    """What a FROM clause must offer: the domain's columns as `r`, subjects' variables, parsed dates, and joins."""

    domain: Domain
    columns: dict[str, None] = field(default_factory=dict)
    subjects: dict[Domain, dict[str, None]] = field(default_factory=dict)
    dates: dict[str, str] = field(default_factory=dict)
    joins: dict[str, None] = field(default_factory=dict)

    def add(self, other: "Source") -> None:
        self.columns |= other.columns
        self.dates |= other.dates
        self.joins |= other.joins
        for domain, columns in other.subjects.items():
            self.subjects.setdefault(domain, {}).update(columns)


@dataclass
class Group:
    """A subquery that a record is joined to by `keys`. `template` is unique, consistent or lookup.

    The keys are SQL and kind, of the record and in the subquery. For `consistent` the last is the value.
    """

    template: str
    source: Source
    keys: list[tuple[str, Kind]]
    inner_keys: list[tuple[str, Kind]]
    where: str | None

    @property
    def fastest_key(self) -> tuple[str, Kind]:
        """The key that most likely changes from one record to the next."""
        likely = (key for key in self.inner_keys if key[0].endswith(('SEQ"', 'TESTCD"', 'PARAMCD"', 'IDVARVAL"')))
        return next(likely, self.inner_keys[-1])

    @property
    def has_few_values(self) -> bool:
        """Whether it can read the domain's distinct combinations, which one scan collects for all such groups."""
        source = self.source
        per_subject = source.subjects or source.dates or "USUBJID" in source.columns
        return self.template == "consistent" and not per_subject


@dataclass
class Pick:
    """Which offending rows are findings: the first of each dataset if `is_whole`, of each group, or else all.

    `variable` and `groups` are SQL. `dataset` replaces the name of the row's own.
    """

    variable: str
    groups: list[str]
    is_whole: bool
    dataset: str | None


@dataclass
class RecordCheck:
    """`shown_source` is what its findings need, if that is more than its condition does."""

    rule: Rule
    source: Source
    when: str | None
    group: Group | None
    variable: str | None
    shown: list[tuple[str, str, Kind]]
    detail: str | None
    shown_source: Source | None = None
    pick: Pick | None = None


class _Writer:
    """Writes a rule's expressions for one domain and one filling of its placeholders."""

    def __init__(self, study: CheckedStudy, domain: Domain, fillings: Mapping[str, str]) -> None:
        self.study = study
        self.fillings = fillings
        self.source = Source(domain)

    def sql(self, text: str | None) -> str | None:
        return parse_formula(text).sql(self._slot) if text else None

    def resolve(self, name: Name) -> tuple[Domain, str]:
        owner = self.study.other(name.dataset) if name.dataset else self.source.domain
        return owner, name.filled(self.source.domain.prefix, self.fillings).pattern

    def present(self, names: Iterable[Name]) -> list[Name]:
        return [name for name in names for owner, variable in [self.resolve(name)] if variable in owner]

    def column(self, name: Name) -> tuple[str, Kind]:
        owner, variable = self.resolve(name)
        if "{" in variable:
            raise SpecError(f"Nothing says what the placeholder in {variable} stands for", "Name it under given.")
        if variable not in owner:
            if not name.optional:
                raise NotApplicable(f"{owner.name} has no {variable}.")
            return macro("missing", owner.kind(variable)), owner.kind(variable)
        columns = self.source.subjects.setdefault(owner, {}) if name.dataset else self.source.columns
        columns[variable] = None
        return f"{name.dataset.lower() or 'r'}.{quoting.name(variable)}", owner.kind(variable)

    def _slot(self, slot: Slot) -> str:
        if slot.function == "family":
            return quoting.literal(self.study.family)
        if slot.function == "has":
            return quoting.literal(bool(self.present(slot.names)))
        (sql, kind), *others = columns = [self.column(name) for name in slot.names]
        if slot.function == "value":
            return sql
        if slot.function == "differ":
            same_kind = kind == others[0][1]
            return macro("differ", *(sql if same_kind else macro("text", sql, kind) for sql, kind in columns))
        if slot.function in ("text", "number"):
            return macro(slot.function, sql, kind)
        if all(self.resolve(name)[1].endswith("DTC") for name in slot.names):
            return macro(f"parsed_{slot.function}", *map(self._parsed_date, slot.names))
        if slot.function == "is_after":
            raise SpecError("is_after() compares variables whose names end in DTC", "Use > for others.")
        return macro("iso_date", macro("text", sql, kind))

    def _parsed_date(self, name: Name) -> str:
        alias = quoting.name(f"{name.dataset}{self.resolve(name)[1]}_parsed".lower())
        self.source.dates[alias] = self.column(name)[0]
        return alias


def rule_names(rule: Rule) -> list[Name]:
    """The variables that decide where a rule applies, the most telling first."""
    listed: list[str] = [*(rule.unique or ()), *(rule.lookup.by if rule.lookup else ())]
    if rule.consistent:
        listed = [rule.consistent.value, *rule.consistent.within]
    if rule.one_to_one:
        listed = [*rule.one_to_one.pair, *rule.one_to_one.within]
    condition = rule.when or rule.having
    return [*map(Name.parse, listed), *(parse_formula(condition).names if condition else ())]


def fillings_for(rule: Rule, study: CheckedStudy, domain: Domain) -> list[dict[str, str]]:
    """Each way to fill the rule's placeholders so that the domain has every variable that it needs."""
    found: list[dict[str, str]] = [{}]
    required = [name for name in (*rule_names(rule), *map(Name.parse, rule.given)) if not name.optional]
    for name in sorted(required, key=lambda name: name.dataset):
        if not found or (name.dataset and "USUBJID" not in domain):
            return []
        variables = (study.other(name.dataset) if name.dataset else domain).variables
        found = [known | more for known in found for more in name.filled(domain.prefix, known).matches(variables)]
    return found


def record_checks(
    rule: Rule, study: CheckedStudy, domain: Domain, fillings: Mapping[str, str]
) -> Iterator[RecordCheck]:
    names = rule_names(rule)
    for template, keys in _groupings(rule):
        writer = _Writer(study, domain, fillings)
        when = writer.sql(rule.when or rule.having)
        if not any(name.dataset and name.pattern == "USUBJID" for name in names):
            # A subject who is not in DM is one finding, not one for each rule that reads DM.
            when = macro("for_known_subjects", when, list(writer.source.subjects)) if when else None
        group = _group(rule, template, writer, keys) if template else None
        shown = {}
        for name in writer.present(map(Name.parse, rule.show) if rule.show else [*keys[-1:], *names]):
            variable = writer.resolve(name)[1]
            shown[f"{name.dataset}.{variable}".lstrip(".")] = writer.column(name)
        listed = [(label, sql, kind) for label, (sql, kind) in shown.items()]
        detail = writer.sql(rule.detail)
        variable_name = next((label for label in shown if "." not in label), None)
        yield RecordCheck(rule, writer.source, when, group, variable_name, listed, detail)


def _groupings(rule: Rule) -> list[tuple[str | None, list[Name]]]:
    groupings: list[tuple[str | None, list[str]]] = [(None, [])]
    if rule.unique:
        groupings = [("unique", rule.unique)]
    elif rule.lookup:
        groupings = [("lookup", rule.lookup.by)]
    elif rule.consistent:
        groupings = [("consistent", [*rule.consistent.within, rule.consistent.value])]
    elif rule.one_to_one:
        pair = rule.one_to_one.pair
        groupings = [("consistent", [*rule.one_to_one.within, *ordered]) for ordered in (pair, pair[::-1])]
    return [(template, list(map(Name.parse, keys))) for template, keys in groupings]


def _group(rule: Rule, template: str, outer: _Writer, keys: list[Name]) -> Group:
    domain = outer.study.other(rule.lookup.target) if rule.lookup else outer.source.domain
    inner = _Writer(outer.study, domain, outer.fillings)
    compared = keys[-1:] if template == "consistent" else []
    keys = [name for name in keys if not name.optional or (outer.present([name]) and inner.present([name]))]
    if not keys or any(name not in keys for name in compared):
        raise NotApplicable(f"{domain.name} lacks the rule's variables.")
    where = inner.sql(rule.lookup.where if rule.lookup else rule.when)
    pairs = [(outer.column(name), inner.column(name)) for name in keys]
    as_text = [
        (own, other) if own[1] == other[1] else ((macro("text", *own), "text"), (macro("text", *other), "text"))
        for own, other in pairs
    ]
    return Group(template, inner.source, [own for own, _ in as_text], [other for _, other in as_text], where)
