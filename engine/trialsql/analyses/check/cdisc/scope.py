"""Decides which guide a study follows, and which of its domains a rule of CDISC's is about."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache

from trialsql.analyses.check.cdisc.definition import CoreScope, Guide, Selection
from trialsql.analyses.check.domains import Domain
from trialsql.analyses.check.model import Family
from trialsql.formats.standards.names import class_name, version_key

# A dataset that lacks its topic variable is still of its domain's class.
_DOMAINS = {
    "Interventions": "AG CM EC EX ML PR SU",
    "Events": "AE BE CE DS DV HO MH",
    "Findings About": "FA SR",
    "Findings": "BG BS BW CL CP CV DA DD EG FM FT FW FX GF GV IC IE IS LB MA MB MI MK MO MS NV OE OM PC PE PM PP PY QS"
    " RE RP RS SC SS TF TR TU UR VS",
}
_CLASSES = {domain: name for name, domains in _DOMAINS.items() for domain in domains.split()}
_TOPICS = {"OBJ": "Findings About", "TESTCD": "Findings", "TRT": "Interventions", "TERM": "Events"}


@dataclass(frozen=True)
class Edition:
    """One version of one guide, such as SENDIG-DART 1.1."""

    name: str
    version: str
    family: Family

    def __str__(self) -> str:
        return f"{self.name} {self.version}".strip()

    def is_among(self, guides: Iterable[Guide]) -> bool:
        return any(
            guide.name.upper() == self.name.upper()
            and _is_for(guide, self.family)
            and (not guide.version or _numbers(guide.version) == _numbers(self.version))
            for guide in guides
        )


def choose_edition(guides: Sequence[Guide], family: Family, usual: str, stated: str, version: str) -> Edition:
    """The stated guide, else the family's usual one, else another that the rules name. By default, its newest."""
    name = stated.rstrip("0123456789.- ")
    stated_version = stated[len(name) :].strip("- ")
    fitting = [guide for guide in guides if _is_for(guide, family)]
    names = [guide.name for guide in fitting]
    if not name:
        name = usual if usual in names or version or not names else names[0]
    version = stated_version.replace("-", ".") or (version if name.upper() == usual.upper() else "")
    versions = [guide.version for guide in fitting if guide.name.upper() == name.upper()]
    return Edition(name, version or max(versions, key=version_key, default=""), family)


def _is_for(guide: Guide, family: Family) -> bool:
    """A guide that does not say what it is for, such as a sponsor's, may be for any family."""
    named = (guide.substandard or guide.name).lower()
    return named.startswith(family) or not named.startswith(("sdtm", "send", "adam", "cdash", "usdm"))


def _numbers(version: str) -> tuple[int, ...]:
    return version_key(re.sub(r"([.-]0)+$", "", version))


def class_of(domain: Domain) -> str | None:
    """Records of associated persons are of the class of the domain that they mirror."""
    if domain.family == "adam":
        return domain.class_name
    if domain.class_name != "Associated Persons":
        return _CLASSES.get(domain.name) or domain.class_name
    by_topic = (name for topic, name in _TOPICS.items() if domain.prefix + topic in domain)
    return _CLASSES.get(domain.prefix) or next(by_topic, "Special Purpose")


def is_in_scope(domain: Domain, scope: CoreScope) -> bool:
    own = class_of(domain)
    classes = {own or "", "Findings" if own == "Findings About" else "", "ALL"} - {""}
    for selection in (scope.classes, scope.data_structures):
        if selection.include and classes.isdisjoint(map(_class, selection.include)):
            return False
        if not classes.isdisjoint(map(_class, selection.exclude)):
            return False
    return _is_selected(domain, scope.domains) and _is_selected(domain, scope.datasets)


@cache
def _class(spelling: str) -> str:
    return class_name(spelling) or spelling.upper()


def _is_selected(domain: Domain, selection: Selection) -> bool:
    is_split = any(part.name != domain.name for part in domain.parts)
    if any(is_called(domain, name) for name in selection.exclude):
        return False
    if is_split and selection.include_split_datasets is False:
        return False
    if selection.include:
        return any(is_called(domain, name) for name in selection.include)
    return is_split or not selection.include_split_datasets


def is_called(domain: Domain, name: str) -> bool:
    """Whether a name, or a pattern such as SUPP--, covers the domain."""
    name = name.upper()
    if name in ("SUPP--", "SQ--"):
        return domain.standard_domain == "SUPPQUAL"
    if name.endswith("--"):
        return domain.name.startswith(name[:-2])
    return name in ("ALL", domain.name, domain.standard_domain) or any(part.name == name for part in domain.parts)
