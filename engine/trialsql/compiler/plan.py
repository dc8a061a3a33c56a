"""A calculation as a chain of named SELECTs."""

import re
from dataclasses import dataclass, field

from trialsql.compiler.statements import indented
from trialsql.data.table import Table


@dataclass(frozen=True)
class Step:
    """One named SELECT."""

    name: str
    sql: str


@dataclass
class Plan:
    """Each step may read the steps before it, by name, and the tables in `sources`."""

    sources: list[Table] = field(default_factory=list)
    steps: list[Step] = field(default_factory=list)
    # Comment lines that say what the whole is for.
    head: str = ""

    def sql(self, result: str | None = None) -> str:
        """One query that gives the step `result`, by default the last, from just the steps that it reads."""
        *earlier, last = self.needed_for(result)
        if not earlier:
            return self.head + last.sql
        if re.match(r"(?:\s*--[^\n]*\n)*\s*WITH\b", last.sql, re.IGNORECASE):
            earlier, last = [*earlier, last], Step(last.name, f"SELECT * FROM {last.name}")
        chain = ",\n\n".join(_as_cte(step, "" if place else "WITH ") for place, step in enumerate(earlier))
        return f"{self.head}{chain}\n\n{last.sql}"

    def needed_for(self, result: str | None = None) -> list[Step]:
        wanted = {result or self.steps[-1].name}
        needed: list[Step] = []
        for step in reversed(self.steps):
            if step.name in wanted:
                needed.insert(0, step)
                wanted |= names_read(step.sql) if step is not self.steps[0] else set()
        return needed


def names_read(sql: str) -> set[str]:
    """The words of a step outside its comments, among which are the steps that it reads."""
    return set(re.findall(r"\w+", re.sub(r"(?m)^--.*$", "", sql)))


def _as_cte(step: Step, opening: str) -> str:
    """The comments at a step's head go above its name."""
    body = re.sub(r"\A(--.*\n)*", "", step.sql)
    return f"{step.sql.removesuffix(body)}{opening}{step.name} AS (\n{indented(body)}\n)"
