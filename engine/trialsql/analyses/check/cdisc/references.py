"""CORE's operations that read the guide, the model, terminology, define.xml and dictionaries."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import get_args

from trialsql.analyses.check.cdisc.definition import CoreOperation
from trialsql.analyses.check.cdisc.expressions import (
    Absent,
    CoreExpression,
    all_of,
    as_text,
    call,
    choice,
    constant,
    lookup,
    lowered,
    subquery,
)
from trialsql.analyses.check.cdisc.frames import Frame
from trialsql.analyses.check.cdisc.links import Pointers
from trialsql.analyses.check.cdisc.lists import Members, Operand, has_member
from trialsql.analyses.check.cdisc.metadata import Row
from trialsql.analyses.check.model import Dictionary
from trialsql.analyses.check.study import NotRun
from trialsql.formats.standards.names import class_name

_PACKAGES = {"sdtm": "SDTM", "send": "SEND", "adam": "ADaM"}
# Our column for each of CORE's names.
_KEYS = {"name": "variable", "simpleDatatype": "type", "ordinal": "variable_order"}
_RETURNED = {
    "term": {"code": "code", "value": "term", "pref_term": "preferred_term"},
    "codelist": {"code": "codelist_code", "value": "codelist", "pref_term": "name"},
}
_ATTRIBUTES = {"Term CCODE": "code", "Term Value": "term", "Term Preferred Term": "preferred_term"}
_ATTRIBUTES |= {"Codelist CCODE": "codelist_code", "Codelist Value": "codelist"}
_MEDDRA = {"SOC": ("SOCCD", "SOC"), "HLGT": ("HLGTCD", "HLGT"), "HLT": ("HLTCD", "HLT"), "LLT": ("LLTCD", "LLT")}
_MEDDRA |= {"PT": ("PTCD", "DECOD")}


def _names(rows: Iterable[Row], operation: CoreOperation) -> tuple[str, ...]:
    key = _KEYS.get(operation.key_name, operation.key_name)
    if key not in ("", "role", "core", "label", *_KEYS.values()):
        raise NotRun(f"trialsql lacks the metadata {operation.key_name}.")
    return tuple(row["variable"] for row in rows if not key or str(row.get(key)) == operation.key_value)


def _guide_variables(operation: CoreOperation, frame: Frame) -> tuple[str, ...]:
    rows = frame.metadata.guide_variables(frame.records)
    if not rows:
        raise NotRun(f"The standard does not describe {frame.records.name}.")
    return _names(rows, operation)


def _with_core(cores: str, operation: CoreOperation, frame: Frame) -> Operand:
    rows = frame.metadata.guide_variables(frame.records)
    return tuple(row["variable"] for row in rows if (row["core"] or "Perm") in cores.split())


def _model_variables(operation: CoreOperation, frame: Frame) -> tuple[str, ...]:
    return _names(frame.metadata.model_variables(frame.records), operation)


def _dataset_variables(operation: CoreOperation, frame: Frame) -> Operand:
    return tuple(name for name in _model_variables(operation, frame) if name in frame.records)


def _parent_variables(operation: CoreOperation, frame: Frame) -> Operand:
    pointers = Pointers(frame.records, frame.metadata)
    frame.metadata.require("standard")
    names = {each.name: _names(frame.metadata.model_variables(each), operation) for each in pointers.targets}
    return pointers.parent_variables(names)


def _related_is_custom(operation: CoreOperation, frame: Frame) -> Operand:
    known = has_member(tuple(frame.metadata.standard_domains), as_text(frame.records.column("RDOMAIN")))
    return call("opposite", known)


def _class_domains(operation: CoreOperation, frame: Frame) -> Operand:
    wanted = class_name(operation.domain_class) or operation.domain_class
    return tuple(name for name, row in frame.metadata.standard_domains.items() if wanted in ("", row["class"]))


def _referenced(by: str, operation: CoreOperation, frame: Frame, attribute: str = "name") -> Operand:
    """An attribute of the guide's variable that has the record's text as its name or label."""
    key = _KEYS.get(attribute, attribute)
    pointers = Pointers(frame.records, frame.metadata)
    domains = pointers.targets if frame.records.standard_domain == "SUPPQUAL" else [frame.records]
    rows = [row for domain in domains for row in frame.metadata.guide_variables(domain)]
    values = {row[by]: constant(row[key]) for row in rows if row.get(by) and row.get(key)}
    return choice(_text(frame, operation.name), values, next((value.kind for value in values.values()), "text"))


def _defined(operation: CoreOperation, frame: Frame) -> Operand:
    frame.metadata.require("define")
    rows = frame.metadata.variables(frame.records.parts[0], frame.records, as_defined=True)
    facts = {row["variable_name"]: row.get(operation.attribute_name) for row in rows}
    if not operation.name:
        values = {name: constant(fact) for name, fact in facts.items() if fact is not None and fact != ""}
        return choice(_text(frame, "variable_name"), values, next((v.kind for v in values.values()), "text"))
    fact = facts.get(frame.records.spelled(operation.name))
    return fact if isinstance(fact, tuple) else constant(fact)


def _terms(operation: CoreOperation, frame: Frame) -> Operand:
    key = _RETURNED.get(operation.level, {}).get(operation.returntype)
    if not key or not operation.codelists:
        raise NotRun("trialsql has codelist_terms only with codelists, level and returntype.")
    return tuple(dict.fromkeys(row[key] for name in operation.codelists for row in frame.metadata.terms(name)))


def _is_extensible(operation: CoreOperation, frame: Frame) -> Operand:
    if not operation.codelist:
        raise NotRun("trialsql has codelist_extensible only with a codelist.")
    return constant(bool(frame.metadata.terms(operation.codelist[0])[0]["extensible"]))


def _extended_terms(operation: CoreOperation, frame: Frame) -> Operand:
    names = [*operation.codelists, *operation.codelist]
    rows = frame.metadata.extended_terms()
    if "ALL" not in map(str.upper, names):
        codes = {frame.metadata.terms(name)[0]["codelist_code"] for name in names}
        rows = [row for row in rows if row["codelist_code"] in codes]
    return tuple(row["term"] for row in rows)


def _release_terms(operation: CoreOperation, frame: Frame) -> Operand:
    """The terms of the release that each record names. One that was not given is replaced by the newest that was."""
    if operation.ct_attribute not in _ATTRIBUTES:
        raise NotRun(f"trialsql lacks the ct_attribute {operation.ct_attribute}.")
    package, version = _PACKAGES[frame.records.family], _text(frame, operation.version)
    if not (dates := frame.metadata.releases([package])):
        raise NotRun(f"No {package} terminology was given (--terminology).")
    release = call(
        "first_met", [has_member(tuple(dates), version), "TRUE"], [version, constant(dates[-1])], kind="text"
    )
    return Members(subquery("release_terms", package, _ATTRIBUTES[operation.ct_attribute]), "text", (release,))


def _in_dictionary(
    frame: Frame, name: str, level: str, values: dict[str, CoreExpression], *, exact: bool
) -> CoreExpression:
    dictionary = next((each for each in get_args(Dictionary) if each == name.lower()), None)
    if not dictionary:
        raise NotRun(f"trialsql does not read the dictionary {name}.")
    frame.metadata.require(dictionary)
    query = subquery("dictionary", dictionary, level.upper() if dictionary == "meddra" else "", values, not exact)
    keys = [value if exact else lowered(value) for value in values.values()]
    return call("is_present", lookup(query, keys, "number"))


def _is_in_dictionary(columns: str, operation: CoreOperation, frame: Frame) -> Operand:
    names = zip(columns.split(), (operation.name, operation.external_dictionary_term_variable), strict=False)
    values = {column: _text(frame, name) for column, name in names}
    dictionary, level = operation.external_dictionary_type, operation.dictionary_term_type
    return _in_dictionary(frame, dictionary, level, values, exact=operation.case_sensitive)


def _is_in_meddra(columns: str, operation: CoreOperation, frame: Frame) -> Operand:
    tests = []
    for level, suffixes in _MEDDRA.items():
        names = dict(zip(("code", "term"), suffixes, strict=True))
        values = {column: _text(frame, f"--{names[column]}") for column in columns.split()}
        tests.append(_in_dictionary(frame, "meddra", level, values, exact=operation.case_sensitive))
    return all_of(tests)


def _text(frame: Frame, name: str) -> CoreExpression:
    found = frame.variable(name)
    if not isinstance(found, CoreExpression):
        raise Absent(name)
    return as_text(found)


# These also give a value for each attribute, under the operation's id followed by _label, _role and so on.
WITH_ATTRIBUTES = {
    "name_referenced_variable_metadata": partial(_referenced, "variable"),
    "label_referenced_variable_metadata": partial(_referenced, "label"),
}
OPERATIONS: dict[str, Callable[[CoreOperation, Frame], Operand]] = {
    "required_variables": partial(_with_core, "Req"),
    "expected_variables": partial(_with_core, "Exp"),
    "permissible_variables": partial(_with_core, "Perm"),
    "required_expected_variables": partial(_with_core, "Req Exp"),
    "get_column_order_from_library": _guide_variables,
    "get_model_column_order": _model_variables,
    "get_model_filtered_variables": _model_variables,
    "get_dataset_filtered_variables": _dataset_variables,
    "get_parent_model_column_order": _parent_variables,
    "variable_names": lambda _, frame: tuple(dict.fromkeys(frame.metadata.all_guide_variables())),
    "domain_label": lambda _, frame: constant(frame.metadata.domain_label(frame.records)),
    "domain_is_custom": lambda _, frame: constant(frame.metadata.is_custom(frame.records)),
    "related_domain_is_custom": _related_is_custom,
    "standard_domains": _class_domains,
    "get_library_class_domains": _class_domains,
    **WITH_ATTRIBUTES,
    "define_variable_metadata": _defined,
    "codelist_terms": _terms,
    "codelist_extensible": _is_extensible,
    "define_extensible_codelists": _extended_terms,
    "get_codelist_attributes": _release_terms,
    "valid_external_dictionary_value": partial(_is_in_dictionary, "term"),
    "valid_external_dictionary_code": partial(_is_in_dictionary, "code"),
    "valid_external_dictionary_code_term_pair": partial(_is_in_dictionary, "code term"),
    "valid_meddra_term_references": partial(_is_in_meddra, "term"),
    "valid_meddra_code_references": partial(_is_in_meddra, "code"),
    "valid_meddra_code_term_pairs": partial(_is_in_meddra, "code term"),
}
