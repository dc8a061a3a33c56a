"""Decides where each rule applies, and keeps the account of why one did not run."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field

from trialsql.analyses.check.cdisc.definition import CdiscRule
from trialsql.analyses.check.domains import Domain
from trialsql.analyses.check.formula import Name
from trialsql.analyses.check.queries import QueryCheck, query_check
from trialsql.analyses.check.records import RecordCheck, fillings_for, record_checks
from trialsql.analyses.check.rule import Need, Rule
from trialsql.analyses.check.study import CheckedStudy, NotApplicable, NotRun
from trialsql.errors import TrialSQLError
from trialsql.phrases import listed

# Of the things that happened to a rule, the first of these is its status, unless it has findings.
_STATUSES = ("error", "not_run", "pass", "not_applicable")
MAX_REASONS = 3


@dataclass
class RuleOutcome:
    rule: Rule
    reasons: dict[str, list[str]] = field(default_factory=lambda: defaultdict(list))
    remarks: list[str] = field(default_factory=list)

    def silence(self, datasets: Sequence[str], reason: str) -> None:
        because = f": {reason.rstrip('.')}." if reason else "."
        if datasets:
            self.remarks.append(f"Silenced in {', '.join(datasets)}{because}")
        else:
            self.record("not_run", f"Silenced{because}")

    def record(self, status: str, reason: str = "") -> None:
        if reason not in self.reasons[status]:
            self.reasons[status].append(reason)

    @contextmanager
    def recording(self) -> Iterator[None]:
        """Record why the block could not bind the rule, and go on after it."""
        try:
            yield
        except NotRun as reason:
            self.record("not_run", str(reason))
        except NotApplicable as reason:
            self.record("not_applicable", str(reason))
        except TrialSQLError as error:
            self.record("error", str(error.problems[0]))

    @property
    def status(self) -> str:
        return next((status for status in _STATUSES if status in self.reasons), "not_applicable")

    @property
    def reason(self) -> str | None:
        stated = [reason for reason in self.reasons.get(self.status, ()) if reason][:MAX_REASONS]
        if self.status == "not_applicable" and not stated:
            return "No dataset has what it checks."
        return " ".join([*stated, *self.remarks]) or None


@dataclass
class Expectation:
    rule: Rule
    dataset: str
    variable: str


@dataclass
class Overlap:
    """One of our rules and a brought one that share an id. `by_variable` says that the latter tests variables."""

    own: str
    brought: str
    by_variable: bool


@dataclass
class Checks:
    """Every rule at every place where it applies, sorted by how it is run."""

    records: dict[Domain, list[RecordCheck]] = field(default_factory=lambda: defaultdict(list))
    datasets: dict[Domain, list[RecordCheck]] = field(default_factory=lambda: defaultdict(list))
    expectations: list[Expectation] = field(default_factory=list)
    queries: list[QueryCheck] = field(default_factory=list)
    values: list[QueryCheck] = field(default_factory=list)
    overlaps: list[Overlap] = field(default_factory=list)


def bind(outcomes: Iterable[RuleOutcome], study: CheckedStudy, lacking: Mapping[Need, str]) -> Checks:
    checks = Checks()
    for outcome in outcomes:
        rule = outcome.rule
        reasons = [lacking[need] for need in rule.all_needs if need in lacking]
        runs_once = (rule.query or rule.values) and not (rule.scope or rule.given)
        for domain in [None] if runs_once else study.in_scope(rule):
            with outcome.recording():
                if domain and domain.unreadable:
                    outcome.record("not_run", f"{', '.join(domain.unreadable)} could not be read.")
                if domain is None or domain.readable:
                    _bind_one(outcome, study, domain, reasons, checks)
    return checks


def overlaps(own: Sequence[RuleOutcome], brought: Sequence[RuleOutcome]) -> list[Overlap]:
    """The pairs of rules that may report the same fault. Each of ours gets a remark that says so."""
    by_id: dict[str, list[CdiscRule]] = defaultdict(list)
    for outcome in brought:
        if "pass" in outcome.reasons and isinstance(outcome.rule, CdiscRule):
            for name in (outcome.rule.id, *outcome.rule.refs):
                by_id[name.upper()].append(outcome.rule)
    pairs = []
    for outcome in (outcome for outcome in own if "pass" in outcome.reasons):
        shared = {rule.id: rule for name in outcome.rule.refs for rule in by_id.get(name.upper(), ())}
        pairs += [Overlap(outcome.rule.id, rule.id, rule.tests_variables) for rule in shared.values()]
        if shared:
            outcome.remarks.append(f"What {listed(shared)} also finds is reported there.")
    return pairs


def _bind_one(
    outcome: RuleOutcome, study: CheckedStudy, domain: Domain | None, lacking: list[str], checks: Checks
) -> None:
    rule = outcome.rule.for_keys(domain.keys) if domain else outcome.rule
    fillings = fillings_for(rule, study, domain) if domain else [{}]
    if lacking and (fillings or rule is not outcome.rule):
        raise NotRun(" ".join(lacking))
    if not fillings:
        return
    if rule.query or rule.values:
        if not (query := query_check(rule, study, domain)):
            return
        (checks.values if rule.values else checks.queries).append(query)
        if not domain and query.reads_profile and (unreadable := study.unreadable):
            outcome.record("not_run", f"{', '.join(unreadable)} could not be read.")
    elif domain and rule.expects:
        names = [Name.parse(name).filled(domain.prefix, each).pattern for each in fillings for name in rule.expects]
        checks.expectations += [Expectation(rule, part, v) for part, _ in domain.readable for v in dict.fromkeys(names)]
    elif domain:
        bound = [check for each in fillings for check in record_checks(rule, study, domain, each)]
        (checks.datasets if rule.having else checks.records)[domain] += bound
    outcome.record("pass")
