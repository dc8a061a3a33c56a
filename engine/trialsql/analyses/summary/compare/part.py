"""What the summary asks of this package."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import asdict

import pyarrow as pa

from trialsql.analyses.base import Tables
from trialsql.analyses.core.comparisons.methods import METHODS, RATIO_DECIMALS, not_estimable_note
from trialsql.analyses.core.comparisons.one_arm import PERCENT_LIMITS, percent_limits
from trialsql.analyses.core.results import Measure, ResultTable
from trialsql.analyses.core.rounding import percent_as_typed
from trialsql.analyses.summary.compare.cells import CellSet, Tested, cell_sets
from trialsql.analyses.summary.compare.counts import add_strata, is_of_population, tests_over_arms
from trialsql.analyses.summary.compare.description import comparison_measures
from trialsql.analyses.summary.compare.pairs import printed_counts, proportion_tests
from trialsql.analyses.summary.compare.request import Request, resolve_request
from trialsql.analyses.summary.compare.values import value_tests
from trialsql.analyses.summary.compare.wording import method_footnotes
from trialsql.analyses.summary.part import Part
from trialsql.analyses.summary.statistics import Line
from trialsql.analyses.summary.texts import decimals_of, percent_decimals
from trialsql.analyses.summary.variables import Categorical, Continuous, Summarised, WhereRow
from trialsql.compiler.steps import Row, Steps
from trialsql.phrases import count
from trialsql.spec.raw import KeyPath

COMPARISONS = ResultTable(
    "comparisons",
    "test:text estimate se lower upper statistic df df_denominator p_value reason:text",
    r"subgroup_variable subgroup by\d+ variable level across column_label test",
)


class Comparisons(Part):
    result_tables = (COMPARISONS,)
    _request: Request
    _tested: Sequence[Tested] = ()
    _strata_note = ""

    def resolve(self) -> None:
        self._request = resolve_request(self.design)

    def check(self, steps: Steps, arms: Sequence[str]) -> None:
        design, request = self.design, self._request
        if any(map(request.comparisons_of, design.variables)):
            design.columns.require_control(arms, "compare")
        if request.strata:
            self._check_strata(add_strata(request, steps))
        for variable in design.variables:
            counts_records = isinstance(variable, Continuous | Categorical) and variable.records.rule == "all"
            if counts_records and (request.tests_of(variable) or request.limits_of(variable)):
                message = f"With keep: all, the tests and limits of {variable.name} take each record as a subject."
                design.scope.run.log.warning(message)

    def keys_left_to_the_run(self) -> Iterator[KeyPath]:
        spec = self.design.spec
        yield from ((key,) for key in ("compare", "limits") if getattr(spec, key))
        for variable in self.design.variables:
            yield from ((*variable.key, key) for key in ("test", "limits") if getattr(variable.given, key))

    def statistics(self, steps: Steps, described: Sequence[Row]) -> list[Row]:
        request = self._request
        if not any(request.tests_of(each) or request.limits_of(each) for each in self.design.variables):
            return []
        sets = cell_sets(self.design, steps, described)
        tested = [
            found for tests in (tests_over_arms, proportion_tests, value_tests) for found in tests(request, steps, sets)
        ]
        order = {tuple(each.place.values()): number for number, each in enumerate(sets)}
        self._tested = sorted(tested, key=lambda each: (each.variable.block, order.get(tuple(each.place.values()), 0)))
        for (name, reason), times in Counter((each.variable.name, each.outcome.reason) for each in tested).items():
            if reason:
                self.design.scope.run.log.note(
                    f"{name}: {count(times, 'result', 'is/are')} not estimable, as {reason}."
                )
        return [*self._limits(sets), *(row for each in self._tested for row in self._numbers(each))]

    def tables(self, steps: Steps, tables: Tables) -> Tables:
        if not any(map(self._request.tests_of, self.design.variables)):
            return {}
        design = self.design
        keys = ["subgroup", *design.by_keys, "variable", "level", "across", "column_label"]
        fields = [*((key, pa.string()) for key in keys), *COMPARISONS.schema]
        fields += [(key, pa.string()) for key in design.columns.subgroup_keys[:1]]
        rows = [
            _keys(each) | {"variable": each.variable.name, "test": each.test} | asdict(each.outcome)
            for each in self._tested
        ]
        return {COMPARISONS.name: pa.Table.from_pylist(rows, pa.schema(fields))}

    def lines(self, variable: Summarised) -> list[Line]:
        request, compare = self._request, self.design.spec.compare
        level, lines = f"{percent_as_typed(request.confidence)}% CI", []
        if request.limits_of(variable):
            lines.append(Line(level, self.formatter.limits(*(f"{{{name}}}" for name in PERCENT_LIMITS))))
        if variable.given.test == "paired_t":
            lines.append(Line("p-value (mean of 0)", f"{{{request.p_name(variable, 'paired_t')}}}"))
        elif variable.given.test:
            lines.append(Line("p-value", "{p_value}", beside=True, over_all_arms=True))
        tests = request.comparisons_of(variable)
        control = self.design.columns.control

        def line(label: str, detail: str, template: str) -> Line:
            if compare and compare.beside:
                column = self.formatter.comparison_column("{arm}", control, f"{label}\n{detail}".strip())
                return Line(column.label, template, beside=True, spanner="\n".join(column.spanners))
            return Line(f"{label} vs {self.formatter.arm(control)} {detail}".strip(), template)

        for method in (METHODS[test] for test in tests if METHODS[test].estimate):
            estimate, lower, upper = (f"{{{name}}}" for name in method.estimate_columns)
            lines.append(line(method.estimate_label, f"({level})", f"{estimate} {self.formatter.limits(lower, upper)}"))
        with_p = [test for test in tests if METHODS[test].test]
        for test in with_p:
            detail = f"({METHODS[test].short})" if with_p[1:] else ""
            lines.append(line("p-value", detail, f"{{{request.p_name(variable, test)}}}"))
        return lines

    def footnotes(self, tables: Tables) -> Iterator[str]:
        yield from method_footnotes(self._request)
        if self._strata_note:
            yield self._strata_note
        reasons = tables[COMPARISONS.name]["reason"].to_pylist() if COMPARISONS.name in tables else []
        yield from not_estimable_note(filter(None, reasons), self.formatter.not_estimable)

    def measures(self, tables: Tables) -> Iterator[Measure]:
        labels = tables["denominators"]["column_label"].unique().to_pylist()
        return comparison_measures(self._request, tables["statistics"].to_pylist(), labels)

    def _check_strata(self, steps: Steps) -> None:
        request, run = self._request, self.design.scope.run
        if not request.strata_of_subjects and (row := steps.row("compare/faults/several_strata"))["subjects"]:
            cause = (
                f"{count(row['subjects'], 'subject', 'has/have')} records in several strata, such as {row['example']}"
            )
            run.refuse(cause, "Stratify by variables that are fixed for a subject in a group.", "compare", "strata")
        counts_absent = any(
            is_of_population(each) and (isinstance(each, WhereRow) or request.comparisons_of(each))
            for each in request.stratified
        )
        found = steps.row("compare/faults/missing_strata", request=request, counts_absent=counts_absent)
        if found["subjects"]:
            self._strata_note = request.strata.left_out_note(found["subjects"])
            run.log.note(self._strata_note)

    def _limits(self, sets: Sequence[CellSet]) -> Iterator[Row]:
        for variable in self.design.variables:
            if not (method := self._request.limits_of(variable)):
                continue
            decimals = percent_decimals(self.design, variable)
            for each in sets:
                for level, counts in printed_counts(each.described.get(variable.block, ())).items():
                    for column, (n, denom) in counts.items():
                        keys = each.place | {"block": variable.block, "level": level, "column_label": column}
                        limits = percent_limits(n, denom, method, self._request.confidence)
                        for name, value in zip(PERCENT_LIMITS, limits, strict=True):
                            text = self.formatter.estimate(value, decimals) if denom else ""
                            yield keys | {"statistic": name, "value": value, "text": text}

    def _numbers(self, tested: Tested) -> Iterator[Row]:
        variable, outcome, method, formatter = tested.variable, tested.outcome, METHODS[tested.test], self.formatter
        keys = _keys(tested) | {"block": variable.block}
        decimals = RATIO_DECIMALS if method.is_ratio else percent_decimals(self.design, variable)
        if isinstance(variable, Continuous):
            decimals = decimals_of(self.design, variable, "mean", tested.data_decimals)
        for name, value in zip(method.estimate_columns, (outcome.estimate, outcome.lower, outcome.upper), strict=False):
            yield keys | {"statistic": name, "value": value, "text": formatter.estimate(value, decimals)}
        if method.test:
            name = self._request.p_name(variable, tested.test) if tested.column else "p_value"
            text = formatter.p_value(outcome.p_value, high=0.999) or formatter.not_estimable
            yield keys | {"statistic": name, "value": outcome.p_value, "text": text}


def _keys(tested: Tested) -> Row:
    return tested.place | {"level": tested.level, "column_label": tested.column}
