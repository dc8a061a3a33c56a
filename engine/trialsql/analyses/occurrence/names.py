"""Looks up a spec's variables, and records on the design which columns have to be read."""

from trialsql.analyses.occurrence.design import Design, Origin, Pair, Source
from trialsql.data.table import Table
from trialsql.data.variable import Variable
from trialsql.errors import SpecError, did_you_mean
from trialsql.spec.expressions import Expression


class Names:
    def __init__(self, design: Design) -> None:
        self.design = design

    def variable(self, table: Table, name: str) -> Variable:
        variable = table.variable(name)
        self.design.columns_read.setdefault(table, set()).add(variable.name)
        return variable

    def number(self, table: Table, name: str) -> Variable:
        variable = self.variable(table, name)
        if variable.kind != "number":
            raise SpecError(f"{variable.name} is {variable.kind}, but a number is needed", "Name a numeric variable.")
        return variable

    def pair(self, text: str) -> Pair:
        """An ADSL label and its sort variable, which is by default <LABEL>N if there is one."""
        adsl = self.design.adsl
        name, _, sort = (part.strip() for part in text.partition("/"))
        label = self.variable(adsl, name)
        if sort and text.upper().replace(" ", "") != "TRT01A/TRT01AN":
            return Pair(label, self.variable(adsl, sort))
        if (default := adsl.get(f"{name}N")) and default.kind == "number":
            return Pair(label, self.variable(adsl, default.name))
        return Pair(label, label if label.kind == "number" else None)

    def on(self, table: Table, expression: Expression) -> Expression:
        for column in expression.columns:
            self.variable(table, column)
        return expression

    @property
    def event_variables(self) -> list[Variable]:
        return [*self.design.events.variables, *self.design.adsl.variables]

    def event_condition(self, expression: Expression) -> str:
        """SQL on the aliases `events` and `adsl`."""
        tested = self.design.filter_variables
        tested += [column for column in expression.columns if column in self.design.events and column not in tested]
        return expression.on({column: self._origin(column) for column in expression.columns})

    def source(self, name: str, origin: Origin | None = None) -> Source:
        """A level's variable: the lookup's, else the events', else ADSL's."""
        lookup = self.design.lookup
        if origin is None and lookup and name in lookup.table and name.upper() != lookup.term.name.upper():
            origin = "lookup"
        origin = "lookup" if origin == "lookup" else self._origin(name, origin)
        variable = self.variable(self.table(origin), name)
        for source in self.design.sources:
            if (source.variable, source.origin) == (variable, origin):
                return source
        self.design.sources.append(Source(variable, origin, f"value{len(self.design.sources) + 1}"))
        return self.design.sources[-1]

    def table(self, origin: Origin) -> Table:
        if origin == "lookup" and self.design.lookup:
            return self.design.lookup.table
        return self.design.events if origin == "events" else self.design.adsl

    def _origin(self, name: str, wanted: Origin | None = None) -> Origin:
        design = self.design
        if name not in design.events and name not in design.adsl:
            known = [*self.event_variables, *(design.lookup.table.variables if design.lookup else ())]
            raise SpecError(f"{design.events} has no variable {name}", did_you_mean(name, (v.name for v in known)))
        origin: Origin = (
            "events" if name in design.events and not (wanted == "adsl" and name in design.adsl) else "adsl"
        )
        self.variable(self.table(origin), name)
        design.events_join_adsl |= origin == "adsl"
        return origin
