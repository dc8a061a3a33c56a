"""What a run gives back, and its files."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.csv

from trialsql.analyses.base import Analysis, Tables
from trialsql.files import file_stem, refuse_to_replace, write_files
from trialsql.log import Level
from trialsql.provenance import input_files, record
from trialsql.report.document import FIGURE_INCHES, Document, Figure
from trialsql.report.render import font_warnings, parse_formats, render


@dataclass(repr=False)
class Result:
    """`tables` holds the result tables as Arrow, and `sql` the SQL behind them."""

    id: str
    tables: Tables
    sql: str
    _analysis: Analysis[Any]
    _built: Document | None = None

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
        chosen = self._analysis.default_formats if formats is None else parse_formats(formats)
        document = self._document()
        parts = {name: render([document], name) for name in chosen}
        for figure in (block for block in document.blocks if isinstance(block, Figure)):
            for image in ("png", "svg"):
                size = (FIGURE_INCHES, FIGURE_INCHES * figure.aspect)
                parts[f"{figure.name}.{image}"] = figure.plot.image(image, *size)
        parts |= {f"{name}.csv": _csv(table) for name, table in self.tables.items()}
        parts |= self._analysis.files
        parts["sql"] = self.sql.encode()
        parts["log"] = (record(self._analysis.run) + self.log).encode()
        contents = {
            f"{file_stem(self._analysis.spec.file or self.id)}.{suffix}": content for suffix, content in parts.items()
        }
        inputs = list(input_files(self._analysis.run))
        for name in contents:
            refuse_to_replace(Path(dir, name), inputs, "Choose another folder.")
        return write_files(Path(dir), contents)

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


def document_of(result: Result) -> Document:
    return result._document()


def summary_of(result: Result) -> str | None:
    """What the terminal shows of a result, if not the start of its document."""
    return result._analysis.summary(result.tables)


def alerts_of(result: Result) -> list[tuple[Level, str]]:
    """The warnings and errors of its log."""
    return [(level, message) for level, message in result._analysis.run.log.entries if level != "NOTE"]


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
