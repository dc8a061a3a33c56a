"""Writes Analysis Results Metadata for a run, by itself or merged into a copy of the study's define.xml.

What ARM has elements for goes there. The rest goes into the documentation as lines of key=value, which
spec/arm.py reads back.
"""

from collections.abc import Sequence
from pathlib import Path

from trialsql.data.table import Table
from trialsql.errors import DataError, OutputError
from trialsql.exchange.arm_settings import portable_settings
from trialsql.exchange.common import PURPOSE, REASON, population_criteria, refuse_to_replace_inputs
from trialsql.exchange.define_document import DefineDocument, copy_of, new_define
from trialsql.files import write_files
from trialsql.formats.containers.xml import Element, attributes, child, children
from trialsql.result import DescribedResult, Result, described
from trialsql.spec.arm import ItemGroup
from trialsql.spec.criteria import Criteria, Criterion, read_where
from trialsql.spec.written import DEFAULT_LIBRARY, write_setting
from trialsql.version import VERSION

_SUBJECT_LEVEL = "SUBJECT LEVEL ANALYSIS DATASET"
_LISTING_JOIN = "Variables that the records lack come from the subject-level dataset, which is joined on USUBJID."
_JOIN = "Denominators and arms come from the subject-level dataset, which is joined to the records on USUBJID."


def write_arm(
    results: Sequence[Result], path: Path, define: Path | None = None, version: str | None = None
) -> list[str]:
    """Write results as Analysis Results Metadata in a define.xml, and return notes for the user.

    `version` is Define-XML's: by default `define`'s, or 2.1.
    """
    refuse_to_replace_inputs(path, results, [define])
    outputs = [(result, described(result)) for result in results]
    if not (analysed := [output for _, output in outputs if output]):
        raise OutputError("ARM describes tables, listings and figures, and this run has none", "Leave out --arm.")
    notes = [f"ARM leaves out {result.id}, which is not an analysis." for result, output in outputs if not output]
    datasets = [entry for result in analysed for entry in _datasets(result)]
    document = copy_of(define, version) if define else new_define(version or "2.1", datasets, path.stem)
    if absent := [table.name.upper() for table, _ in datasets if table.name.upper() not in document.groups]:
        remedy = "Name the define.xml of these datasets, or leave out --define."
        raise DataError(f"It does not define {absent[0]}, which the run reads", remedy, file=define)
    unstated = [result.id for result in analysed if not _Display(document, result, path.parent).write()]
    if unstated:
        notes.append(f"ARM gives the reason {REASON} and the purpose {PURPOSE} for {', '.join(unstated)}. Review them.")
    write_files(path.parent, {path.name: document.content()})
    return notes


def _datasets(result: DescribedResult) -> list[tuple[Table, str]]:
    """The dataset analysed, then any ADSL, each with its class."""
    data, adsl = result.description.data, result.description.adsl
    found = [(data, _SUBJECT_LEVEL if data.name == "adsl" else result.description.structure)]
    if adsl and adsl.name == "adsl" != data.name:
        found.append((adsl, _SUBJECT_LEVEL))
    return found


class _Display:
    """Each key leaves `settings` when an element has said all of it."""

    def __init__(self, document: DefineDocument, result: DescribedResult, folder: Path) -> None:
        self.document = document
        self.result = result
        self.settings = portable_settings(result, folder)
        self.data, *self.adsl = (table for table, _ in _datasets(result))

    def write(self) -> bool:
        """Whether it replaced a display, and so kept that one's reason and purpose."""
        document, name = self.document, self.result.id
        displays = child(document.metadata, "AnalysisResultDisplays")
        if displays is None:
            displays = document.define("arm:AnalysisResultDisplays")
        old = next((d for d in children(displays, "ResultDisplay") if attributes(d).get("Name") == name), None)
        stated = attributes(child(old, "AnalysisResult"))
        position = len(displays) if old is None else displays.index(old)
        if old is not None:
            self._remove(old)
        display = document.add(displays, "arm:ResultDisplay", OID=document.oid(f"RD.{name}"), Name=name)
        displays.insert(position, display)
        self._drop_if("id", attributes(display).get("Name"))
        description = " ".join(" ".join(self.settings.setdefault("title", [])).split()) or name
        document.describe(display, description)
        if description.isprintable():
            self._drop_if("title", [description])
        display.extend([] if old is None else list(children(old, "DocumentRef")))
        self._analysis(display, description, stated)
        return old is not None

    def _analysis(self, display: Element, description: str, stated: dict[str, str]) -> None:
        document = self.document
        analysis = document.add(
            display,
            "arm:AnalysisResult",
            OID=document.oid(f"AR.{self.result.id}"),
            AnalysisReason=stated.get("AnalysisReason", REASON),
            AnalysisPurpose=stated.get("AnalysisPurpose", PURPOSE),
        )
        document.describe(analysis, description)
        self._datasets(analysis)
        lines = [f"{key}={write_setting(key, value)}" for key, value in self.settings.items()]
        document.describe(document.add(analysis, "arm:Documentation"), "\n".join(["Settings of trialsql:", *lines]))
        code = document.add(analysis, "arm:ProgrammingCode", Context=f"DuckDB SQL, from trialsql {VERSION}")
        document.add(code, "arm:Code", self.result.sql)

    def _datasets(self, analysis: Element) -> None:
        document, settings, description = self.document, self.settings, self.result.description
        comment = {"def_CommentOID": document.oid(f"COM.{self.result.id}.JOIN")} if self.adsl else {}
        for oid in comment.values():
            document.describe(
                document.define("def:CommentDef", OID=oid), _LISTING_JOIN if description.is_listing else _JOIN
            )
        datasets = document.add(analysis, "arm:AnalysisDatasets", **comment)
        if settings.get("data", "").strip().lower() in (self.data.name, str(self.data)):
            settings["data"] = str(self.data)
            self._drop_if("data", f"{DEFAULT_LIBRARY}.{self.data.name}")
        where = read_where(settings["where"]) if settings.get("where", "").strip() else ([], True)
        events = self._dataset(datasets, self.data, "where", *where)
        if description.population:
            settings["population"] = description.population
            for adsl in self.adsl:
                self._dataset(datasets, adsl, "population", *population_criteria(description.population, adsl))
        if self._variables(events, list(description.variables)) == list(description.variables):
            for key, implied in description.implied.items():
                self._drop_if(key, implied)

    def _dataset(self, datasets: Element, table: Table, key: str, parts: list[Criteria], complete: bool) -> Element:
        """A where clause can only join simple comparisons by AND, so anything else stays a setting too."""
        document, group = self.document, self._group(table)
        element = document.add(datasets, "arm:AnalysisDataset", ItemGroupOID=group.oid)
        checks = [(part, oid) for part in parts if isinstance(part, Criterion) and (oid := self._item(table, part))]
        if complete and checks and len(checks) == len(parts):
            del self.settings[key]
        if checks:
            clause_oid = document.oid(f"WC.{self.result.id}.{group.name}")
            document.add(element, "def:WhereClauseRef", WhereClauseOID=clause_oid)
            clause = document.define("def:WhereClauseDef", OID=clause_oid)
            for condition, oid in checks:
                check = document.add(
                    clause, "RangeCheck", Comparator=condition.comparator, SoftHard="Soft", def_ItemOID=oid
                )
                for value in condition.values:
                    document.add(check, "CheckValue", value)
        return element

    def _group(self, table: Table) -> ItemGroup:
        return self.document.groups[table.name.upper()]

    def _item(self, table: Table, condition: Criterion) -> str | None:
        """The OID of a condition's variable, if define.xml gives it the type that it has in the data."""
        group, variable = self._group(table), table.get(condition.variable)
        oid = group.oid_of(condition.variable)
        return oid if oid and variable and group.items[oid].kind == variable.kind else None

    def _variables(self, dataset: Element, names: list[str]) -> list[str]:
        oids = {name: oid for name in names if (oid := self._group(self.data).oid_of(name))}
        for oid in oids.values():
            self.document.add(dataset, "arm:AnalysisVariable", ItemOID=oid)
        return list(oids)

    def _drop_if(self, key: str, said: object) -> None:
        if self.settings.get(key) == said:
            del self.settings[key]

    def _remove(self, display: Element) -> None:
        """Remove a display, with the where clauses and comments that only it refers to."""

        def references(element: Element) -> set[str | None]:
            found = map(attributes, element.iter("{*}*"))
            return {named.get(name) for named in found for name in ("WhereClauseOID", "CommentOID")}

        metadata = self.document.metadata
        self.document.release(display)
        unused = references(display) - references(metadata)
        for definition in [*children(metadata, "WhereClauseDef"), *children(metadata, "CommentDef")]:
            if definition.get("OID") in unused:
                self.document.release(definition)
