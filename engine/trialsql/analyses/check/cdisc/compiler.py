"""Turns a rule of CDISC's into checks that the passes run beside our own."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial

from trialsql.analyses.check.cdisc import lists
from trialsql.analyses.check.cdisc.definition import CdiscRule, CoreCondition, CoreOperation, Definition
from trialsql.analyses.check.cdisc.expressions import (
    FALSE,
    Absent,
    CoreExpression,
    all_of,
    any_of,
    as_text,
    call,
    constant,
    opposite,
    source,
)
from trialsql.analyses.check.cdisc.frames import Frame, Frames, Level, level_of
from trialsql.analyses.check.cdisc.lists import Operand
from trialsql.analyses.check.cdisc.metadata import Metadata
from trialsql.analyses.check.cdisc.operands import Operands
from trialsql.analyses.check.cdisc.operations import OPERATIONS, records_read
from trialsql.analyses.check.cdisc.operators import OPERATORS, lacking
from trialsql.analyses.check.cdisc.references import WITH_ATTRIBUTES
from trialsql.analyses.check.domains import Domain
from trialsql.analyses.check.records import Pick, RecordCheck
from trialsql.analyses.check.study import NotApplicable, NotRun
from trialsql.errors import SpecError
from trialsql.phrases import listed

# The dataset of a finding about the study as a whole, as CORE names it.
STUDY = "STUDY"


def supported_level(rule: Definition) -> Level:
    """What the rule tests. Raises NotRun, naming what trialsql lacks for it."""
    level = level_of(rule.rule_type)
    if isinstance(rule.check, str):
        raise NotRun("trialsql lacks checks that are written as text, as in JSONata.")
    tests = list(rule.check.tests)
    unknown = {
        "operator": [test.operator for test in tests if test.operator not in OPERATORS],
        "operation": [each.operator for each in rule.operations if each.operator not in OPERATIONS],
    }
    for noun, names in unknown.items():
        if names:
            raise NotRun(f"trialsql lacks the {noun} {listed(dict.fromkeys(names))}.")
    for each in (*tests, *rule.operations):
        if each.model_extra:
            raise NotRun(f"trialsql lacks the parameter {listed(each.model_extra)} of {each.operator}.")
    ids = tuple(operation.id for operation in rule.operations)
    for name in (name for test in tests for name in (test.name, "" if test.value_is_literal else test.value)):
        if isinstance(name, str) and name[:1] == "$" and name[1:].isidentifier() and not name.startswith(ids):
            raise SpecError(f"No operation has the id {name}")
    return level


class Compiler:
    def __init__(self, metadata: Metadata) -> None:
        self._metadata = metadata
        self._frames: dict[Domain, Frames] = {}

    def checks(self, rule: CdiscRule, level: Level, domain: Domain) -> list[RecordCheck]:
        """None are needed where the domain's variables or metadata already show that the rule is kept."""
        definition = rule.definition
        assert definition and isinstance(definition.check, CoreCondition)
        self._require_sources(definition, level)
        if domain not in self._frames:
            self._frames[domain] = Frames(domain, self._metadata)
        try:
            frames = [_with_operations(frame, definition) for frame in self._frames[domain].of(definition, level)]
            conditions = [_condition(definition.check, frame) for frame in frames]
            pairs = zip(frames, conditions, strict=True)
            return [_check(rule, definition, frame, when, domain) for frame, when in pairs if when != FALSE]
        except Absent:
            raise NotApplicable from None

    def _require_sources(self, definition: Definition, level: Level) -> None:
        rule_type = definition.rule_type.lower()
        if "define" in rule_type:
            self._metadata.require("define")
        if "library" in rule_type:
            self._metadata.require("standard")
        if level == "study":
            self._metadata.require("study")


def _with_operations(frame: Frame, definition: Definition) -> Frame:
    """Each operation sees those before it, and is written out only if a condition asks for it."""
    for operation in definition.operations:
        records_read(operation, frame)
        frame = replace(frame, finders=[partial(_result, operation, frame), *frame.finders])
    return frame


def _result(operation: CoreOperation, frame: Frame, name: str) -> Operand | None:
    if name == operation.id:
        return OPERATIONS[operation.operator](operation, frame)
    if operation.operator in WITH_ATTRIBUTES and name.startswith(f"{operation.id}_"):
        return WITH_ATTRIBUTES[operation.operator](operation, frame, name.removeprefix(f"{operation.id}_"))
    return None


def _condition(condition: CoreCondition, frame: Frame) -> CoreExpression:
    """A condition on an absent variable cannot be judged. Nor then can an `all`, or an `any` with no other choice."""
    if condition.all:
        _require_variables(condition.all, frame)
        return all_of([_condition(each, frame) for each in condition.all])
    if condition.any:
        choices = []
        for each in condition.any:
            with suppress(Absent):
                choices.append(_condition(each, frame))
        if not choices:
            raise Absent
        return any_of(choices)
    if condition.opposite:
        return opposite(_condition(condition.opposite, frame))
    return OPERATORS[condition.operator](Operands(condition, frame))


def _require_variables(conditions: list[CoreCondition], frame: Frame) -> None:
    """Most rules are about variables that a dataset lacks, so that is found out before any SQL is written."""
    for each in conditions:
        if each.operator in ("empty", "non_empty", "equal_to", "not_equal_to") and each.name[:1] not in "$":
            frame.variable(each.name)


def _check(rule: CdiscRule, definition: Definition, frame: Frame, when: CoreExpression, domain: Domain) -> RecordCheck:
    shown = dict(_shown(definition, frame))
    value = call("shown", list(shown), list(shown.values()), kind="text")
    if len(shown) < 2:
        value = next(iter(shown.values()), constant(None))
    # A condition that reads nothing of its row is about the dataset, and not about the first variable.
    is_about_variable = frame.level == "value" or (frame.level != "record" and (when.columns or when.joins))
    variable = frame.find("variable_name") if is_about_variable else None
    if not isinstance(variable, CoreExpression):
        variable = constant(next((name for name in shown if name in domain.variables), None))
    groups = []
    if definition.sensitivity == "group":
        groups = Operands(CoreCondition(operator="exists"), frame).variables(definition.grouping_variables)
    tested, listing = source(frame.view, when), source(frame.view, when, value, variable, groups)
    if frame.view.is_stored and all(frame.view.variables[name] == domain.kind(name) for name in listing.columns):
        tested.domain = listing.domain = domain
    pick = None
    if definition.sensitivity != "record" or frame.level == "study" or not variable.is_constant:
        is_whole = definition.sensitivity in ("dataset", "study") or frame.level == "study"
        pick = Pick(variable.sql, [each.sql for each in groups], is_whole, STUDY if frame.level == "study" else None)
    return RecordCheck(rule, tested, when.sql, None, variable.value, [("", value.sql, "text")], None, listing, pick)


def _shown(definition: Definition, frame: Frame) -> Iterator[tuple[str, CoreExpression]]:
    """The rule's output variables, or else those that its conditions name. A dataset may lack some."""
    assert isinstance(definition.check, CoreCondition)
    for test in (test for test in definition.check.tests if test.operator == "not_contains_all"):
        with suppress(Absent):
            if lacks := lacking(Operands(test, frame)):
                yield "lacks", lists.shown(lacks)
    for name in definition.outcome.output_variables or [test.name for test in definition.check.tests]:
        with suppress(Absent, NotRun):
            found = frame.variable(name)
            yield frame.view.spelled(name), as_text(lists.shown(found))
