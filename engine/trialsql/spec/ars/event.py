"""The parts of an ARS 1.0 reporting event that say what to compute."""

import json
from collections.abc import Iterable
from pathlib import Path
from typing import Any, Literal, TypeVar

from pydantic import BaseModel, ConfigDict, ValidationError
from pydantic.alias_generators import to_camel
from ruamel.yaml.nodes import MappingNode, Node, SequenceNode

from trialsql.errors import Problem, SpecError
from trialsql.files import read_text
from trialsql.spec.criteria import COMPARATORS, Compound, Criteria, Criterion
from trialsql.spec.loading import MAX_ARS_YAML_BYTES
from trialsql.spec.yaml import compose, is_null

MAX_BYTES = 500_000_000
MAX_CONDITIONS = 2_000
MAX_DEPTH = 20
_MAX_PROBLEMS = 20
_TRUTH_KEYS = ("dataDriven", "resultsByGroup")
_NUMBER_KEYS = ("level", "order", "version", "firstPage", "lastPage", "pageNumbers")


class UnsupportedAnalysis(Exception):
    """Raised for an analysis that trialsql does not run. The message says why."""


class ArsPart(BaseModel):
    model_config = ConfigDict(alias_generator=to_camel, coerce_numbers_to_str=True, defer_build=True)


class _Named(ArsPart):
    id: str
    name: str = ""
    label: str | None = None


class ArsComparison(ArsPart):
    dataset: str = ""
    variable: str = ""
    comparator: str = ""
    value: list[str] = []


class ArsExpression(ArsPart):
    logical_operator: Literal["AND", "OR", "NOT"]
    where_clauses: list["Clause"] = []


class Clause(ArsPart):
    order: int = 0
    condition: ArsComparison | None = None
    compound_expression: ArsExpression | None = None
    sub_clause_id: str | None = None


class ArsSelection(_Named, Clause):
    """An analysis set, a data subset or a group."""


class ArsGrouping(_Named):
    data_driven: bool
    grouping_dataset: str = ""
    grouping_variable: str = ""
    groups: list[ArsSelection] = []


class ArsTerm(ArsPart):
    controlled_term: str | None = None


class Relationship(ArsPart):
    id: str
    referenced_operation_role: ArsTerm
    operation_id: str
    analysis_id: str | None = None


class ArsOperation(_Named):
    result_pattern: str | None = None
    referenced_operation_relationships: list[Relationship] = []


class ArsMethod(_Named):
    description: str = ""
    operations: list[ArsOperation]


class GroupingUse(ArsPart):
    order: int
    grouping_id: str
    results_by_group: bool


class ArsReference(ArsPart):
    referenced_operation_relationship_id: str
    analysis_id: str


class ArsAnalysis(_Named):
    method_id: str
    dataset: str = ""
    variable: str = ""
    analysis_set_id: str | None = None
    data_subset_id: str | None = None
    ordered_groupings: list[GroupingUse] = []
    referenced_analysis_operations: list[ArsReference] = []


class Event(ArsPart):
    analyses: list[ArsAnalysis]
    analysis_sets: list[ArsSelection] = []
    data_subsets: list[ArsSelection] = []
    analysis_groupings: list[ArsGrouping] = []
    methods: list[ArsMethod] = []
    # These only say how results print, so a fault in them must not stop the analyses. outputs.py reads them.
    outputs: Any = []
    main_list_of_contents: Any = {}
    global_display_sections: Any = []


_Identified = TypeVar("_Identified", bound=_Named)


def read_document(path: Path) -> dict[str, Any]:
    try:
        is_json = path.suffix.lower() == ".json"
        document = json.loads(read_text(path, most_bytes=MAX_BYTES)) if is_json else _read_yaml(path)
    except json.JSONDecodeError as error:
        raise SpecError(f"It is not valid JSON: {error.msg}", "Correct it.", file=path, place=error.lineno) from None
    except (RecursionError, ValueError):
        raise SpecError("Its values are nested too deep, or too long", "Check the file.", file=path) from None
    if not isinstance(document, dict) or not document.get("analyses"):
        raise SpecError(
            "It is not an ARS reporting event with analyses", "Name an ARS 1.0 JSON or YAML file.", file=path
        )
    return document


def _read_yaml(path: Path) -> Any:
    """The event as its JSON form has it, where 65 and 2020-01-01 are text."""
    text = read_text(path, most_bytes=MAX_ARS_YAML_BYTES)
    # Without aliases there are fewer values than characters.
    room = 10 * len(text)

    def converted(node: Node, key: str) -> Any:
        nonlocal room
        room -= 1
        if room < 0:
            raise SpecError("Its aliases expand to too many values", "Use fewer.", file=path)
        if isinstance(node, MappingNode):
            return {str(name.value): converted(value, str(name.value)) for name, value in node.value}
        if isinstance(node, SequenceNode):
            return [converted(item, key) for item in node.value]
        if is_null(node):
            return None
        if key in _TRUTH_KEYS and node.value.lower() in ("true", "false"):
            return node.value.lower() == "true"
        return int(node.value) if key in _NUMBER_KEYS and node.value.isdecimal() else node.value

    documents = compose(path, text)
    return converted(documents[0], "") if len(documents) == 1 else None


def read_event(path: Path) -> Event:
    try:
        return Event.model_validate(_without_nulls(read_document(path)))
    except RecursionError:
        raise SpecError("Its values are nested too deep", "Check the file.", file=path) from None
    except ValidationError as error:
        remedy = "Check it against the ARS 1.0 schema."
        details = error.errors()[:_MAX_PROBLEMS]
        raise SpecError(Problem(d["msg"], remedy, path, ".".join(map(str, d["loc"]))) for d in details) from None


def find(among: Iterable[_Identified], wanted: str | None, noun: str) -> _Identified:
    found = [item for item in among if item.id == wanted]
    if len(found) != 1:
        raise UnsupportedAnalysis(f"the {noun} {wanted} is {'defined twice' if found else 'not defined'}")
    return found[0]


def criteria(selection: ArsSelection, peers: list[ArsSelection]) -> Criteria:
    """A selection's conditions, with its references to `peers` resolved."""
    count = 0

    def read(clause: Clause, depth: int) -> Criteria:
        nonlocal count
        count += 1
        if depth > MAX_DEPTH or count > MAX_CONDITIONS:
            raise UnsupportedAnalysis(f"{selection.id} refers to itself, or has too many conditions")
        if clause.sub_clause_id:
            return read(find(peers, clause.sub_clause_id, "clause"), depth + 1)
        if clause.condition and not clause.compound_expression:
            return _condition(clause.condition, selection.id)
        if clause.condition or not (expression := clause.compound_expression) or not expression.where_clauses:
            raise UnsupportedAnalysis(f"{selection.id} does not have one condition or compound expression")
        if expression.logical_operator == "NOT" and len(expression.where_clauses) > 1:
            raise UnsupportedAnalysis(f"{selection.id} applies NOT to several clauses")
        return Compound(expression.logical_operator, tuple(read(part, depth + 1) for part in expression.where_clauses))

    return read(selection, 0)


def _condition(given: ArsComparison, owner: str) -> Criterion:
    comparator, values = given.comparator.upper(), tuple(given.value) or ("",)
    if not given.variable or comparator not in COMPARATORS or (len(values) > 1 and "IN" not in comparator):
        raise UnsupportedAnalysis(
            f"{owner} has a condition without a variable, or whose comparator does not suit its values"
        )
    return Criterion(given.variable.strip().upper(), comparator, values, given.dataset.strip().upper())


def _without_nulls(value: Any) -> Any:
    """The document without its nulls, and without results, which are most of a file and are never read."""
    if isinstance(value, dict):
        return {key: _without_nulls(inner) for key, inner in value.items() if inner is not None and key != "results"}
    return list(map(_without_nulls, value)) if isinstance(value, list) else value
