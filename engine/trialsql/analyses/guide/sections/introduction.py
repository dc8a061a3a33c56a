"""Chapter 1: purpose, acronyms, and the versions of standards and dictionaries."""

import re

from trialsql.analyses.guide.content import Content
from trialsql.analyses.guide.draft import Draft

_ACRONYMS = {
    "aCRF": "Annotated case report form",
    "CRF": "Case report form",
    "EDC": "Electronic data capture",
    "eDT": "Electronic data transfer",
    "SDTM": "Study Data Tabulation Model",
    "SDTMIG": "SDTM Implementation Guide",
}
_EVENTS = "Medical Events Dictionary"
_MEDICATIONS = "Medications Dictionary"
_TERMINOLOGY = "Controlled Terminology"


def purpose(draft: Draft, content: Content) -> None:
    draft.prose(
        content.spec.text.purpose
        or "This guide gives a reviewer the context for the study's tabulation datasets that define.xml does not hold, "
        "and summarizes how they conform to SDTM. Its counts and listings are computed from the submitted files."
    )


def acronyms(draft: Draft, content: Content) -> None:
    meanings = _ACRONYMS | content.spec.acronyms
    draft.table({"Acronym": 1, "Translation": 4}, sorted(meanings.items(), key=lambda item: item[0].casefold()))


def standards(draft: Draft, content: Content) -> None:
    versions = _stated_versions(content)
    empty = {(row["domain"], row["variable"]) for row in content.rows("empty_variables")}
    for dictionary, domain in ((_EVENTS, "AE"), (_MEDICATIONS, "CM")):
        if content.study.has(domain, f"{domain}DECOD") and (domain, f"{domain}DECOD") not in empty:
            versions.setdefault(dictionary, "")
    spellings = {name.casefold(): name for name in versions}
    versions |= {spellings.get(name.casefold(), name): version for name, version in content.spec.versions.items()}
    draft.table({"Standard or Dictionary": 2, "Versions Used": 3}, [row for row in versions.items() if row[1]])
    for name in (name for name, version in versions.items() if not version):
        draft.ask(f"Give the version of: {name}.", "versions")
    draft.authors("standards")


def _stated_versions(content: Content) -> dict[str, str]:
    """What define.xml, TS and study.yaml state. A blank is a version that every guide needs."""
    define, summary = content.sources.define, content.facts.summary
    found: dict[str, list[str]] = {"SDTM": [f"SDTM {version}" for version in summary("SDTMVER")], _TERMINOLOGY: []}
    if define and define.standard_version:
        found["SDTM"].append(f"{define.standard} {define.standard_version}")
    else:
        found["SDTM"] += [f"SDTMIG {version}" for version in summary("SDTIGVER")]
    for row in content.from_define("standards"):
        if row["type"] == "CT":
            found[_TERMINOLOGY].append(" ".join(filter(None, (row["publishing_set"], row["version"]))))
        elif define and row["name"] and row["version"] not in (None, define.standard_version):
            found.setdefault(row["name"], []).append(row["version"])
    if define:
        found["Data Definitions"] = [f"Define-XML {define.version}"]
    coded = [(row["dictionary"], row["dictionary_version"]) for row in content.from_define("codelists")]
    named = {name.casefold() for name, version in coded if name and version}
    for name, version in [*coded, *(item for item in content.dictionaries.items() if item[0].casefold() not in named)]:
        if name and version:
            row_name, value = _dictionary_row(name, version)
            found.setdefault(row_name, []).append(value)
    return {name: ", ".join(dict.fromkeys(versions)) for name, versions in found.items()}


def _dictionary_row(name: str, version: str) -> tuple[str, str]:
    """A coding dictionary's row in the table of standards.

    study.yaml may name a dictionary, or the domain that it codes.
    """
    for row_name, dictionary, domains in ((_EVENTS, "MEDDRA", "AE|MH"), (_MEDICATIONS, "WHO", "CM")):
        if name.upper().startswith(dictionary):
            return row_name, f"{name} {version}"
        if re.fullmatch(f"(AD)?({domains})", name.upper()):
            return row_name, version
    return name, version
