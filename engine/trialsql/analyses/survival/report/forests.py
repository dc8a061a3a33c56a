"""Hazard ratios as forest plots: of the models' effects, or of the arms within subgroups, which also make a table."""

from collections.abc import Iterator
from dataclasses import replace

from trialsql.analyses.survival.report.findings import SurvivalResults, footnote
from trialsql.analyses.survival.report.wording import NO_ESTIMATE, ResultRow, ratio_label
from trialsql.analyses.survival.report_spec import as_limits
from trialsql.analyses.survival.spec import REGRESSIONS, Method
from trialsql.phrases import value_text
from trialsql.report.document import Block, Column, Figure, ReportTable, Row
from trialsql.report.plots.forest import ForestPlot, ForestRow

_INTERACTION = "Interaction\np-value"
# A page must also hold the footnotes.
_SUBGROUP_ROWS_PER_PAGE = 20


def effect_forest(findings: SurvivalResults) -> list[Figure]:
    """Each level against its reference, and each continuous effect per unit."""
    design = findings.estimation.design
    assert design
    rows = []
    for model in findings.estimation.among(REGRESSIONS):
        rows.append(ForestRow(findings.name(model)))
        for effect in design.effects:
            for row in findings.rows("hazard_ratios", model=model, effect=effect.name, subgroup=None):
                if row["versus"] == effect.reference:
                    rows.append(_forest_row(ratio_label(row), findings.numbers.ratio(row, NO_ESTIMATE), row))
    return _plot(findings, rows, "Hazard ratio").figures("forest", "Hazard ratios")


def forest_pages(findings: SurvivalResults) -> list[Block]:
    """With subgroups, a plot for each model and each arm that is compared with the control."""
    models = findings.estimation.among(REGRESSIONS)
    if not findings.roles.subgroups:
        note = footnote(*map(findings.model_note, models), *findings.left_out, *findings.caveats(*models))
        return [block for figure in effect_forest(findings) for block in (replace(figure, own_page=True), note)]
    blocks: list[Block] = []
    figures = 0
    for model, arm, control in _comparisons(findings):
        plot = _plot(findings, list(_subgroup_rows(findings, model, arm, control)), findings.ratio_name(model))
        plot = replace(
            plot, label_heading="Subgroup", before=_count_heads(findings, arm, control), after=[_INTERACTION]
        )
        for figure in plot.figures("forest", _versus(findings, arm, control), _SUBGROUP_ROWS_PER_PAGE):
            figures += 1
            name = "forest" if figures == 1 else f"forest-{figures}"
            blocks += [replace(figure, name=name, own_page=True), _subgroup_note(findings, model, arm)]
    return blocks


def subgroup_tables(findings: SurvivalResults) -> Iterator[Block]:
    """The forest plots' figures, as text."""
    for model, arm, control in _comparisons(findings):
        heads = [*_count_heads(findings, arm, control), f"{findings.ratio_name(model)}\n({findings.ci})", _INTERACTION]
        rows = [
            Row([row.label, *(row.before or ["", ""]), row.text, *(row.after or [""])], row.indent)
            for row in _subgroup_rows(findings, model, arm, control)
        ]
        columns = [Column("Subgroup"), *(Column(head, "center") for head in heads)]
        yield ReportTable(columns, rows, f"{findings.name(model)} in subgroups: {_versus(findings, arm, control)}")
        yield _subgroup_note(findings, model, arm)


def _comparisons(findings: SurvivalResults) -> Iterator[tuple[Method, str, str]]:
    design = findings.estimation.design
    if design and design.arm and findings.roles.subgroups:
        for model in findings.arm_models:
            yield from ((model, value_text(term.level), design.arm.reference or "") for term in design.arm.terms)


def _versus(findings: SurvivalResults, arm: str, control: str) -> str:
    return f"{findings.formatter.arm(arm)} vs {findings.formatter.arm(control)}"


def _count_heads(findings: SurvivalResults, arm: str, control: str) -> list[str]:
    return [f"{findings.formatter.arm(name)}\nEvents/N" for name in (arm, control)]


def _subgroup_rows(findings: SurvivalResults, model: Method, arm: str, control: str) -> Iterator[ForestRow]:
    def estimated(label: str, variable: str | None, subgroup: str | None) -> ForestRow:
        ratio = findings.arm_ratio(model, arm, control, variable, subgroup)
        found = findings.rows("subgroups", model=model, subgroup_variable=variable, subgroup=subgroup)
        counts = {row["curve"]: f"{row['event']}/{row['total']}" for row in found}
        row = _forest_row(label, findings.numbers.ratio(ratio), ratio)
        return replace(row, before=[counts[arm], counts[control]], indent=1 if variable else 0)

    yield estimated("All subjects", None, None)
    for variable in findings.roles.subgroups:
        test = findings.row("interactions", model=model, subgroup_variable=variable.name, level=arm)
        yield ForestRow(variable.label, after=[findings.numbers.p_value(test) if test else ""])
        for row in findings.rows("subgroups", model=model, subgroup_variable=variable.name, curve=arm):
            yield estimated(findings.formatter.term(row["subgroup"]), variable.name, row["subgroup"])


def _subgroup_note(findings: SurvivalResults, model: Method, arm: str) -> Block:
    if findings.spec.forest.adjusted:
        refit = "The same model is fitted in each subgroup, less the subgroup's own variable."
    else:
        refit = "In each subgroup the model has the arm alone, and no strata."
    interaction = "The p-value is Wald's, from adding the variable and its interaction with the arm."
    if findings.spec.start or findings.spec.cluster:
        interaction += " N counts records."
    caveats = [*findings.left_out, *findings.caveats(model), *findings.estimation.subgroups[model].sentences(arm)]
    return footnote(findings.model_note(model), f"{refit} {interaction} {findings.ne_note}", " ".join(caveats))


def _forest_row(label: str, text: str, ratio: ResultRow | None) -> ForestRow:
    return (
        ForestRow(label, text, ratio["estimate"], ratio["lower"], ratio["upper"]) if ratio else ForestRow(label, text)
    )


def _plot(findings: SurvivalResults, rows: list[ForestRow], ratio_name: str) -> ForestPlot:
    options = findings.spec.forest
    favours = (options.favours[0], options.favours[1]) if options.favours else None
    plot = ForestPlot(rows, f"{ratio_name} (log scale)", f"Ratio ({findings.ci})")
    return replace(plot, limits=as_limits(options.limits), ticks=options.ticks, favours=favours)
