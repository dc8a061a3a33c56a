"""The supplemental qualifiers of an SDTM domain, as variables of its records."""

from dataclasses import dataclass, field

from trialsql.analyses.base import Run
from trialsql.compiler.steps import Steps
from trialsql.data.table import Table
from trialsql.data.variable import Variable
from trialsql.errors import SpecError

_NEEDED = ("USUBJID", "QNAM", "QVAL")
_OPTIONAL = ("IDVAR", "IDVARVAL", "QLABEL")


@dataclass
class Qualifier:
    """`links` are the variables that its IDVAR names. None stands for all of a subject's records."""

    variable: Variable
    links: list[Variable | None] = field(default_factory=list)
    fault: str = ""


@dataclass
class Supplement:
    table: Table
    qualifiers: dict[str, Qualifier]

    @property
    def columns_read(self) -> list[str]:
        return [name for name in (*_NEEDED, *_OPTIONAL) if name in self.table]

    def qualifier(self, name: str) -> Qualifier:
        found = self.qualifiers[name.strip().upper()]
        if found.fault:
            raise SpecError(f"{found.variable.name} in {self.table} {found.fault}", "Correct that dataset.")
        return found


def find_supplement(run: Run, data: Table) -> Supplement | None:
    """The SUPP-- dataset beside `data`, if there is one."""
    library = run.libraries[data.library]
    if not library.holds(f"supp{data.name}") or "USUBJID" not in data:
        return None
    supplement = Supplement(library.table(f"supp{data.name}"), {})
    if not all(name in supplement.table for name in _NEEDED):
        return None
    run.engine.load(supplement.table, supplement.columns_read)
    for row in Steps(run.engine).rows("core/faults/qualifier_names", table=supplement.table):
        variable = Variable(row["name"], "text", row["label"] or "")
        qualifier = supplement.qualifiers.setdefault(variable.name, Qualifier(variable))
        if row["link"] and row["link"] not in data:
            qualifier.fault = f"is linked by {row['link']}, which {data} lacks"
        elif row["conflict"]:
            qualifier.fault = f"has two values for one record of {row['conflict']}"
        else:
            qualifier.links.append(data.variable(row["link"]) if row["link"] else None)
    return supplement
