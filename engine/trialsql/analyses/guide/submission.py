"""The study's datasets as the guide's templates read them."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from trialsql.analyses.base import Run
from trialsql.analyses.check.domains import Domain
from trialsql.compiler.steps import Steps
from trialsql.data.variable import Kind
from trialsql.formats import metadata

Rows = list[dict[str, Any]]


class Submission:
    """The submitted datasets and their metadata.

    Templates get it as `study`. A domain or variable that the study lacks reads as empty.
    """

    def __init__(self, run: Run, domains: Sequence[Domain]) -> None:
        self._engine = run.engine
        self.steps = Steps(run.engine, "guide").given(study=self)
        # A domain that is there both whole and split counts once.
        by_parts = sorted(
            (domain for domain in domains if domain.readable), key=lambda domain: -len(domain.parts[0].name)
        )
        self.domains = dict(sorted({domain.name: domain for domain in by_parts}.items()))

    @property
    def subject_domains(self) -> list[Domain]:
        return [domain for domain in self.domains.values() if "USUBJID" in domain]

    @property
    def dosing_domain(self) -> str | None:
        return next((name for name in ("EX", "EC") if name in self.domains), None)

    @property
    def records_dosing(self) -> bool:
        return bool(self.dosing_domain) or self.has("DM", "RFXSTDTC")

    def has(self, domain: str, *variables: str) -> bool:
        """Whether the domain is there, with at least one of `variables` if any are named."""
        return domain in self.domains and (not variables or any(name in self.domains[domain] for name in variables))

    def kind(self, domain: str, variable: str) -> Kind:
        return self.domains[domain].kind(variable)

    def with_prefix(self, domain: str, suffixes: Iterable[str]) -> list[str]:
        return [self.domains[domain].prefix + suffix for suffix in suffixes]

    def rows(self, domain: str, columns: str | Sequence[str]) -> str:
        """A subquery of the columns, with `_dataset` and `_record`."""
        names = columns.replace("--", domain).split() if isinstance(columns, str) else columns
        if domain not in self.domains:
            return self.steps.sql("no_rows", columns=names)
        return self.domains[domain].rows(name.upper() for name in names)

    def put(self, name: str, columns: str, rows: Iterable[Mapping[str, object]]) -> None:
        self._engine.put(f"guide_{name}", metadata.table(metadata.columns(columns), rows))
