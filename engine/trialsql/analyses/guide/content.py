"""What the sections are written from."""

from dataclasses import dataclass
from pathlib import Path

from trialsql.analyses.base import Tables
from trialsql.analyses.check.coverage import Coverage
from trialsql.analyses.check.sources import Sources
from trialsql.analyses.guide.baselines import BaselineDomain
from trialsql.analyses.guide.deviations import DeviationLog
from trialsql.analyses.guide.facts import Facts
from trialsql.analyses.guide.issues import ExplainedIssue
from trialsql.analyses.guide.long_methods import LongText
from trialsql.analyses.guide.model import DomainNotes, GuideSpec, Issue
from trialsql.analyses.guide.raw import RawData
from trialsql.analyses.guide.submission import Rows, Submission
from trialsql.formats.acrf.annotations import AnnotatedCrf


@dataclass
class Content:
    """Everything that the guide's sections are written from."""

    spec: GuideSpec
    dictionaries: dict[str, str]
    study: Submission
    sources: Sources
    facts: Facts
    tables: Tables
    coverage: Coverage
    issues: list[ExplainedIssue]
    resolved_issues: list[Issue]
    crf_file: Path | None
    crf: AnnotatedCrf | None
    used_reasons: set[int]
    raw: RawData
    findings: list[BaselineDomain]
    rollover_records: Rows
    deviation_log: DeviationLog | None
    deviation_counts: dict[str, int]
    long_texts: list[LongText]

    def rows(self, table: str) -> Rows:
        rows: Rows = self.tables[table].to_pylist()
        return rows

    def from_define(self, table: str) -> Rows:
        return self.sources.define.tables[f"define_{table}"].to_pylist() if self.sources.define else []

    def notes(self, *names: str) -> DomainNotes:
        """The author's notes under the first of these names that has any."""
        written = {name.strip().upper(): notes for name, notes in self.spec.domains.items()}
        return next((written[name] for name in names if name in written), DomainNotes())

    @property
    def has_criteria(self) -> bool:
        return bool(self.facts.design.get("TI") or self.spec.text.criteria.strip())

    @property
    def sponsor(self) -> str | None:
        return self.spec.sponsor or next((s for s in self.facts.summary("SPONSOR") if s != self.facts.study_id), None)
