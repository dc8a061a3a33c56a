"""What the kinds that make tables from a Scope have in common."""

from abc import abstractmethod
from contextlib import nullcontext
from dataclasses import replace
from functools import cached_property
from typing import Any, TypeVar

from trialsql.analyses.base import Analysis, Tables
from trialsql.analyses.core.results import PRINTED, Description
from trialsql.analyses.core.scope import Scope
from trialsql.analyses.core.spec import DataSpec
from trialsql.analyses.core.table import Formatter, printed_table
from trialsql.analyses.core.wording import Wording, marks_in
from trialsql.compiler.plan import Plan
from trialsql.compiler.quoting import comment
from trialsql.compiler.statements import wrapped
from trialsql.compiler.steps import Steps
from trialsql.data.table import may_exceed
from trialsql.report.document import Document
from trialsql.spec.raw import fold_key

_SQL_WIDTH = 116
_MAX_RECORDS_ON_ONE_THREAD = 500_000
# These say how the result prints, and nothing of how it is computed.
_PAGE_KEYS = ("kind", "id", "file", "title", "footnotes", "page", "style")
_Spec = TypeVar("_Spec", bound=DataSpec)


class TableAnalysis(Analysis[_Spec]):
    """`validate` sets `scope`. The result `printed` is added to those of `analyse`, from the document."""

    scope: Scope

    @cached_property
    def formatter(self) -> Formatter:
        return Formatter(self.scope.style)

    def results(self) -> tuple[Tables, Document | None]:
        # Parallel sums of doubles differ in their last digits from run to run.
        is_large = may_exceed(self.scope.sources, _MAX_RECORDS_ON_ONE_THREAD)
        with nullcontext() if is_large else self.run.engine.one_thread():
            tables = self.analyse()
        document = self.worded(self.document(tables))
        return tables | {PRINTED.name: printed_table(document.blocks)}, document

    def worded(self, document: Document) -> Document:
        """The document with the style's labels, and with the footnote marks that the spec and the study write."""
        written = [self.run.raw.values, self.run.study.settings.model_dump()]
        return Wording(self.formatter.style, marks_in(written)).document(document)

    @abstractmethod
    def describe(self, tables: Tables) -> Description: ...

    def readable_plan(self, steps: Steps, result: str) -> Plan:
        """The query for a step as a reviewer gets it: under the spec, with its long lines broken."""
        needed = [replace(step, sql=wrapped(step.sql, _SQL_WIDTH)) for step in steps.plan(result).steps]
        return Plan(self.scope.sources, needed, self.spec_comment())

    def spec_comment(self) -> str:
        given: dict[str, Any] = {fold_key(key): value for key, value in self.run.raw.values.items()}
        parsed = self.spec.model_dump(mode="json", by_alias=True, exclude_unset=True, exclude_none=True)
        lines = [
            f"-- {key}: {comment(_as_typed(parsed[key]))}" for key in given if key in parsed.keys() - set(_PAGE_KEYS)
        ]
        return wrapped("\n".join(lines), _SQL_WIDTH) + "\n\n"


def _as_typed(value: object) -> str:
    if isinstance(value, dict):
        return f"{{{', '.join(f'{key}: {_as_typed(item)}' for key, item in value.items())}}}"
    if isinstance(value, list):
        return f"[{', '.join(map(_as_typed, value))}]"
    return str(value).lower() if isinstance(value, bool) else str(value)
