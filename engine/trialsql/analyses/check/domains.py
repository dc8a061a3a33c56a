"""A library's datasets as rules see them: each with its domain and class, and split datasets as one."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from trialsql.analyses.check.kinds import kind_by_name, kind_in_rules
from trialsql.analyses.check.model import Family
from trialsql.compiler.templates import render
from trialsql.data.table import Table
from trialsql.data.variable import Kind

_FIXED_DOMAINS = {
    "Special Purpose": "CO DM SE SJ SM SV",
    "Trial Design": "TA TD TE TI TM TP TS TT TV TX",
    "Relationship": "DR POOLDEF RELREC RELREF RELSPEC RELSUB APRELSUB",
    "Study Reference": "DI OI",
}
_FIXED_CLASSES = {domain: name for name, domains in _FIXED_DOMAINS.items() for domain in domains.split()}
# A dataset's class shows in its topic variable.
_TOPICS = (("OBJ", "Findings About"), ("TESTCD", "Findings"), ("TRT", "Interventions"), ("TERM", "Events"))
# FDA's form of TS for a study that needs no standardized data. No guide describes it.
_SIMPLIFIED_TS = {"STUDYID", "TSPARMCD", "TSVAL", "TSVALNF"}
_ADAM_STRUCTURES = {
    "Subject Level Analysis Dataset": "ADSL",
    "Basic Data Structure": "BDS",
    "Occurrence Data Structure": "OCCDS",
}


@dataclass(eq=False)
class DomainPart:
    """One dataset. `table` is None, and `problem` says why, if it cannot be read."""

    name: str
    table: Table | None
    problem: str | None = None
    file: str | None = None
    bytes: int | None = None


@dataclass(eq=False)
class Domain:
    """The datasets that make up one domain: LB alone, or LBCH and LBHE together."""

    name: str
    family: Family
    parts: list[DomainPart] = field(default_factory=list)
    class_name: str | None = None
    # The key variables that define.xml gives to any of its datasets.
    keys: list[str] = field(default_factory=list)

    @property
    def readable(self) -> list[tuple[str, Table]]:
        return [(part.name, part.table) for part in self.parts if part.table]

    @property
    def unreadable(self) -> list[str]:
        return [part.name for part in self.parts if not part.table]

    @property
    def prefix(self) -> str:
        """What `--` stands for."""
        if self.family == "adam":
            return self.name[2:4]
        return self.name[2:] if self.class_name == "Associated Persons" else self.name[:2]

    @property
    def standard_domain(self) -> str:
        if self.family == "adam":
            return _ADAM_STRUCTURES.get(self.class_name or "", self.name)
        if self.name == "TS" and set(self.variables) == _SIMPLIFIED_TS:
            return "SIMPLIFIED TS"
        return "SUPPQUAL" if self.name.startswith(("SUPP", "SQAP")) else self.name

    @cached_property
    def variables(self) -> dict[str, Kind]:
        kinds: dict[str, Kind] = {}
        for _, table in self.readable:
            for variable in table.variables:
                if not variable.companion_of:
                    kinds.setdefault(variable.name.upper(), kind_in_rules(variable, self.family))
        return kinds

    def set_aside(self, part: DomainPart, problem: str) -> None:
        """Go on without a dataset whose records turned out to be unreadable."""
        part.table, part.problem = None, problem
        self.__dict__.pop("variables", None)

    def kind(self, name: str) -> Kind:
        return self.variables.get(name) or kind_by_name(name, self.family) or "text"

    def is_among(self, names: Iterable[str]) -> bool:
        """Whether any of these names of datasets, domains and classes covers it."""
        own = {"ALL", self.name, self.standard_domain, *(part.name for part in self.parts)}
        own |= {(self.class_name or "").upper(), *(["FINDINGS"] if self.class_name == "Findings About" else [])}
        return any(name.strip().upper() in own for name in names)

    def rows(self, columns: Iterable[str]) -> str:
        """A subquery of these columns, which are NULL where absent, with _dataset, _record and _usubjid."""
        return render("checks/rows.sql", parts=self.readable, columns={name: self.kind(name) for name in columns})

    def __contains__(self, name: str) -> bool:
        return name.upper() in self.variables


def group_into_domains(parts: Sequence[DomainPart], family: Family, declared: Mapping[str, str]) -> list[Domain]:
    """`declared` holds the classes that define.xml gives to datasets."""
    whole = {part.name for part in parts}
    domains: dict[tuple[str, bool], Domain] = {}
    for part in parts:
        name = part.name if family == "adam" else _domain_name(part)
        # A domain that is there both whole and split would otherwise be all duplicates.
        apart = name in whole and name != part.name
        domains.setdefault((name, apart), Domain(name, family)).parts.append(part)
    for domain in domains.values():
        stated = declared.get(domain.parts[0].name) or declared.get(domain.name)
        domain.class_name = _adam_class(domain, stated) if family == "adam" else _sdtm_class(domain, stated)
    return list(domains.values())


def _domain_name(part: DomainPart) -> str:
    name = part.name
    if name in _FIXED_CLASSES or name == "SUPPQUAL":
        return name
    if name.startswith(("SUPP", "SQAP")):
        return name[:8] if name.startswith("SUPPAP") else name[:6]
    if name.startswith("AP") and len(name) >= 4:
        return name[:4]
    if part.table is None:
        return name[:2] if len(name) <= 4 else name
    is_split = any(f"{name[:2]}{suffix}" in part.table for suffix in ("SEQ", *dict(_TOPICS)))
    return name[:2] if is_split else name


def _sdtm_class(domain: Domain, stated: str | None) -> str | None:
    if domain.standard_domain == "SUPPQUAL":
        return "Relationship"
    if domain.name in _FIXED_CLASSES:
        return _FIXED_CLASSES[domain.name]
    if re.fullmatch("AP..", domain.name):
        return "Associated Persons"
    return next((name for topic, name in _TOPICS if f"{domain.name[:2]}{topic}" in domain), stated)


def _adam_class(domain: Domain, stated: str | None) -> str | None:
    if domain.name == "ADSL":
        return "Subject Level Analysis Dataset"
    if stated or not domain.readable:
        return stated
    # A lookup table kept beside the data shares their coded variables, but is about no subject.
    if "USUBJID" not in domain and not domain.name.startswith("AD"):
        return "ADaM Other"
    if "PARAMCD" in domain:
        return "Basic Data Structure"
    is_occurrence = any(re.fullmatch("..(DECOD|TERM|TRT)", name) for name in domain.variables)
    return "Occurrence Data Structure" if is_occurrence else "ADaM Other"
