"""The one way to add, store and run the templates of sql/."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Protocol

import pyarrow as pa

from trialsql.compiler.plan import Plan, Step, names_read
from trialsql.compiler.templates import render

Row = dict[str, Any]


class Database(Protocol):
    """What Steps needs of an engine."""

    keep_steps: bool
    transcript: list[str]

    def query(self, sql: str) -> pa.Table: ...

    def store(self, name: str, sql: str) -> None: ...

    def put(self, name: str, rows: pa.Table) -> None: ...


@dataclass(frozen=True)
class Steps:
    """Named templates, each of which becomes a CTE of any later statement that reads it.

    A template is named by its path from `folder`, or from sql/ if it starts with a slash, without `.sql`. It is
    rendered when a statement needs it, with `parameters` and its own. No method changes the Steps that it is called on.
    """

    engine: Database
    folder: str = ""
    parameters: Mapping[str, object] = field(default_factory=dict)
    chain: Mapping[str, tuple[str, Mapping[str, object]]] = field(default_factory=dict)

    def given(self, **parameters: object) -> "Steps":
        """These steps with further parameters for all templates."""
        return replace(self, parameters={**self.parameters, **parameters})

    def within(self, folder: str) -> "Steps":
        return replace(self, folder=folder)

    def on(self, engine: Database) -> "Steps":
        """These steps in another session of the engine, such as one that `run_in_parallel` hands out."""
        return replace(self, engine=engine)

    def then(self, later: "Steps") -> "Steps":
        """These steps, and after them those of `later` with their parameters."""
        added = {name: (template, {**later.parameters, **own}) for name, (template, own) in later.chain.items()}
        return replace(self, chain={**self.chain, **added})

    def add(self, name: str, template: str | None = None, /, **parameters: object) -> "Steps":
        """These steps and one more. Its template is by default the one of its name."""
        return replace(self, chain={**self.chain, name: (self._path(template or name), parameters)})

    def keep(self, *names: str) -> "Steps":
        """Store these steps in the engine, so that later statements read their rows and do not compute them again."""
        steps = self
        for name in names:
            steps = steps._keep_earlier(name)._stored(name)
        return steps

    def store(self, name: str, template: str, /, **parameters: object) -> None:
        """Store a template's rows in the engine as `name`, in place of any earlier ones."""
        self.engine.store(name, self.sql(template, **parameters))

    def result(self, name: str) -> pa.Table:
        """The rows of a step."""
        steps = self._keep_earlier(name)
        if self.engine.keep_steps:
            steps._stored(name)
        return self.engine.query(steps.plan(name).sql())

    def query(self, template: str, /, **parameters: object) -> pa.Table:
        return self.engine.query(self.sql(template, **parameters))

    def rows(self, template: str, /, **parameters: object) -> list[Row]:
        found: list[Row] = self.query(template, **parameters).to_pylist()
        return found

    def row(self, template: str, /, **parameters: object) -> Row:
        return self.rows(template, **parameters)[0]

    def sql(self, template: str, /, **parameters: object) -> str:
        """A template as one statement, after the steps that it reads. Those see its parameters too."""
        return self.given(**parameters).add("last_step", template).plan().sql()

    def plan(self, result: str | None = None) -> Plan:
        """The step `result`, by default the last, after just the steps that it reads."""
        wanted = {result or next(reversed(list(self.chain)))}
        needed: list[Step] = []
        for name, (template, own) in reversed(list(self.chain.items())):
            if name in wanted:
                needed.insert(0, Step(name, render(template, **{**self.parameters, **own})))
                wanted |= names_read(needed[0].sql) if len(self.chain) > 1 else set()
        return Plan(steps=needed)

    def _keep_earlier(self, name: str) -> "Steps":
        """When debugging, every step is stored, to be looked at afterwards."""
        steps = self
        for step in self.plan(name).steps[:-1] if self.engine.keep_steps else ():
            steps = steps._stored(step.name)
        return steps

    def _stored(self, name: str) -> "Steps":
        self.engine.store(name, self.plan(name).sql())
        return replace(self, chain={other: step for other, step in self.chain.items() if other != name})

    def _path(self, template: str) -> str:
        if template.startswith("/") or not self.folder:
            return f"{template.removeprefix('/')}.sql"
        return f"{self.folder}/{template}.sql"
