"""kind: check, as the runner sees it."""

from pathlib import Path

from trialsql.analyses.base import Analysis, Tables
from trialsql.analyses.check.checker import Checker
from trialsql.analyses.check.document import check_document
from trialsql.analyses.check.model import CheckSpec
from trialsql.analyses.check.problems import Problems
from trialsql.analyses.check.report import Report
from trialsql.analyses.core.results import ResultTable
from trialsql.compiler.plan import Plan
from trialsql.data.libraries import Library, portable_path
from trialsql.errors import DataError, SpecError, did_you_mean
from trialsql.formats.containers.sheets import SHEET_SUFFIXES
from trialsql.formats.containers.xml import is_xml
from trialsql.formats.define.reader import Define, find_define
from trialsql.report.document import Document
from trialsql.standards.tables import read_as_define


class CheckAnalysis(Analysis[CheckSpec]):
    model = CheckSpec
    result_tables = (
        ResultTable("rules", "rule:text status:text", "rule"),
        ResultTable("findings", "rule:text message:text", "rule dataset variable usubjid record"),
    )
    default_formats = ("xlsx", "html")

    def validate(self) -> None:
        with self.run.checking("library"):
            self._checker = Checker(self.run, self._subject(), self.spec)
            self._checker.validate()

    def analyse(self) -> Tables:
        tables = self._checker.check()
        problems = Problems(self.run.engine, self.spec)
        tables["problems"] = problems.table()
        self._report = Report(self._checker, tables)
        self._records = problems.records()
        self.found_errors = self._report.found_errors
        return tables

    def plan(self) -> Plan:
        return self._checker.plan()

    def document(self, tables: Tables) -> Document:
        return check_document(self.spec, self._report, self._records, self.page)

    def summary(self, tables: Tables) -> str:
        return self._report.summary()

    def _subject(self) -> Library | Define:
        run, reference = self.run, self.spec.library
        path = run.raw.folder / portable_path(reference)
        if reference.strip().lower() not in run.libraries.locations:
            if not path.exists():
                known = run.libraries.locations
                remedy = f"Check the path, or name a library. {did_you_mean(reference, known)}" if known else ""
                raise SpecError("There is no such file, folder or library", remedy or "Check the path.", file=path)
            if path.is_file() and (metadata := self._metadata_in(path)):
                return metadata
        library = run.libraries.library(reference, run.raw.folder)
        folder = Path(library.location.path)
        if not library.names and folder.is_dir() and (define := find_define(folder)):
            return self._metadata_in(define) or library
        return library

    def _metadata_in(self, path: Path) -> Define | None:
        """The define.xml or sponsor standard in a file. None if the file is a dataset."""
        self.run.inputs.append(path)
        if is_xml(path):
            return read_as_define(path)
        try:
            return read_as_define(path) if path.suffix.lower() in SHEET_SUFFIXES else None
        except DataError:
            return None


ANALYSIS = CheckAnalysis
