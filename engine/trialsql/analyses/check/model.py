"""The keys of a check spec."""

from typing import Any, Literal

from pydantic import Field

from trialsql.spec.base import Spec
from trialsql.spec.model import Choice, OneOrMore, Settings

Family = Literal["sdtm", "send", "adam"]
Dictionary = Literal["meddra", "unii", "snomed", "medrt"]


class Silence(Settings):
    rule: str = Field(description="A rule's id, or one of its public ids.")
    datasets: OneOrMore[str] = Field([], description="Silence it in these datasets or domains only.")
    reason: str = Field("", description="Why; the report repeats it.")

    @classmethod
    def from_shorthand(cls, given: Any) -> Any:
        if not isinstance(given, str):
            return given
        rule, _, datasets = given.partition("@")
        return {"rule": rule.strip(), "datasets": datasets.replace(",", " ").split()}


class CheckSettings(Settings):
    family: Choice[Family] | None = Field(
        None, description="What the datasets are. By default, what define.xml declares or their names suggest."
    )
    define: str | None = Field(None, description="The define.xml. By default the one in the library's folder.")
    standard: OneOrMore[str] = Field([], description="CDISC metadata exports, or a sponsor's standard.")
    version: str | None = Field(None, description="The guide's version. By default the one that define.xml declares.")
    supplement: OneOrMore[str] = Field([], description="A sponsor's additions to the standards supplement.")
    terminology: OneOrMore[str] = Field([], description="Controlled terminology files.")
    release: str | None = Field(
        None, description="Which terminology release, as 2016-06-24. By default the declared one, else the newest."
    )
    dictionaries: dict[Choice[Dictionary], str] = Field(
        {}, description="MedDRA's folder of .asc files; for `unii`, `snomed` and `medrt`, a table of code and term."
    )
    xsd: str | None = Field(None, description="The folder of Define-XML schemas, or the entry .xsd file.")
    sdtm: str | None = Field(None, description="For ADaM: the SDTM library or folder whose DM it must agree with.")
    rules: OneOrMore[str] = Field([], description="A sponsor's catalogues or CDISC's rules: files, folders or zips.")
    rules_for: str = Field("", description="Whose CDISC rules apply, as `SENDIG-DART 1.1`. By default the study's.")
    only: OneOrMore[str] = Field([], description="Run just these rules, by id or public id.")
    silence: OneOrMore[Silence] = Field([], description="Rules to leave out: `SD1076`, or `SD1076@AE,CM`.")
    explanations: str | None = Field(None, description="A CSV or Excel file that explains known findings.")
    previous: str | None = Field(None, description="An earlier findings CSV, to show what is new and what is fixed.")
    limit: int = Field(100_000, ge=1, description="The most findings kept per rule and dataset. Counts stay true.")
    details: int = Field(1000, ge=0, description="The most findings that a report lists per rule and dataset.")


class CheckSpec(CheckSettings, Spec):
    library: str = Field(description="A library, a folder of datasets, one dataset, a define.xml or a standard.")
