"""The files and the summary of `trialsql standard`."""

import io
from collections import Counter
from collections.abc import Mapping, Sequence

import pyarrow as pa

from trialsql.formats.writers.csv import write_rows
from trialsql.report.document import Block, Bullets, Column, Document, Heading, ReportTable, Row
from trialsql.report.render import render
from trialsql.standards.catalog import Standard

VARIABLE_COLUMNS = (
    *("version", "class", "domain", "domain_label", "variable", "label", "type", "role", "core", "max_length"),
    *("variable_order", "allowed", "source"),
)

_SOURCES = {
    "guide": "The guide's table for the domain lists it.",
    "model": "The model allows it in the domain's class, or describes the dataset.",
    "inferred": "The guide's model was not given, and other domains of the class have it.",
    "supplement": "The guide's prose allows it in a special-purpose domain.",
    "overflow": "It continues text beyond 200 characters.",
    "disallowed": "The guide's prose forbids it here.",
    "other version": "Another of these versions allows it, and this one does not.",
    "sponsor": "A sponsor's standard or supplement adds, changes or forbids it.",
}


def files(standards: Sequence[Standard], tables: Mapping[str, pa.Table], warnings: Sequence[str]) -> dict[str, bytes]:
    """Each file's name and content."""
    contents = {}
    for name, rows in {**tables, "standard_variables": tables["standard_variables"].select(VARIABLE_COLUMNS)}.items():
        stream = io.BytesIO()
        write_rows(rows, stream)
        contents[f"{name.replace('_', '.')}.csv"] = stream.getvalue()
    return contents | {"standard.xlsx": render([_workbook(standards, tables, warnings)], "xlsx")}


def _workbook(standards: Sequence[Standard], tables: Mapping[str, pa.Table], warnings: Sequence[str]) -> Document:
    variables = tables["standard_variables"].select([*VARIABLE_COLUMNS, "format", "value_list", "codelist"])
    sheets = {
        "Variables": variables,
        "Datasets": tables["standard_datasets"],
        "Custom domains": tables["standard_classes"],
        "Codelists": tables["standard_codelists"],
        "Changes": tables["standard_changes"],
    }
    blocks: list[Block] = [_sheet(name, rows) for name, rows in sheets.items() if rows.num_rows]
    origins = [f"{standard}: {', '.join(path.name for path in standard.paths)}" for standard in standards]
    blocks += [Heading("Read from"), Bullets([*origins, *warnings])]
    blocks += [Heading("Sources"), Bullets([f"{source}: {meaning}" for source, meaning in _SOURCES.items()])]
    return Document("Completed standard", [", ".join(map(str, standards))], blocks)


def summary(standards: Sequence[Standard], tables: Mapping[str, pa.Table]) -> list[str]:
    variables = tables["standard_variables"].select(["standard", "version", "domain", "listed", "allowed"]).to_pylist()
    lines = []
    for standard in standards:
        own = [row for row in variables if (row["standard"], row["version"]) == (standard.name, standard.version)]
        listed, allowed = sum(row["listed"] for row in own), sum(row["allowed"] for row in own)
        lines.append(
            f"{standard}: {len({row['domain'] for row in own})} datasets; {listed:,} variables listed, "
            f"{allowed - listed:,} added, {len(own) - allowed:,} not allowed"
        )
    changes: dict[str, Counter[str]] = {}
    for row in tables["standard_changes"].to_pylist():
        what = "variables" if row["variable"] else "datasets"
        change = f"{what} {row['change']}" if row["change"] in ("added", "removed") else "attributes changed"
        changes.setdefault(f"{row['standard']} {row['from_version']} to {row['to_version']}", Counter())[change] += 1
    return lines + [
        f"{versions}: {', '.join(f'{change} {count:,}' for change, count in sorted(counts.items(), reverse=True))}"
        for versions, counts in changes.items()
    ]


def _sheet(name: str, rows: pa.Table) -> ReportTable:
    columns = [Column(field.name, "right" if pa.types.is_integer(field.type) else "left") for field in rows.schema]
    texts = [column.cast(pa.string()).fill_null("").to_pylist() for column in rows.columns]
    return ReportTable(columns, [Row(cells) for cells in zip(*texts, strict=True)], caption=name, sheet=name)
