"""What the summary asks of this package."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

from trialsql.analyses.base import Tables
from trialsql.analyses.core.results import Measure
from trialsql.analyses.summary.model.checks import check_model
from trialsql.analyses.summary.model.description import model_measures
from trialsql.analyses.summary.model.fitting import GroupModel
from trialsql.analyses.summary.model.formula import Formula, Group
from trialsql.analyses.summary.model.order import in_group_order
from trialsql.analyses.summary.model.resolve import FormulaReader
from trialsql.analyses.summary.model.results import RESULT_TABLES, ModelResults
from trialsql.analyses.summary.model.rows import GroupRows
from trialsql.analyses.summary.model.sums import ModelSums
from trialsql.analyses.summary.model.wording import estimates_text, left_out_text, model_text
from trialsql.analyses.summary.part import AddedRow, Part
from trialsql.analyses.summary.plan import add_records, record_steps
from trialsql.analyses.summary.texts import decimals_of
from trialsql.analyses.summary.trace import numbered
from trialsql.compiler.steps import Row, Steps
from trialsql.phrases import first_few
from trialsql.spec.raw import KeyPath

_ODDS_RATIO_DECIMALS = 2
_GROUPS_NAMED = 5
_MAX_NOTES = 3


class Model(Part):
    result_tables = tuple(RESULT_TABLES.values())
    formula: Formula | None = None

    def resolve(self) -> None:
        if self.design.spec.model and self.design.columns.periods:
            self.formula = FormulaReader(self.design, self.design.spec.model).formula
            self._precisions: list[Row] = []
            self._by_groups: list[Row] = []

    def check(self, steps: Steps, arms: Sequence[str]) -> None:
        if self.formula:
            check_model(self.design, self.formula, self._with_records(steps), arms)

    def keys_left_to_the_run(self) -> Sequence[KeyPath]:
        return [("model",)] if self.formula else []

    def tables(self, steps: Steps, tables: Tables) -> Tables:
        if not (formula := self.formula):
            return {}
        design, run = self.design, self.design.scope.run
        if formula.response and (measured := design.measured_number(formula.response)):
            rows = steps.result("precisions").to_pylist()
            self._precisions = [row for row in rows if row["measured"] == measured]
        if formula.visit_key and formula.visit_key != design.by_keys[-1]:
            self._by_groups = steps.rows("model/ordered_groups")
        steps = self._with_records(steps)
        sums, results = ModelSums(formula, steps), ModelResults(formula, 1 - design.spec.confidence)
        for row in steps.rows("groups") if formula.group_keys else [{}]:
            group = formula.group_of(row)
            with run.checking("model"):
                model = GroupModel(formula, sums, group) if sums.cells[group] else None
                results.add_group({key: value or None for key, value in row.items()}, model, sums.counts[group])
        run.stop_if_refused()
        found = results.tables(["subgroup", *design.by_keys], design.columns.subgroup_keys[:1])
        for note in self._notes(formula, found):
            run.log.warning(note)
        return found

    def rows(self, tables: Tables) -> Iterator[AddedRow]:
        if not (formula := self.formula):
            return
        groups: dict[Group, dict[str, list[Row]]] = defaultdict(lambda: defaultdict(list))
        for name in RESULT_TABLES.keys() & tables.keys():
            for row in tables[name].to_pylist():
                groups[formula.group_of(row)][name].append(row)
        rows: list[AddedRow] = []
        for fit in tables["fits"].to_pylist():
            group = {key: fit[key] for key in self.design.group_keys}
            results, decimals = groups[formula.group_of(fit)], self._decimals(formula, group)
            rows += GroupRows(formula, self.design.spec, self.formatter, group, results, *decimals)
        yield from in_group_order(rows, self.design.by_keys, self._by_groups) if self._by_groups else rows

    def records_behind(self, group: Row) -> tuple[list[Row], str]:
        assert self.formula
        formula = replace(self.formula, records=numbered(self.design, self.formula.records))
        steps = add_records(record_steps(self.design), formula.records).within("summary/model").given(formula=formula)
        found = steps.add("model_records", "records").rows("used_records", group=group)
        names = {"usubjid": "USUBJID", "response": self.analysed[0] if formula.response else "responded"}
        note = "A model's results rest on all the records that it was fitted to, in every arm."
        return [{names.get(name, name): value for name, value in row.items()} for row in found], note

    def footnotes(self, tables: Tables) -> Iterator[str]:
        if formula := self.formula:
            residual = {row["df"] for row in tables["lsmeans"].to_pylist()} - {None}
            yield model_text(formula, residual.pop() if len(residual) == 1 else None)
            yield from filter(None, [estimates_text(formula), left_out_text(tables["model_counts"].to_pylist())])
            yield from self._notes(formula, tables)

    def measures(self, tables: Tables) -> Iterator[Measure]:
        if formula := self.formula:
            decimals = self._decimals(formula, next(iter(tables["fits"].to_pylist()), {}))
            yield from model_measures(self.design, formula, tables, *decimals)

    @property
    def analysed(self) -> Sequence[str]:
        return [name.upper() for name in self.formula.response_names] if self.formula else []

    def _with_records(self, steps: Steps) -> Steps:
        return steps.within("summary/model").given(formula=self.formula).add("model_records", "records")

    def _decimals(self, formula: Formula, group: Row) -> tuple[int, int]:
        """Those of an estimate and of its standard error, which are a mean's."""
        if not formula.response:
            decimals = _ODDS_RATIO_DECIMALS if formula.settings.decimals is None else formula.settings.decimals
            return decimals, decimals + 1
        keys = [key for key in self.design.parameter_keys if key in formula.group_keys]
        own = (row for row in self._precisions if all(row[key] == (group.get(key) or "") for key in keys))
        precision = max((row["data_decimals"] for row in own), default=None)
        mean, error = (decimals_of(self.design, formula.response, name, precision) for name in ("mean", "se"))
        return mean, error

    def _notes(self, formula: Formula, tables: Tables) -> Iterator[str]:
        """Each note of `fits` once, after the groups that have it. Many would fill every page, and are summed up."""
        labels: dict[str, list[str]] = defaultdict(list)
        for fit in tables["fits"].to_pylist():
            if fit["note"]:
                labels[fit["note"]].append(self._group_label(formula, fit))
        if len(labels) > _MAX_NOTES:
            note, (group, *_) = next(iter(labels.items()))
            some = f"{sum(map(len, labels.values())):,} of {tables['fits'].num_rows:,} models"
            yield f"{some} have a note in the result fits, such as: [{group}] {note}"
            return
        for note, groups in labels.items():
            yield f"{first_few([f'[{label}]' for label in groups], _GROUPS_NAMED)} {note}" if any(groups) else note

    def _group_label(self, formula: Formula, row: Row) -> str:
        design = self.design
        by = zip(design.by, design.by_keys, strict=True)
        labels = [self.formatter.group(factor.label, row[key]) for factor, key in by if key != formula.visit_key]
        return ", ".join([design.columns.subgroup_label(row), *labels] if design.columns.subgroups else labels)
