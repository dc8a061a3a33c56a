"""A calculation as a chain of named SELECTs."""

import re
from dataclasses import dataclass, field

from trialsql.compiler.templates import render
from trialsql.data.table import Table


@dataclass(frozen=True)
class Step:
    name: str
    sql: str


@dataclass
class Plan:
    """Each step may read the steps before it, by name, and the tables in `sources`."""

    sources: list[Table] = field(default_factory=list)
    steps: list[Step] = field(default_factory=list)

    def add(self, name: str, template: str, /, **parameters: object) -> None:
        self.steps.append(Step(name, render(template, **parameters)))

    def sql(self, result: str | None = None) -> str:
        """One query that gives the step `result`, by default the last, from just the steps that it reads."""
        *earlier, last = self.needed_for(result)
        if not earlier:
            return last.sql
        # Steps are not indented: that would alter a value that holds a line break.
        if re.match(r"(?:\s*--[^\n]*\n)*\s*WITH\b", last.sql, re.IGNORECASE):
            earlier, last = [*earlier, last], Step(last.name, f"SELECT * FROM {last.name}")
        chain = ",\n\n".join(f"{step.name} AS (\n{step.sql}\n)" for step in earlier)
        return f"WITH {chain}\n\n{last.sql}"

    def needed_for(self, result: str | None = None) -> list[Step]:
        wanted = {result or self.steps[-1].name}
        needed: list[Step] = []
        for step in reversed(self.steps):
            if step.name in wanted:
                needed.insert(0, step)
                wanted.update(re.findall(r"\w+", re.sub(r"(?m)^--.*$", "", step.sql)))
        return needed
