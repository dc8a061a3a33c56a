"""Decides where each of the rules that were brought in CDISC's format applies."""

from collections.abc import Iterable

from trialsql.analyses.check.binding import Checks, RuleOutcome
from trialsql.analyses.check.cdisc.compiler import Compiler, supported_level
from trialsql.analyses.check.cdisc.definition import CdiscRule
from trialsql.analyses.check.cdisc.metadata import Metadata
from trialsql.analyses.check.cdisc.scope import Edition, is_in_scope
from trialsql.analyses.check.records import RecordCheck
from trialsql.analyses.check.study import CheckedStudy, NotApplicable


def bind_cdisc(outcomes: Iterable[RuleOutcome], metadata: Metadata, edition: Edition, checks: Checks) -> None:
    """Add their checks to those of our own rules."""
    compiler = Compiler(metadata)
    for outcome in outcomes:
        with outcome.recording():
            _bind_brought(outcome, compiler, metadata.study, edition, checks)


def _bind_brought(
    outcome: RuleOutcome, compiler: Compiler, study: CheckedStudy, edition: Edition, checks: Checks
) -> None:
    rule = outcome.rule
    assert isinstance(rule, CdiscRule)
    if not (definition := rule.definition):
        outcome.record("error", rule.problem)
        return
    if definition.guides and not edition.is_among(definition.guides):
        raise NotApplicable(f"It is not a rule of {edition}.")
    level = supported_level(definition)
    about_study: dict[str | None, RecordCheck] = {}
    for domain in (domain for domain in study.domains if is_in_scope(domain, definition.scope)):
        if domain.unreadable and level != "study":
            outcome.record("not_run", f"{', '.join(domain.unreadable)} could not be read.")
        with outcome.recording():
            for check in compiler.checks(rule, level, domain) if domain.readable else ():
                # Every domain would say the same of the study.
                if level != "study" or about_study.setdefault(check.when, check) is check:
                    checks.records[check.source.domain].append(check)
            outcome.record("pass")
