"""Which of a summary's dimensions run down the page, and which across it."""

from dataclasses import dataclass

from trialsql.analyses.summary.design import SummaryDesign
from trialsql.errors import did_you_mean
from trialsql.spec.raw import fold_key


@dataclass(frozen=True)
class Dimensions:
    """Each list is outermost first. A `by` variable goes by its key, and subgroups that are not columns are pages."""

    rows: list[str]
    columns: list[str]

    @property
    def has_plain_columns(self) -> bool:
        """Whether each column is a whole arm."""
        return "arm" in self.columns and set(self.columns) <= {"subgroup", "arm"}


def arrange(design: SummaryDesign) -> Dimensions:
    """Faults in the keys `columns` and `rows` are recorded on the run."""
    spec, run = design.spec, design.scope.run
    columns: list[str] = list(dict.fromkeys(spec.columns))
    for name, is_there in (("subgroup", design.columns.subgroups), ("across", design.across)):
        if name in columns and not is_there:
            run.refuse(f"The table has no {name} to put in columns", f"Add the key {name}, or remove it.", "columns")
    if design.across and "across" not in columns:
        columns.insert(columns.index("arm") + 1 if "arm" in columns else 0, "across")
    inner = ["arm", *(["section", "variable"] if "variable" not in columns else []), "statistic"]
    if "variable" in columns:
        columns.insert(columns.index("variable"), "section")
    names = {fold_key(factor.name): key for factor, key in zip(design.by, design.by_keys, strict=True)}
    names |= {name: name for name in inner if name not in columns}
    listed = []
    for position, text in enumerate(spec.rows):
        if (name := fold_key(text.partition("/")[0])) in names:
            listed.append(names[name])
        else:
            run.refuse(f"{text} does not run down the page", did_you_mean(name, names), "rows", position)
    if "variable" in listed and "section" not in listed:
        listed.insert(listed.index("variable"), "section")
    # The `by` variables that are not listed stay outermost, and anything else innermost.
    outer = [key for key in design.by_keys if key not in listed]
    rows = list(dict.fromkeys([*outer, *listed, *names.values()]))
    if [key for key in rows if key in design.by_keys] != design.by_keys:
        run.refuse("The by variables must nest as they do under by", "List them all, or reorder by.", "rows")
    # What a comparison prints under a level goes where the levels do.
    with_levels = columns if "statistic" in columns else rows
    with_levels.insert(with_levels.index("statistic") + 1, "under")
    return Dimensions(rows, columns)
