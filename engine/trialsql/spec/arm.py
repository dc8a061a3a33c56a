"""The front end for Analysis Results Metadata in a define.xml."""

import re
from dataclasses import dataclass, replace
from pathlib import Path
from typing import cast

from trialsql.data.variable import TREATMENT, Kind
from trialsql.errors import Problem, SpecError
from trialsql.formats.containers.xml import Element, attributes, child, children, text
from trialsql.formats.define.reader import Define, read_define
from trialsql.spec.criteria import COMPARATORS, Criterion, population_text, read_where, where_text
from trialsql.spec.raw import RawSpec, SpecFile, fold_key
from trialsql.spec.written import DEFAULT_LIBRARY, OCCURRENCE_KEYS, default_libraries, key_of, read_setting

_SETTING = re.compile(r"\s*(\w+)\s*=(.*)")
_POPULATION_FLAGS = ("SAFFL", "ITTFL", "FASFL", "PPROTFL", "COMPLFL", "RANDFL", "ENRLFL")


@dataclass(frozen=True)
class Item:
    """A variable as define.xml describes it."""

    name: str
    label: str
    kind: Kind
    is_coded: bool


@dataclass(frozen=True)
class ItemGroup:
    """A dataset, with its variables by OID."""

    oid: str
    name: str
    known_class: str | None
    items: dict[str, Item]

    def oid_of(self, name: str) -> str | None:
        return next((oid for oid, item in self.items.items() if item.name == name.upper()), None)


class _UnsupportedResult(Exception):
    """Raised for a result that trialsql does not make. The message says why."""


def read_specs(path: Path) -> SpecFile:
    define = read_define(path)
    metadata = child(define.root, "Study", "MetaDataVersion")
    displays = child(metadata, "AnalysisResultDisplays")
    if metadata is None or displays is None:
        remedy = "Write a spec instead; `trialsql run SPEC --arm FILE --define THIS_FILE` then adds it."
        raise SpecError("It has no Analysis Results Metadata", remedy, file=path)
    if define.version == "1.0":
        cause = "Its results metadata is the draft for Define-XML 1.0, whose selection criteria are prose"
        raise SpecError(cause, "Write specs for its displays, or use ARM 1.0 in Define-XML 2.", file=path)
    reader = _ArmReader(path, metadata, item_groups(define))
    found = SpecFile([])
    for display in children(displays, "ResultDisplay"):
        name = attributes(display).get("Name") or attributes(display).get("OID", "")
        results = list(children(display, "AnalysisResult"))
        for number, result in enumerate(results, 1):
            identifier = f"{name}-{number}" if len(results) > 1 else name
            titles = [_description(display), *([_description(result)] if len(results) > 1 else [])]
            try:
                found.specs.append(reader.spec(result, identifier, list(dict.fromkeys(filter(None, titles)))))
            except _UnsupportedResult as reason:
                found.skipped.append(f"{identifier}: {reason}.")
    return found


def item_groups(define: Define) -> dict[str, ItemGroup]:
    """A define.xml's datasets, by OID."""
    groups = {
        row["oid"]: ItemGroup(row["oid"], row["dataset"] or "", row["known_class"], {})
        for row in define.tables["define_datasets"].to_pylist()
    }
    for row in define.tables["define_variables"].to_pylist():
        if row["variable"]:
            kind: Kind = "number" if row["type"] == "Num" else "text"
            item = Item(row["variable"], row["label"] or "", kind, bool(row["codelist_oid"]))
            groups[row["dataset_oid"]].items[row["item_oid"]] = item
    return groups


def _line(element: Element) -> int:
    return cast(int, element.sourceline)


def _description(element: Element) -> str:
    return " ".join((text(element, "Description", "TranslatedText") or "").split())


class _ArmReader:
    """Turns ARM's analysis results into specs."""

    def __init__(self, path: Path, metadata: Element, groups: dict[str, ItemGroup]) -> None:
        self.path = path
        self.groups = groups
        self.adsl = next((group for group in groups.values() if group.name == "ADSL"), ItemGroup("", "ADSL", None, {}))
        self.clauses = {attributes(clause).get("OID"): clause for clause in children(metadata, "WhereClauseDef")}

    def spec(self, result: Element, identifier: str, titles: list[str]) -> RawSpec:
        raw = RawSpec({}, self.path, {(): _line(result)})
        _read_documentation(result, raw)
        written = dict(raw.values)
        raw.values = {"kind": "occurrence", "id": identifier, "title": titles} | written
        try:
            used = [(self._group(element), element) for element in result.iterfind("{*}*/{*}AnalysisDataset")]
            data = _main_dataset([group for group, _ in used])
            if "kind" not in written:
                _refuse_other_analyses(result, data)
            if "query" not in written:
                raw.values.setdefault("data", f"{DEFAULT_LIBRARY}.{data.name.lower()}")
            library = re.fullmatch(r"(\w+)\.\w+", str(raw.values.get("data", f"{DEFAULT_LIBRARY}.{data.name}")))
            if not library or not (self.path.parent / library[0]).is_file():
                raw.study = default_libraries(self.path, library[1].lower() if library else DEFAULT_LIBRARY, data.name)
            if fold_key(raw.values["kind"]) == "occurrence":
                self._variables(raw, used, written)
            self._criteria(raw, used, data)
        except SpecError as error:
            raw.problems += map(raw.locate, error.problems)
        return raw

    def _group(self, dataset: Element) -> ItemGroup:
        oid = attributes(dataset).get("ItemGroupOID", "")
        if oid not in self.groups:
            raise self._undefined("dataset", oid, dataset)
        return self.groups[oid]

    def _variables(self, raw: RawSpec, used: list[tuple[ItemGroup, Element]], written: dict[str, object]) -> None:
        levels = []
        for group, dataset in used:
            for variable in children(dataset, "AnalysisVariable"):
                oid = attributes(variable).get("ItemOID", "")
                if not (item := group.items.get(oid)):
                    raise self._undefined(f"variable of {group.name}", oid, variable)
                if treatment := TREATMENT.fullmatch(item.name):
                    raw.values.setdefault("treatment", f"TRT{treatment[1] or '01'}{treatment[2]}")
                elif item.kind == "number" and not item.is_coded and "kind" not in written:
                    raise _UnsupportedResult(f"it analyses the number {item.name}")
                elif item.name != "USUBJID":
                    levels.append(item.name)
        if not written.keys() & {"levels", "rows", "any_label"}:
            if not levels:
                raise _UnsupportedResult("it names no analysis variable to make rows of")
            raw.values["levels"] = levels
        if "treatment" not in raw.values and "kind" not in written:
            raw.notes.append(
                "ARM names no treatment variable, so the arms are TRT01A. A line treatment= names another."
            )

    def _criteria(self, raw: RawSpec, used: list[tuple[ItemGroup, Element]], data: ItemGroup) -> None:
        kinds: dict[Criterion, Kind] = {}
        for group, dataset in used:
            for reference in children(dataset, "WhereClauseRef"):
                oid = attributes(reference).get("WhereClauseOID", "")
                if oid not in self.clauses:
                    raise self._undefined("where clause", oid, reference)
                kinds |= (self._condition(check, group, data) for check in children(self.clauses[oid], "RangeCheck"))
        is_occurrence = fold_key(raw.values["kind"]) == "occurrence"
        # A population flag that the events carry selects the denominator too, unless ADSL has criteria of its own.
        copies_count = is_occurrence and "population" not in raw.values and all(g is not self.adsl for g, _ in used)
        subjects = [c for c in kinds if c.dataset != data.name or (copies_count and self._is_population_flag(c))]
        if is_occurrence and not subjects and "population" not in raw.values:
            raw.values["population"] = "all"
            raw.notes.append("ARM selects no population, so the denominators are all subjects of ADSL.")
        _add_criteria(raw, "population", {c: kinds[c] for c in subjects})
        _add_criteria(raw, "where", {c: kind for c, kind in kinds.items() if c not in subjects})

    def _condition(self, check: Element, group: ItemGroup, data: ItemGroup) -> tuple[Criterion, Kind]:
        oid, comparator = (attributes(check).get(name, "") for name in ("ItemOID", "Comparator"))
        owner = next((g for g in (group, self.adsl, data) if oid in g.items), None)
        if owner is None:
            raise self._undefined(f"variable of {group.name} or ADSL", oid, check)
        item = owner.items[oid]
        values = tuple(text(value) or "" for value in children(check, "CheckValue"))
        comparator = comparator.upper()
        if comparator not in COMPARATORS or not values or (len(values) > 1 and "IN" not in comparator):
            cause = (
                f"The criterion on {item.name} has the comparator {comparator or 'missing'} and {len(values)} values"
            )
            remedy = "Use IN or NOTIN with values, or EQ, NE, LT, LE, GT or GE with one."
            raise SpecError(cause, remedy, file=self.path, place=_line(check))
        return Criterion(item.name, comparator, values, owner.name), item.kind

    def _is_population_flag(self, condition: Criterion) -> bool:
        item = self.adsl.items.get(self.adsl.oid_of(condition.variable) or "")
        labelled = item and re.fullmatch(r"\w+F[LN]", item.name) and "population" in item.label.lower()
        return bool(labelled) or re.sub("FN$", "FL", condition.variable) in _POPULATION_FLAGS

    def _undefined(self, noun: str, oid: str, element: Element) -> SpecError:
        cause = f"{oid or 'A reference without an OID'} is not defined as a {noun}"
        return SpecError(cause, "Correct the reference.", file=self.path, place=_line(element))


def _read_documentation(result: Element, raw: RawSpec) -> None:
    """The spec keys in a result's documentation.

    Only whole lines of the form key=value count. Without a line kind=, only the keys of an occurrence table do.
    """
    documentation = child(result, "Documentation", "Description", "TranslatedText")
    if documentation is None:
        return
    lines = enumerate("".join(map(str, documentation.itertext())).split("\n"), _line(documentation))
    settings = [(number, key_of(found[1]), found[2]) for number, line in lines if (found := _SETTING.fullmatch(line))]
    has_kind = any(key == "kind" for _, key, _ in settings)
    for number, key, value in settings:
        if not has_kind and key not in OCCURRENCE_KEYS:
            raw.notes.append(f"The documentation's line {key}= is taken as prose: {key} is not a key.")
        elif (key,) in raw.places:
            raw.problems.append(Problem(f"{key} is given twice", "Keep one.", raw.file, number))
        else:
            raw.places[key,] = number
            try:
                if (given := read_setting(key, value)) is not None:
                    raw.values[key] = given
            except SpecError as error:
                raw.problems += [problem.at(raw.file, number) for problem in error.problems]


def _main_dataset(groups: list[ItemGroup]) -> ItemGroup:
    others = [group for group in groups if group.name != "ADSL"]
    if len(others) > 1:
        raise _UnsupportedResult(f"it joins {' and '.join(group.name for group in others)}")
    if not groups:
        raise _UnsupportedResult("it names no dataset")
    return (others or groups)[0]


def _refuse_other_analyses(result: Element, data: ItemGroup) -> None:
    has_terms = any(re.fullmatch("[A-Z]{2}(DECOD|TERM|TRT)", item.name) for item in data.items.values())
    unclassed = data.known_class in (None, "ADaM Other") and data.name != "ADSL"
    if data.known_class != "Occurrence Data Structure" and not (unclassed and has_terms):
        raise _UnsupportedResult(f"{data.name} is not an occurrence dataset")
    if "ParameterOID" in attributes(result):
        raise _UnsupportedResult("it analyses a parameter")


def _add_criteria(raw: RawSpec, key: str, criteria: dict[Criterion, Kind]) -> None:
    """Add a result's selection criteria to the spec.

    They apply as well as the documentation's line for the same key, which may repeat them.
    """
    if not criteria:
        return
    line = str(raw.values.get(key, "all"))
    if line.lower() == "all":
        raw.values[key] = (where_text if key == "where" else population_text)(list(criteria), criteria.__getitem__)
        return
    expression = f"{line} = 'Y'" if key == "population" and line.isidentifier() else line
    repeated = read_where(expression)[0]
    if any(replace(condition, dataset="") not in repeated for condition in criteria):
        raw.values[key] = f"{where_text(criteria, criteria.__getitem__)} and ({expression})"
