"""What the names in a rule stand for in one domain, which depends on the rule's type and on the datasets it matches."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import Literal

from trialsql.analyses.check.cdisc import views
from trialsql.analyses.check.cdisc.definition import Definition, Match
from trialsql.analyses.check.cdisc.expressions import (
    DATASET,
    RECORD,
    Absent,
    CoreExpression,
    call,
    choice,
    constant,
    length,
    lookup,
    subquery,
)
from trialsql.analyses.check.cdisc.links import Pointers, related
from trialsql.analyses.check.cdisc.lists import Members, Operand
from trialsql.analyses.check.cdisc.metadata import Metadata, Row
from trialsql.analyses.check.cdisc.scope import is_called
from trialsql.analyses.check.cdisc.views import View
from trialsql.analyses.check.domains import Domain
from trialsql.analyses.check.study import NotRun

# What one row of a frame is.
Level = Literal["record", "value", "variable", "defined variable", "dataset", "study"]
_LEVELS: dict[str, Level] = {
    "record data": "record",
    "dataset contents check": "record",
    "value check": "value",
    "variable metadata check": "variable",
    "variables metadata check": "variable",
    "define item metadata check": "defined variable",
    "dataset metadata check": "dataset",
    "define item group metadata check": "dataset",
    "domain presence check": "study",
}


def level_of(rule_type: str) -> Level:
    name = " ".join(rule_type.lower().split())
    level = next((level for start, level in _LEVELS.items() if name.startswith(start)), None)
    if not level or "vlm" in name or (level == "study" and "define" in name):
        raise NotRun(f"trialsql lacks the rule type {rule_type}.")
    return level


def refuse_metadata(name: str) -> None:
    """A name of metadata that was not found must not pass for an absent variable, or for plain text."""
    if re.fullmatch(r"(variable|dataset|library|define)_[a-z_]+", name):
        raise NotRun(f"trialsql lacks the metadata {name} for this type of rule.")


@dataclass
class Frame:
    """A rule tests the rows of `view`. Its operations read `records`, which is the same for a rule about records.

    `facts` and `finders` give the names that are no variables of the view. `qualifiers` are in SUPP-- datasets.
    """

    level: Level
    view: View
    records: View
    metadata: Metadata
    dataset_fact: Callable[[str], Operand | None] = lambda _: None
    facts: Row = field(default_factory=dict)
    finders: list[Callable[[str], Operand | None]] = field(default_factory=list)
    qualifiers: list[Pointers] = field(default_factory=list)
    parent_match: Match | None = None

    def find(self, name: str) -> Operand | None:
        name = self.view.spelled(name)
        if name in self.facts:
            return _operand(self.facts[name])
        if name in self.view.variables:
            return self.view.column(name)
        return next((found for finder in self.finders if (found := finder(name)) is not None), None)

    def variable(self, name: str) -> Operand:
        """Unlike the name in a condition's `value`, which may be plain text, this may also be a QNAM."""
        found = self.find(name)
        for pointers in self.qualifiers if found is None else ():
            found = found or pointers.qualifier(self.view, self.view.spelled(name))
        if found is None:
            refuse_metadata(name)
            raise Absent(self.view.spelled(name))
        return found


class Frames:
    """The frames of one domain. Rules that test the same rows get the same view, and so share a pass."""

    def __init__(self, domain: Domain, metadata: Metadata) -> None:
        self.domain = domain
        self.records = views.stored(domain)
        self.records.missing = metadata.missing(domain)
        self._metadata = metadata
        self._parts = [part for part in domain.parts if part.table]
        self._views: dict[object, View] = {}

    def of(self, rule: Definition, level: Level) -> Iterator[Frame]:
        """One frame, but for a rule about values, which has one for each variable."""
        frame = Frame(level, self.records, self.records, self._metadata, self.dataset_fact, finders=[self.dataset_fact])
        if level == "record":
            for match in rule.match_datasets:
                frame = self._matching(frame, match)
            yield frame
        elif level == "value":
            for name, facts in {row["variable_name"].upper(): row for *_, row in self._variables}.items():
                value = self.records.column(name)
                more = {"variable_value": value, "variable_value_length": length(value), "row_number": RECORD}
                yield replace(frame, facts=facts | more)
        elif level in ("variable", "defined variable"):
            rows = self._variables if level == "variable" else self._defined_variables
            if rows:
                view = self._view(level, partial(views.described, self.domain, rows))
                yield replace(frame, view=view, finders=[partial(_variable_fact, view, rows), self.dataset_fact])
        else:
            view = self._view("dataset", lambda: views.described(self.domain, [(p.name, 1, {}) for p in self._parts]))
            if level == "study":
                domains = self._metadata.study.domains
                files = {name: p.file or p.name for d in domains for p in d.parts for name in (p.name, d.name)}
                yield replace(frame, view=view, facts=files, finders=[])
            else:
                yield replace(frame, view=view, finders=[self.dataset_fact, self._domain_value])

    def dataset_fact(self, name: str) -> Operand | None:
        """What is known of the dataset that a row belongs to."""
        if name.startswith("define_dataset_"):
            rows = [self._metadata.defined_dataset(part, self.domain) for part in self._parts]
        else:
            rows = self._datasets
        if name not in rows[0]:
            return None
        if isinstance(rows[0][name], tuple) or all(row[name] == rows[0][name] for row in rows):
            return _operand(rows[0][name])
        values = {part.name: constant(row[name]) for part, row in zip(self._parts, rows, strict=True) if row[name]}
        return choice(DATASET, values, next((value.kind for value in values.values()), "text"))

    def _domain_value(self, name: str) -> Operand | None:
        if name != "DOMAIN" or name not in self.domain:
            return None
        if len(known := self._metadata.link_values(self.domain, name) or ()) == 1:
            return constant(min(known))
        return lookup(subquery("domain_values"), [DATASET], "text")

    @cached_property
    def _datasets(self) -> list[Row]:
        return [self._metadata.dataset(part, self.domain) for part in self._parts]

    @cached_property
    def _variables(self) -> list[tuple[str, int, Row]]:
        return self._variable_rows(as_defined=False)

    @cached_property
    def _defined_variables(self) -> list[tuple[str, int, Row]]:
        return self._variable_rows(as_defined=True)

    def _variable_rows(self, *, as_defined: bool) -> list[tuple[str, int, Row]]:
        return [
            (part.name, row["variable_order_number"], row)
            for part in self._parts
            for row in self._metadata.variables(part, self.domain, as_defined=as_defined)
        ]

    def _view(self, key: object, make: Callable[[], View]) -> View:
        if key not in self._views:
            self._views[key] = make()
        return self._views[key]

    def _matching(self, frame: Frame, match: Match) -> Frame:
        metadata, own = self._metadata, frame.view
        if match.child or is_called(self.domain, match.name):
            if not (match.child and is_called(self.domain, match.name) and "IDVAR" in own):
                return frame
            parents = partial(Pointers(self.records, metadata).parent_value, match=match)
            return replace(frame, finders=[*frame.finders, parents], parent_match=match)
        name = match.name.replace("--", self.domain.name)
        if name.startswith(("SUPP", "SQAP")) and not metadata.study.find(name) and metadata.study.find("SUPPQUAL"):
            name = "SUPPQUAL"
        other = metadata.study.other(name)
        if other.standard_domain == "SUPPQUAL":
            return replace(frame, qualifiers=[*frame.qualifiers, Pointers(views.stored(other), metadata)])

        def joined() -> View:
            if other.name == "RELREC":
                return related(own, Pointers(views.stored(other), metadata), match.wildcard)
            if not match.keys:
                raise NotRun(f"It does not say by which keys to match {match.name}.")
            return views.matched(own, views.stored(other), match)

        view = self._view((own, match.model_dump_json()), joined)
        return replace(frame, view=view, records=view)


def _operand(fact: object) -> Operand:
    return fact if isinstance(fact, tuple | CoreExpression | Members) else constant(fact)


def _variable_fact(view: View, rows: list[tuple[str, int, Row]], name: str) -> Operand | None:
    """The lists that belong to a variable, and whether it has missing values."""
    keys = [DATASET, call("upper", view.column("variable_name"), kind="text")]
    if name in ("variable_is_empty", "variable_has_empty_values"):
        filled, records = (lookup(subquery("filled_records"), keys, "number", each) for each in ("value", "records"))
        return call("compare", filled, "=", 0) if name == "variable_is_empty" else call("compare", filled, "<", records)
    if name == "variable_max_size":
        return lookup(subquery("filled_records"), keys, "number", "longest")
    if name not in rows[0][2]:
        return None
    items = [
        [constant(dataset), constant(facts["variable_name"]), constant(item)]
        for dataset, _, facts in rows
        for item in dict.fromkeys(facts.get(name, ()))
    ]
    return Members(subquery("given", items, 2), "text", (DATASET, view.column("variable_name")))
