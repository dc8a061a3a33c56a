"""What a run gives back, and its files."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.csv

from trialsql.analyses.base import Analysis, Run, Tables
from trialsql.analyses.core.results import Description
from trialsql.files import file_stem
from trialsql.fingerprints import fingerprint
from trialsql.manifest import ManifestEntry
from trialsql.output_folder import OutputFolder, Outputs
from trialsql.provenance import dependencies, input_files, record
from trialsql.report.document import FIGURE_INCHES, Document, Figure
from trialsql.report.render import font_warnings, parse_formats, render
from trialsql.spec.base import Spec
from trialsql.version import VERSION


@dataclass(repr=False)
class Result:
    """What running a spec gives. `tables` has the result tables as Arrow, and `sql` the SQL behind them."""

    id: str
    tables: Tables
    sql: str
    _analysis: Analysis[Any]
    _built: Document | None = None
    # The names that it has written in each folder. Writing one more format does not make them stale.
    _written: dict[Path, set[str]] = field(default_factory=dict)

    @property
    def log(self) -> str:
        return str(self._analysis.run.log)

    @property
    def warnings(self) -> list[str]:
        return self._analysis.run.log.messages("WARNING")

    @property
    def found_errors(self) -> bool:
        """Whether a check found errors."""
        return self._analysis.found_errors

    def write(self, dir: str | PathLike[str], formats: str | Sequence[str] | None = None) -> list[Path]:
        """Write the report in each format, the tables as CSV, the SQL and the log: all of them or none."""
        folder, outputs = OutputFolder(Path(dir)), outputs_of(self, formats)
        written = self._written.setdefault(folder.path.resolve(), set())
        folder.store(outputs, also_current=written)
        written.update(outputs.contents)
        folder.save()
        return [folder.path / name for name in outputs.contents]

    def _document(self) -> Document:
        if self._built is None:
            self._built = self._analysis.document(self.tables)
        for warning in font_warnings(self._built):
            self._analysis.run.log.warning(warning)
        return self._built

    def _repr_html_(self) -> str:
        from html import escape

        page = escape(render([self._document()], "html").decode())
        return f'<iframe srcdoc="{page}" style="width:100%;height:40em;border:0"></iframe>'

    def __repr__(self) -> str:
        return f"<Result {self.id}: {', '.join(f'{name} ({len(rows)} rows)' for name, rows in self.tables.items())}>"


def outputs_of(result: Result, formats: str | Sequence[str] | None) -> Outputs:
    """A result's files, with its entry for the manifest."""
    analysis, document = result._analysis, result._document()
    run = analysis.run
    chosen = analysis.default_formats if formats is None else parse_formats(formats)
    parts = {name: render([document], name) for name in chosen}
    for figure in (block for block in document.blocks if isinstance(block, Figure)):
        for image in ("png", "svg"):
            size = (FIGURE_INCHES, FIGURE_INCHES * figure.aspect)
            parts[f"{figure.name}.{image}"] = figure.plot.image(image, *size)
    parts |= {f"{name}.csv": _csv(table) for name, table in result.tables.items()}
    parts |= analysis.files
    parts["sql"] = result.sql.encode()
    parts["log"] = (record(run) + result.log).encode()
    spec = str(run.raw.file or "")
    entry = ManifestEntry(
        result.id,
        file_stem((analysis.spec.file or "").strip() or result.id),
        titles=list(document.titles),
        trialsql=VERSION,
        spec=spec,
        spec_hash=spec and fingerprint(spec),
        inputs={name: fingerprint(name) for name in dependencies(run)},
        alerts=[[level, message] for level, message in run.log.entries if level != "NOTE"],
        found_errors=result.found_errors,
    )
    return Outputs(entry, {f"{entry.name}.{suffix}": content for suffix, content in parts.items()})


@dataclass(frozen=True)
class DescribedResult:
    """A result as ARM and ARS see it."""

    id: str
    sql: str
    spec: Spec
    run: Run
    description: Description


def described(result: Result) -> DescribedResult | None:
    """A result's description for ARM and ARS, or None for what is not an analysis, such as a check."""
    analysis = result._analysis
    description = analysis.describe(result.tables)
    return DescribedResult(result.id, result.sql, analysis.spec, analysis.run, description) if description else None


def document_of(result: Result) -> Document:
    return result._document()


def summary_of(result: Result) -> str | None:
    """What the terminal shows of a result, if not the start of its document."""
    return result._analysis.summary(result.tables)


def reads_a_database(result: Result) -> bool:
    return any(table.dataset is None for table in result._analysis.run.libraries.opened_tables())


def inputs_of(result: Result) -> list[Path]:
    """The files that it was made from."""
    return input_files(result._analysis.run)


def guide_starter(result: Result, inputs: Mapping[str, Any]) -> str:
    """The starter spec for the result of a guide. `inputs` has the keys that say where the files are."""
    from trialsql.analyses.guide.analysis import GuideAnalysis
    from trialsql.analyses.guide.starter import starter_spec

    assert isinstance(result._analysis, GuideAnalysis)
    return starter_spec(result._analysis.content, inputs)


def _csv(table: pa.Table) -> bytes:
    sink = pa.BufferOutputStream()
    sink.write(f"{','.join(table.column_names)}\n".encode())
    pyarrow.csv.write_csv(table, sink, pyarrow.csv.WriteOptions(include_header=False))
    return bytes(sink.getvalue())
