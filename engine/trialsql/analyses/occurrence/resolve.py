"""Turns a spec into an OccurrenceDesign, recording every name that the datasets do not have."""

from collections.abc import Sequence
from dataclasses import replace

from trialsql.analyses.base import Run
from trialsql.analyses.core.columns import Columns, by_factors
from trialsql.analyses.core.scope import Condition, Scope, number
from trialsql.analyses.core.spec import Across
from trialsql.analyses.occurrence import spec as model
from trialsql.analyses.occurrence.blocks import BoundBlock, HeadingRow
from trialsql.analyses.occurrence.comparisons import resolve_comparisons
from trialsql.analyses.occurrence.design import BoundLookup, OccurrenceDesign
from trialsql.analyses.occurrence.labels import any_row_label
from trialsql.analyses.occurrence.levels import BoundLevel, LevelReader, lookup_variable, set_groups
from trialsql.compiler.templates import macros
from trialsql.errors import SpecError
from trialsql.spec.expressions import sas_condition
from trialsql.spec.formats import Formats
from trialsql.spec.raw import KeyPath

MAX_BLOCKS = 200

_SCOPES = {None: "", "narrow": "upcase(SCOPE) = 'NARROW'", "broad": "upcase(SCOPE) in ('NARROW', 'BROAD')"}


def resolve(spec: model.OccurrenceSpec, run: Run) -> OccurrenceDesign:
    """The design, complete only if the run has no problems afterwards."""
    formats = None
    with run.checking("formats"):
        formats = Formats(run.raw, run.study, spec.formats, spec.informats)
    if not formats:
        raise SpecError(run.problems)
    scope = Scope(spec, run, counts_subjects=True, formats=formats)
    columns = Columns(spec, scope, spec.compare.control if spec.compare else None)
    design = OccurrenceDesign(spec, scope, columns, by_factors(scope, spec.by))
    for key, step in (("period", _period), ("lookup", _lookup), ("rates", _rates), ("one_sex", _sex)):
        with run.checking(key):
            step(design)
    if spec.across:
        with run.checking("across"):
            design.across = _across(scope, spec.across)
    if spec.compare:
        design.comparisons = resolve_comparisons(design, spec.compare)
    _Blocks(design).resolve()
    _name_columns(design)
    _refuse_conflicts(design)
    return design


def _period(design: OccurrenceDesign) -> None:
    """An event names its period by number, by the arm's name or by the arm's code."""
    spec, periods = design.spec, design.columns.periods
    if len(spec.treatment) == 1:
        if "period" in spec.model_fields_set:
            raise SpecError("period needs a treatment for each period", "Write treatment: [TRT01A, TRT02A].")
        return
    variable, as_text = design.scope.record(spec.period), macros("core/values.sql").as_text
    if variable.kind == "number" and not variable.name.upper().startswith("TRT"):
        design.event_period, design.period_keys = variable.sql, [str(period.number) for period in periods]
        return
    if variable.kind == "number":
        codes = [period.treatment.order or period.treatment.variable for period in periods]
        if any(code.kind != "number" for code in codes):
            raise SpecError(f"{variable.name} is a code, and the treatments have none", "Write them as LABEL/CODE.")
        design.event_period, keys = variable.sql, [code.sql for code in codes]
    else:
        design.event_period = as_text(variable.sql, variable.kind)
        keys = [as_text(period.treatment.variable.sql, period.treatment.variable.kind) for period in periods]
    # A subject who took a treatment twice must not have its events twice.
    for position, key in enumerate(keys):
        for earlier in keys[:position]:
            key = f"nullif({key}, {earlier})"
        design.period_keys.append(key)


def _lookup(design: OccurrenceDesign) -> None:
    if not (given := design.spec.lookup):
        return
    scope, run = design.scope, design.scope.run
    table = run.libraries.find(given.data, run.raw.folder)
    in_events, _, in_lookup = given.term.partition("/")
    filters = [sas_condition(text, table.variables) for text in (_SCOPES[given.scope], given.where) if text]
    design.lookup = BoundLookup(
        table,
        lookup_variable(scope, table, in_lookup or in_events),
        scope.record(in_events),
        [each.written_with(lambda name: lookup_variable(scope, table, name).sql) for each in filters],
        lookup_variable(scope, table, given.sex) if given.sex else None,
    )


def _rates(design: OccurrenceDesign) -> None:
    if not (rates := design.spec.rates):
        return
    exposures = [number(design.scope.subject(name)) for name in rates.exposure]
    design.onset = number(design.scope.record(rates.onset)) if rates.onset else None
    if len(rates.exposure) != len(design.spec.treatment):
        raise SpecError("rates needs one exposure for each treatment period", "List as many as under treatment.")
    if rates.onset and (rates.count == "events" or len(rates.exposure) > 1):
        raise SpecError("onset applies only to rates of subjects in one period", "Remove onset.")
    design.exposures = exposures


def _sex(design: OccurrenceDesign) -> None:
    spec = design.spec
    if spec.one_sex or (spec.lookup and spec.lookup.sex):
        if (sex := design.scope.subject("SEX")).kind != "text":
            raise SpecError("SEX is not text, so men cannot be told from women", "Code it as M and F.")
        design.sex = sex


def _across(scope: Scope, across: Across) -> BoundLevel:
    """It is counted as a grade under every row, and differs from one only in where it prints."""
    name, _, order = across.var.partition("/")
    keys = {"var": name, "label": across.label, "count": across.count, "order": order, "preloadfmt": across.format}
    keys |= {"missing": "worst"} if across.missing == "worst" else {}
    level = LevelReader(scope).read(model.Level(**{k: v for k, v in keys.items() if v}), ("across",), is_last=True)
    if level.sort == "freq":
        level.sort = "alpha"
    set_groups(level, across.groups)
    level.parents, level.shows_ungrouped, level.total_label = True, not across.groups, across.total_label
    return level


class _Blocks:
    """Adds the first block, those of `parallel`, and one for each of `rows`."""

    def __init__(self, design: OccurrenceDesign) -> None:
        self._design, self._spec, self._scope = design, design.spec, design.scope
        # The headings that wait for the next block.
        self._headings: list[HeadingRow] = []

    def resolve(self) -> None:
        spec = self._spec
        any_label = spec.any_label or any_row_label(self._scope, recounts=spec.recount)
        levels = [(level, ("levels", position)) for position, level in enumerate(spec.levels)]
        for place, group in enumerate([[level] for level in levels] if spec.parallel and levels else [levels]):
            label = any_label if spec.any_row and not place else None
            self._add(BoundBlock(0, label, 0, recounts=spec.recount and not place), group)
        self._rows(spec.rows, (), BoundBlock(0, None, 0))
        if self._headings:
            self._scope.run.refuse(f"The heading {self._headings[-1].text} has no rows after it", "Add some.", "rows")

    def _rows(self, rows: Sequence[model.Block], above: KeyPath, parent: BoundBlock) -> None:
        for position, row in enumerate(rows):
            key = (*above, "rows", position)
            counts_adsl = parent.counts_adsl or row.data == "adsl"
            if counts_adsl and parent.conditions and not parent.counts_adsl:
                self._scope.run.refuse("A row of ADSL cannot meet its parent's filter on events", "Move it out.", *key)
            conditions = [*parent.conditions, *self._scope.conditions(row, *key, of_subjects=counts_adsl)]
            populations = [*parent.populations, *self._population(row, key)]
            if row.heading:
                self._headings.append(HeadingRow(row.heading, parent.depth))
            depth = parent.depth + bool(row.label or row.heading)
            block = BoundBlock(0, row.label, depth, conditions, populations, counts_adsl)
            self._add(block, [(level, (*key, "levels", index)) for index, level in enumerate(row.levels)])
            self._rows(row.rows, key, replace(block, depth=parent.depth + 1))

    def _population(self, row: model.Block, key: KeyPath) -> list[Condition]:
        if row.population:
            with self._scope.run.checking(*key, "population"):
                return [self._scope.condition(row.population, *key, "population", of_subjects=True)]
        return []

    def _add(self, block: BoundBlock, levels: Sequence[tuple[model.Level, KeyPath]]) -> None:
        design, lookup = self._design, self._design.lookup
        reader = LevelReader(self._scope, of_subjects=block.counts_adsl)
        if lookup:
            reader = replace(reader, lookup=lookup.table, lookup_term=lookup.term.name)
        for position, (given, key) in enumerate(levels, 1):
            with self._scope.run.checking(*key):
                level = reader.read(given, key, is_last=position == len(levels))
                level.sort_column = design.columns.arm_label(level.sort_column)
                if level.counts_worst and design.across:
                    raise SpecError("A table has worst grades as rows or across, not both", "Add count: each.")
                if level.counts_worst:
                    block.grade = level
                    continue
                block.terms.append(level)
                if given.threshold is not None:
                    block.cuts[position] = given.threshold
        if block.terms and (self._spec.threshold is not None or design.difference_threshold is not None):
            block.cuts.setdefault(len(block.terms), self._spec.threshold)
        block.grade = block.grade or design.across
        if block.label or levels:
            block.number = len(design.blocks) + 1
            block.headings, self._headings = self._headings, []
            design.blocks.append(block)


def _name_columns(design: OccurrenceDesign) -> None:
    for block in design.blocks:
        prefix = f"block{block.number}_" if block.number > 1 else ""
        for depth, level in enumerate(block.terms, 1):
            level.column = f"{'subject_' * block.counts_adsl}{prefix}level{depth}"
        if block.grade:
            block.grade.column = "grade" if design.across else f"{prefix}grade"
    sorts_on_all_arms = any(level.sort == "freq" and not level.sort_column for level in design.levels)
    design.columns.has_hidden_total = bool(design.event_period) and sorts_on_all_arms


def _refuse_conflicts(design: OccurrenceDesign) -> None:
    spec, run = design.spec, design.scope.run
    refuse = run.refuse
    if not spec.levels and not spec.rows and not spec.any_label and not spec.across and not run.problems:
        refuse("The table has no levels", "Add levels, as in levels: [AESOC, AEDECOD].", "levels")
    if not design.blocks and not run.problems:
        refuse("The table has no rows", "Add levels, or remove any_row.", "any_row")
    if len(design.blocks) > MAX_BLOCKS:
        refuse(f"The table has over {MAX_BLOCKS} blocks", "Split it, or use a lookup.", "rows")
    if spec.compare and design.event_period:
        refuse("compare assumes that each subject is in one arm", "Remove it for treatment by period.", "compare")
    if "rate_difference" in design.tests and not spec.rates:
        refuse("rate_difference needs rates", "Add rates: {exposure: VARIABLE}.", "compare")
    if spec.compare and spec.compare.plot and "risk_difference" not in design.tests:
        refuse("The plot needs risk differences", "Add risk_difference to tests.", "compare")
    if spec.compare and spec.compare.plot and (spec.across or spec.by):
        refuse("The plot has no place for across or by", "Draw it from a spec without them.", "compare")
    if design.onset and any(block.grade for block in design.blocks):
        refuse("Time to the first event is not defined for a worst grade", "Remove onset or the grades.", "rates")
    if any(block.counts_adsl for block in design.blocks) and (design.across or spec.rates):
        refuse("A row of ADSL has no events, which across and rates need", "Put it in a table of its own.", "rows")
    if any(block.counts_adsl for block in design.blocks):
        for factor in (factor for factor in design.by if design.scope.in_adsl(factor.variable)):
            refuse(f"A row of ADSL is not divided by {factor.name}", "Name it under subgroup instead.", "by")
    if design.lookup and not any(block.lookup_depths for block in design.blocks) and not run.problems:
        refuse("No level is a variable of the lookup", "Add one to levels.", "lookup")
    if spec.recount and not run.problems:
        first = design.blocks[0]
        if not (first.recounts and first.label and first.cuts) or first.lookup_depths:
            cause = "recount needs the any-event row, a threshold on the levels under it, and no lookup"
            refuse(cause, "Add what is missing, or remove recount.", "recount")
    for level in design.levels:
        if level.sort == "difference" and not spec.compare:
            refuse("Sorting by difference needs a control arm", "Add compare: {control: ARM}.", *level.key)
