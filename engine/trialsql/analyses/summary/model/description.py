"""A model's results in the terms of ARS."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from trialsql.analyses.base import Tables
from trialsql.analyses.core.results import Grouping, Measure, Method, Operation
from trialsql.analyses.summary.description import grouping_of
from trialsql.analyses.summary.design import SummaryDesign
from trialsql.analyses.summary.model.formula import Formula
from trialsql.analyses.summary.model.wording import estimates_text, model_text
from trialsql.compiler.steps import Row


def model_measures(
    design: SummaryDesign, formula: Formula, tables: Tables, decimals: int, se_decimals: int
) -> Iterator[Measure]:
    """LS means, each comparison and each test are analyses of their own, at the visits and averaged over them."""
    text = f"{model_text(formula)} {estimates_text(formula)}".strip()
    pattern = f"XX.{'X' * decimals}".rstrip(".")
    p_value, df = Operation("p_value", "P-value", "X.XXXX"), Operation("df", "Degrees of freedom", "XX.X")

    def method(key: str, name: str, se_name: str, *further: Operation) -> Method:
        operations = [
            Operation("estimate", name, pattern),
            Operation("se", se_name, f"X.{'X' * se_decimals}".rstrip(".")),
            *([] if formula.is_logistic else [df]),
            Operation("lower", "Lower confidence limit", pattern),
            Operation("upper", "Upper confidence limit", pattern),
        ]
        return Method(key, name, text, (*operations, *further), needs_program=True)

    def measures(name: str, how: Method, rows: Sequence[Row], compared: Sequence[str] = ()) -> Iterator[Measure]:
        return _measures(design, formula, Measure(name, how, rows, compared=compared))

    if formula.is_logistic:
        difference = method("Differences", "Odds ratio", "Standard error of the log odds ratio", p_value)
    else:
        difference = method("Differences", "Difference of LS means", "Standard error", p_value)
        yield from measures("LS means", method("LSMeans", "LS mean", "Standard error"), tables["lsmeans"].to_pylist())
    for arm, versus in formula.pairs:
        rows = [row for row in tables["differences"].to_pylist() if (row["arm"], row["versus"]) == (arm, versus)]
        yield from measures(f"{difference.name}, {arm} against {versus}", difference, rows, (versus, arm))
    for label, weights in formula.contrasts.items():
        rows = [row for row in tables["contrasts"].to_pylist() if row["contrast"] == label]
        yield from measures(label, difference, rows, list(weights))
    statistic = Operation("statistic", "Wald chi-square" if formula.is_logistic else "F statistic", "XX.XX")
    denominator = [] if formula.is_logistic else [Operation("df_denominator", "Denominator degrees of freedom", "XX.X")]
    test = Method("TypeIII", "Type III test", text, (statistic, df, *denominator, p_value), needs_program=True)
    for effect in [*formula.effects[1:], *formula.dose_effects[1:2]]:
        rows = [row for row in tables["effects"].to_pylist() if row["effect"] == effect.name]
        yield from measures(f"Type III test of {effect.name}", test, rows, formula.arms)


def _measures(design: SummaryDesign, formula: Formula, whole: Measure) -> Iterator[Measure]:
    """One for each subgroup variable, with visits and without. The cells of `whole` are rows of a result table."""
    scope = design.scope
    by = {key: factor for key, factor in zip(design.by_keys, design.by, strict=True) if key != formula.visit_key}
    subgroups = {factor.name: Grouping("ADSL", factor.name, factor.label) for factor in design.columns.subgroups}
    parts: dict[tuple[str, bool], list[Row]] = defaultdict(list)
    for row in whole.cells:
        parts[row.get("subgroup_variable", ""), bool(row.get("visit"))].append(dict(row))
    for (subgroup, has_visits), rows in parts.items():
        factors = by | ({"visit": formula.visit.factor} if has_visits and formula.visit else {})
        keys = [{"groups": [row[key] or "" for key in factors], "subgroup": row["subgroup"] or ""} for row in rows]
        is_average = formula.visit and "visit" in rows[0] and not has_visits
        yield Measure(
            whole.name + (", averaged over visits" if is_average else ""),
            whole.method,
            [row | own | {"column_label": row.get("arm")} for row, own in zip(rows, keys, strict=True)],
            [grouping_of(design, factor) for factor in factors.values()],
            subgroups.get(subgroup),
            subset=0,
            wheres=[each.text for each in scope.filters if each.is_sas],
            sql_wheres=[each.text for each in scope.filters if not each.is_sas],
            compared=whole.compared,
            variable=formula.response_names[0].upper(),
        )
