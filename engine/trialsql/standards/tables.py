"""Puts standards, terminology and a define.xml in an engine. Each table is always there, empty if nothing fills it."""

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

import pyarrow as pa

from trialsql.backends.engine import Engine
from trialsql.errors import DataError
from trialsql.formats.containers.xml import is_xml
from trialsql.formats.define import tables as define_tables
from trialsql.formats.define.reader import Define, read_define
from trialsql.formats.define.schema import schema_errors
from trialsql.formats.metadata import table
from trialsql.formats.standards import terminology
from trialsql.formats.standards.define import define_of
from trialsql.formats.standards.terminology import Release, read_terminology
from trialsql.log import Log
from trialsql.standards.catalog import Standard, choose, exports_in, read_standards
from trialsql.standards.completion import complete


def put_define(engine: Engine, define: Define | None, schema: Path | None = None) -> None:
    """Put a define.xml's tables in the engine. `schema` is CDISC's XSD, or its folder, to validate against."""
    for name, columns in define_tables.SCHEMAS.items():
        rows = define.tables[name] if define else columns.empty_table()
        if define and schema and name == "define_schema_errors":
            rows = table(columns, schema_errors(define, schema))
        engine.put(name, rows)


def put_terminology(engine: Engine, paths: Iterable[Path]) -> list[Release]:
    """Put releases of terminology in the engine. Of two files of one release, the later is kept."""
    releases = list({(each.package, each.release): each for each in map(read_terminology, paths)}.values())
    for name, columns in terminology.SCHEMAS.items():
        engine.put(name, pa.concat_tables([columns.empty_table(), *(each.tables[name] for each in releases)]))
    return releases


def put_standards(
    engine: Engine,
    paths: Iterable[Path],
    *,
    log: Log | None = None,
    version: str | None = None,
    prefer: str | None = None,
    supplements: Sequence[Path] = (),
    terminology: Sequence[Release] = (),
    custom_domains: Mapping[str, str] | None = None,
) -> list[Standard]:
    """Put the completed standards in the engine.

    `version` must be among the files. `prefer` gives way to the newest. With neither, every version is kept.

    `custom_domains` gives the class of each domain that the guide may lack.
    """
    standards = read_standards(paths)
    standards = choose(standards, version, prefer) if standards else []
    tables = complete(
        standards, supplements=supplements, terminology=terminology, custom_domains=custom_domains, log=log
    )
    for name, rows in tables.items():
        engine.put(name, rows)
    return standards


def read_as_define(path: Path) -> Define:
    """A define.xml, or a sponsor's workbook or CSV file as the tables of one."""
    if is_xml(path):
        return read_define(path)
    exports = [export for export in exports_in(path) if export.variables]
    if len(exports) != 1:
        remedy = "Name a file that holds the variables of one version."
        raise DataError(f"It holds the variables of {len(exports)} standards", remedy, file=path)
    return define_of(exports[0])
