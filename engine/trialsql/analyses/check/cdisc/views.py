"""The rows that CDISC's rules test: a domain's records as they are stored or matched, or rows that describe it."""

from collections.abc import Callable, Iterable, Mapping, Sequence

from trialsql.analyses.check.cdisc.definition import Match
from trialsql.analyses.check.cdisc.expressions import Absent, CoreExpression, alike, column, constant, source, subquery
from trialsql.analyses.check.cdisc.metadata import Row
from trialsql.analyses.check.domains import Domain
from trialsql.data.variable import Kind


class View(Domain):
    """A domain with other rows or variables. The passes read it as they read any domain.

    `missing` says which variables are missing in all rows or in none, and `listed` has all the values of some.
    """

    def __init__(self, domain: Domain, variables: Mapping[str, Kind], write: Callable[[list[str]], str] | None = None):
        super().__init__(domain.name, domain.family, domain.parts, domain.class_name)
        self.variables = dict(variables)
        self.missing: dict[str, bool] = {}
        self.listed: dict[str, tuple[object, ...]] = {}
        self.is_stored = write is None
        self._write = write or super().rows
        self._written: dict[tuple[str, ...], str] = {}

    def rows(self, columns: Iterable[str]) -> str:
        names = tuple(columns)
        if names not in self._written:
            self._written[names] = self._write(list(names))
        return self._written[names]

    def column(self, name: str) -> CoreExpression:
        name = self.spelled(name)
        if name not in self.variables:
            raise Absent(name)
        return column(name, self.variables[name], self.missing.get(name))

    def spelled(self, name: str) -> str:
        return self.prefix + name[2:] if name.startswith("--") else name


def stored(domain: Domain) -> View:
    """Our own rules take a variable to be of the type that its name implies. CDISC's take it as it is."""
    kinds: dict[str, Kind] = {}
    for _, table in domain.readable:
        for variable in (variable for variable in table.variables if not variable.companion_of):
            name, kind = variable.name.upper(), variable.kind
            kinds[name] = kind if kinds.get(name, kind) == kind != "boolean" else "text"
    return View(domain, kinds)


def described(domain: Domain, rows: Sequence[tuple[str, int, Row]]) -> View:
    """Each row is a dataset's name, a position, and facts, of which those that are single values become variables."""
    kinds: dict[str, Kind] = {}
    for name in dict.fromkeys(name for *_, facts in rows for name in facts):
        known = next((facts[name] for *_, facts in rows if facts.get(name) not in (None, "")), None)
        if not isinstance(known, tuple):
            kinds[name] = constant(known).kind

    def write(names: list[str]) -> str:
        cells = [[dataset, place, *(_cell(facts.get(name)) for name in names)] for dataset, place, facts in rows]
        return subquery("described", cells, {name: kinds[name] for name in names})

    view = View(domain, kinds, write)
    view.listed = {name: tuple(dict.fromkeys(facts.get(name) for *_, facts in rows)) for name in kinds}
    return view


def matched(own: View, other: View, match: Match) -> View:
    """Each record with each of the other's that has the same keys. DM.SEX and SEX.DM always name the other's SEX."""
    keys = [alike(own.column(key.left), other.column(key.right)) for key in match.keys]
    origins = {
        name: variable
        for variable in other.variables
        for name in (variable, f"{match.name}.{variable}", f"{variable}.{match.name}")
        if name not in own.variables
    }

    def write(names: list[str]) -> str:
        owned = {name: own.column(name) for name in names if name not in origins}
        joined = {name: other.column(origins[name]) for name in names if name in origins}
        left = source(own, [key for key, _ in keys], list(owned.values()))
        right = source(other, [key for _, key in keys], list(joined.values()))
        return subquery("matched", left, owned, right, joined, keys, match.join_type == "left")

    view = View(own, own.variables | {name: other.variables[origin] for name, origin in origins.items()}, write)
    view.missing = own.missing
    return view


def _cell(value: object) -> object:
    return None if value == "" else value
