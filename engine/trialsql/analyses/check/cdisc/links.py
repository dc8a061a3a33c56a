"""Follows RDOMAIN, IDVAR and IDVARVAL: from a qualifier or comment to its record, back again, and through RELREC."""

from collections.abc import Mapping, Sequence

from trialsql.analyses.check.cdisc.definition import Match
from trialsql.analyses.check.cdisc.expressions import (
    CoreExpression,
    all_of,
    as_text,
    call,
    choice,
    constant,
    lookup,
    source,
    subquery,
    untyped,
)
from trialsql.analyses.check.cdisc.lists import Members
from trialsql.analyses.check.cdisc.metadata import Metadata
from trialsql.analyses.check.cdisc.views import View, stored
from trialsql.analyses.check.study import NotApplicable
from trialsql.data.variable import Kind

_OWNERS = ("USUBJID", "APID", "POOLID", "SPDEVID")


class Pointers:
    """The records of a SUPP--, CO or RELREC dataset, which point at those of other domains."""

    def __init__(self, view: View, metadata: Metadata) -> None:
        self.view = view
        self._metadata = metadata
        self._names = metadata.link_values(view, "IDVAR")

    @property
    def targets(self) -> list[View]:
        """The domains that they may point at."""
        study = self._metadata.study
        named = self._metadata.link_values(self.view, "RDOMAIN")
        if self.view.standard_domain == "SUPPQUAL" and self.view.name != "SUPPQUAL":
            named = {self.view.name.removeprefix("SUPP").removeprefix("SQ")}
        if named is None:
            named = {domain.name for domain in study.domains if domain.class_name != "Relationship"}
        return [stored(study.other(domain.name)) for domain in study.domains if domain.name in named]

    def candidates(self, target: View, columns: Mapping[str, CoreExpression]) -> str:
        """A target's records under each of the names by which they may be pointed at."""
        names = [name for name in target.variables if self._names is None or name in self._names]
        values = {name: untyped(target.column(name)) for name in names}
        value = choice(CoreExpression("pointer._idvar", "text"), values, "text")
        records = source(target, value, list(columns.values()))
        return subquery("pointed_at", records, target.name, self.view, value, columns)

    def parent_value(self, name: str | None, match: Match) -> CoreExpression | None:
        """A variable of the record that each points at; by default, the one that IDVAR names."""
        view, targets = self.view, self.targets
        kinds = {target.variables[name] for target in targets if name and name in target.variables}
        if (name and not kinds) or not targets:
            return None
        kind: Kind = kinds.pop() if len(kinds) == 1 else "text"
        keys = [key for key in match.keys if key.left not in ("IDVAR", "IDVARVAL", "RDOMAIN") and key.left in view]
        records = []
        for target in targets:
            columns = {f"key {n}": _as_kind(target, key.right, "text") for n, key in enumerate(keys)}
            records.append(self.candidates(target, columns | {"wanted": _as_kind(target, name or "", kind)}))
        query = subquery("parents", records, [f"key {n}" for n in range(len(keys))], "wanted" if name else "_idvarval")
        domain = as_text(view.column("RDOMAIN")) if len(targets) > 1 else constant(targets[0].name)
        pointer = [domain, as_text(view.column("IDVAR")), untyped(view.column("IDVARVAL"))]
        return lookup(query, [*pointer, *(as_text(view.column(key.left)) for key in keys)], kind)

    def parent_variables(self, variables: Mapping[str, Sequence[str]]) -> Members:
        """For each record, those of these names that belong to the domain that it points at."""
        rows = [[constant(domain), constant(name)] for domain, names in variables.items() for name in names]
        return Members(subquery("given", rows, 1), "text", (as_text(self.view.column("RDOMAIN")),))

    def qualifier(self, parent: View, name: str) -> CoreExpression | None:
        """The QVAL that a parent's record has under this QNAM."""
        view, known = self.view, self._metadata.link_values(self.view, "QNAM")
        if known is not None and name not in known:
            return None
        owners = [owner for owner in _OWNERS if owner in view and owner in parent]
        pointer = [_as_kind(view, "IDVAR", "text"), untyped(_as_kind(view, "IDVARVAL", "text"))]
        groups = [*(as_text(view.column(owner)) for owner in owners), *pointer]
        tests = [call("compare", as_text(view.column("QNAM")), "=", constant(name))]
        if view.name == "SUPPQUAL":
            tests.append(call("compare", as_text(view.column("RDOMAIN")), "=", constant(parent.name)))
        value, where = call("aggregate", "min", as_text(view.column("QVAL"))), all_of(tests)
        query = subquery("summary", source(view, value, groups, where), value, groups, where)
        subject = [as_text(parent.column(owner)) for owner in owners]
        names = [each for each in parent.variables if self._names is None or each in self._names]
        ways = [[constant(each), untyped(parent.column(each))] for each in names] + [[constant(None)] * 2]
        return call("first_present", [lookup(query, [*subject, *way], "text") for way in ways], kind="text")


def related(own: View, relrec: Pointers, wildcard: str) -> View:
    """Each record with each that RELREC relates it to. Those have RELREC. before their names, and ** for a prefix."""
    others = [target for target in relrec.targets if target.name != own.name]
    if not others:
        raise NotApplicable(f"RELREC relates {own.name} to no other dataset.")
    origins: dict[str, dict[View, str]] = {}
    for other in others:
        for variable in other.variables:
            origins.setdefault(f"RELREC.{variable}", {})[other] = variable
            if variable.startswith(other.prefix):
                origins.setdefault(f"RELREC.{wildcard}{variable[2:]}", {})[other] = variable
    kinds: dict[str, Kind] = {}
    for name, variables in origins.items():
        first, *rest = {other.variables[variable] for other, variable in variables.items()}
        kinds[name] = "text" if rest else first

    def write(names: list[str]) -> str:
        owned = {name: own.column(name) for name in names if name not in origins}
        joined = [name for name in names if name in origins]
        records = [
            relrec.candidates(other, {n: _as_kind(other, origins[n].get(other, ""), kinds[n]) for n in joined})
            for other in others
        ]
        value = untyped(_as_kind(relrec.view, "IDVARVAL", "text"))
        pointers = source(relrec.view, value, [relrec.view.column(name) for name in ("RDOMAIN", "RELID", "IDVAR")])
        return subquery("related", relrec.candidates(own, owned), owned, records, joined, pointers, value)

    for name in ("RDOMAIN", "RELID", "IDVAR"):
        relrec.view.column(name)
    return View(own, own.variables | kinds, write)


def _as_kind(view: View, name: str, kind: Kind) -> CoreExpression:
    """A variable that may be absent, as its own kind or as text."""
    if name not in view.variables:
        return constant(None, kind)
    return as_text(view.column(name)) if kind == "text" else view.column(name)
