"""Finds duplicate baseline records, and makes copies of the datasets without them."""

import re
import tempfile
from dataclasses import dataclass
from pathlib import Path

from trialsql.analyses.base import Run
from trialsql.analyses.check.domains import Domain
from trialsql.analyses.guide.model import Baselines
from trialsql.analyses.guide.submission import Rows, Submission
from trialsql.data.table import Table
from trialsql.data.variable import Variable
from trialsql.errors import Problem, SpecError, did_you_mean
from trialsql.formats.writers import write_dataset
from trialsql.spec.expressions import Expression, sas_condition

KEY = ["TESTCD", "CAT", "SCAT", "SPEC", "METHOD", "POS", "LOC", "LAT", "TPT", "TPTNUM", "REPNUM"]

_QUOTED_OR_PREFIX = re.compile(r"""('[^']*'|"[^"]*")|(?<![\w)])--(?=[A-Za-z])""")


@dataclass(frozen=True)
class BaselineDomain:
    """A findings domain, with the conditions that pick its baseline and its rollover records."""

    domain: Domain
    baseline: Expression | None
    rollover: Expression | None

    @property
    def columns(self) -> list[str]:
        return [name for condition in (self.baseline, self.rollover) if condition for name in condition.columns]


def findings_domains(run: Run, study: Submission, settings: Baselines) -> list[BaselineDomain]:
    """The domains that the settings cover. Faults are recorded on the run."""
    domains = {name: d for name, d in study.domains.items() if "USUBJID" in d and f"{d.prefix}TESTCD" in d}
    if settings.domains:
        parts = {part.name: name for name, domain in domains.items() for part in domain.parts}
        wanted = [parts.get(name.strip().upper(), name.strip().upper()) for name in settings.domains]
        for position, name in enumerate(wanted):
            # A list that several studies share may name a domain that this one did not collect.
            if len(name) == 2 and name not in study.domains and domains.keys() & wanted:
                run.log.warning(f"The study has no {name}, so it was not searched for duplicate baselines.")
            elif name not in domains:
                cause = f"The study has no findings domain {name}"
                run.refuse(cause, did_you_mean(name, domains), "baselines", "domains", position)
        domains = {name: domain for name, domain in domains.items() if name in wanted}
    baseline = _conditions(run, domains, settings, "where")
    rollover = _conditions(run, domains, settings, "rollover")
    if settings.where is None:
        baseline = {name: flag for name, domain in domains.items() if (flag := _flagged(domain, "BLFL", "LOBXFL"))}
        for name in sorted(domains.keys() - baseline.keys()) if settings.domains else ():
            run.log.warning(f"{name} has no baseline flag, so it was not searched. Give baselines.where.")
    if settings.cleaned and any(not table.dataset for d in domains.values() for _, table in d.readable):
        run.refuse("Cleaned copies are made of files only", "Use the audit instead.", "baselines", "cleaned")
    return [BaselineDomain(domain, baseline.get(name), rollover.get(name)) for name, domain in domains.items()]


def with_used_flags(findings: list[BaselineDomain], settings: Baselines, empty_variables: Rows) -> list[BaselineDomain]:
    """The domains that have a baseline condition. A --BLFL that is there but empty gives way to --LOBXFL."""
    empty = {(row["domain"], row["variable"]) for row in empty_variables}
    chosen = []
    for each in findings:
        domain = each.domain
        unused = settings.where is None and all((name, f"{domain.prefix}BLFL") in empty for name, _ in domain.readable)
        if baseline := (_flagged(domain, "LOBXFL") if unused else None) or each.baseline:
            chosen.append(BaselineDomain(domain, baseline, each.rollover))
    return chosen


def cleaned_copies(run: Run, study: Submission, findings: list[BaselineDomain], changed: set[str]) -> dict[str, bytes]:
    """By file name, each dataset in `changed` without its dropped records, in its own format where we write that."""
    copies = {}
    for name, table in (part for each in findings for part in each.domain.readable if part[0] in changed):
        assert table.dataset
        suffix = table.dataset.path.suffix.lower().replace(".sas7bdat", ".xpt")
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, name.lower() + suffix)
            for warning in _write_cleaned(study, name, table, path):
                run.log.warning(f"The cleaned copy of {name}: {warning}")
            copies[path.name] = path.read_bytes()
    return copies


def _write_cleaned(study: Submission, name: str, table: Table, path: Path) -> list[str]:
    rows = study.steps.query("baseline_cleaned", table=table, dataset=name)
    rows = rows.rename_columns([table.variable(column).name for column in rows.column_names])
    return write_dataset(rows, path, variables=table.variables, name=name, label=table.label)


def _flagged(domain: Domain, *suffixes: str) -> Expression | None:
    flag = next((suffix for suffix in suffixes if domain.prefix + suffix in domain), None)
    return _condition(f"upcase(--{flag}) = 'Y'", domain) if flag else None


def _condition(text: str, domain: Domain) -> Expression:
    prefixed = _QUOTED_OR_PREFIX.sub(lambda found: found[1] or domain.prefix, text)
    return sas_condition(prefixed, [Variable(name, kind) for name, kind in domain.variables.items()])


def _conditions(run: Run, domains: dict[str, Domain], settings: Baselines, key: str) -> dict[str, Expression]:
    """The condition in each domain that it fits. It must fit at least one."""
    text: str | None = getattr(settings, key)
    fitting: dict[str, Expression] = {}
    faults: dict[str, Problem] = {}
    for name, domain in domains.items() if text is not None else ():
        try:
            fitting[name] = _condition(text or "", domain)
        except SpecError as error:
            faults[name] = error.problems[0]
    for name, fault in faults.items():
        if not fitting:
            run.refuse(f"In {name}: {fault.cause}", fault.remedy, "baselines", key)
            break
        outcome = "it was not searched" if key == "where" else "all its records count as current"
        tell = run.log.warning if settings.domains or _flagged(domains[name], "BLFL", "LOBXFL") else run.log.note
        tell(f"baselines.{key} does not fit {name}, so {outcome}: {fault.cause}.")
    return fitting
