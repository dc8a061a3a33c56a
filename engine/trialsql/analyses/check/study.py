"""What is being checked: the domains of a library, and how a rule finds those that it applies to."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from trialsql.analyses.check.domains import Domain, DomainPart
from trialsql.analyses.check.model import Family
from trialsql.analyses.check.rule import Rule
from trialsql.data.libraries import Library
from trialsql.errors import TrialSQLError
from trialsql.log import Log


class NotRun(Exception):
    """A rule lacks something. The message is the reason that the report gives."""


class NotApplicable(Exception):
    """A rule is about a dataset or variable that the study does not have."""


@dataclass
class CheckedStudy:
    """`linked_dm` is the SDTM demographics behind an ADaM study."""

    family: Family
    domains: list[Domain]
    linked_dm: Domain | None = None

    def find(self, name: str) -> Domain | None:
        name = name.strip().upper()
        found = (d for d in self.domains if name in (d.name, *(part.name for part in d.parts)))
        return next(found, self.linked_dm if name == "DM" else None)

    @property
    def unreadable(self) -> list[str]:
        return [name for domain in self.domains for name in domain.unreadable]

    def dataset_names(self, name: str) -> list[str]:
        """The name itself and, if it is a domain's, those of its datasets."""
        name = name.strip().upper()
        return [name, *(part.name for domain in self.domains if domain.name == name for part in domain.parts)]

    def other(self, name: str) -> Domain:
        """The domain that a rule refers to by name."""
        domain = self.find(name)
        if domain is None and name.upper() == "DM" and self.family == "adam":
            raise NotRun("It needs the SDTM dataset DM; name its folder with --sdtm.")
        if domain is None and name.upper() in ("DM", "ADSL"):
            raise NotRun(f"It needs {name.upper()}, which is absent.")
        if domain is None:
            raise NotApplicable(f"There is no {name.upper()} dataset.")
        if domain.unreadable:
            raise NotRun(f"It needs {domain.unreadable[0]}, which could not be read.")
        return domain

    def in_scope(self, rule: Rule) -> Iterator[Domain]:
        for domain in self.domains:
            # An unreadable dataset may be of any class.
            unknown = not domain.readable and not domain.class_name and any(len(name) > 5 for name in rule.scope)
            if (not rule.scope or domain.is_among(rule.scope) or unknown) and not domain.is_among(rule.not_in):
                yield domain


def open_parts(library: Library, other_inputs: Collection[Path], log: Log) -> list[DomainPart]:
    """Each dataset of the library, with its header read."""
    parts = []
    skipped = {path.resolve() for path in other_inputs}
    for name in library.names:
        file = library.files.get(name)
        if file and file.resolve() in skipped:
            continue
        parts.append(open_part(library, name))
    for file, reason in library.skipped.items():
        log.note(f"{file.name} was not taken for a dataset. {reason.rstrip('.')}.")
    return parts


def open_part(library: Library, name: str) -> DomainPart:
    """A dataset that cannot be read comes back with the reason. One that the library lacks is an error."""
    file = library.files.get(name)
    part = DomainPart(name.upper(), None, file=file.name if file else None, bytes=file.stat().st_size if file else None)
    try:
        part.table = library.table(name)
    except TrialSQLError as error:
        if not library.holds(name) and all(skipped.stem.lower() != name for skipped in library.skipped):
            raise
        part.problem = problem_text(error)
    return part


def problem_text(error: TrialSQLError) -> str:
    """Why a dataset cannot be read, and where in it if the reader says."""
    problem = error.problems[0]
    place = f"line {problem.place}" if isinstance(problem.place, int) else problem.place
    cause = problem.cause.rstrip(".")
    return f"{cause} ({place})" if place else cause


def family_by_names(names: Sequence[str]) -> Family:
    if 2 * sum(name.startswith("AD") and len(name) > 2 for name in names) > len(names):
        return "adam"
    return "send" if "TX" in names else "sdtm"
