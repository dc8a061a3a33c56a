"""The keys of a guide spec."""

import re
from datetime import date
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from trialsql.analyses.check.model import CheckSettings
from trialsql.spec.base import Spec
from trialsql.spec.model import Choice, OneOrMore, Settings

Use = Literal["efficacy", "safety", "other"]
SectionName = Literal[
    "purpose",
    "acronyms",
    "standards",
    "protocol",
    "design",
    "trial_design",
    "overview",
    "traceability",
    "annotated_crfs",
    "domains",
    "conformance_inputs",
    "issues",
    "conformance_details",
    "raw_variables",
    "criteria",
    "long_methods",
]


def _prose(about: str) -> Any:
    return Field("", description=about)


class AuthoredText(Settings):
    """A blank line starts a paragraph, and a line that starts with `- ` is a bullet."""

    purpose: str = _prose("Replaces the standard statement of purpose.")
    standards: str = _prose("Follows the inventory of standards.")
    protocol_versions: str = _prose("The protocol's versions, and amendments that affect the data.")
    design: str = _prose("The protocol's design.")
    trial_design: str = _prose("Introduces the trial design datasets.")
    ongoing: str = _prose("Whether the data come from an ongoing study.")
    analysis_source: str = _prose("Whether the analysis datasets were made from these datasets.")
    screen_failures: str = _prose("Follows the count of screen failures.")
    planned_domains: str = _prose("Why planned domains were not submitted.")
    subset: str = _prose("Whether the submitted data are a subset of those collected.")
    adjudication: str = _prose("Whether there are adjudicated data, and where.")
    treatment: str = _prose("Explains subjects who were not treated as randomized.")
    deaths: str = _prose("Explains the deaths, and any disagreement between their sources.")
    cutoff: str = _prose("The cut-off rules, and why any dates follow the cut-off.")
    reference_start: str = _prose("Explains a reference start date that is not the first dose.")
    key_data: str = _prose("Where the key efficacy and safety data lie.")
    carried: str = _prose("Whether data were carried from another study.")
    overview: str = _prose("Further content of interest, at the end of the overview.")
    traceability: str = _prose("Follows the flow diagram.")
    annotated_crfs: str = _prose("Introduces the annotated CRF.")
    domains: str = _prose("Introduces the subject domains.")
    outside_crf: str = _prose("Follows the data from outside the CRF.")
    deviations: str = _prose("Explains differences between the deviation log and DV.")
    conformance_inputs: str = _prose("Further checks that were made, such as another validator.")
    issues: str = _prose("Introduces the issues summary.")
    conformance_details: str = _prose("Introduces the additional conformance details.")
    empty_variables: str = _prose("Why variables are empty.")
    baselines: str = _prose("Why there are duplicate baselines, and how the analysis treats them.")
    raw_variables: str = _prose("Why collected variables were not submitted.")
    criteria: str = _prose("Introduces the inclusion and exclusion criteria.")


class Section(Settings):
    name: Choice[SectionName] | None = Field(None, description="A standard section.")
    title: str = Field("", description="Its heading. A section of your own needs one.")
    text: str = Field("", description="The prose of a section of your own, or prose to end a standard one.")

    @classmethod
    def from_shorthand(cls, given: Any) -> Any:
        return {"name": given} if isinstance(given, str) else given

    @model_validator(mode="after")
    def _is_named(self) -> Self:
        if not (self.name or self.title):
            raise ValueError("A section needs a name or a title.")
        return self


class DomainNotes(Settings):
    use: OneOrMore[Choice[Use]] = Field([], description="What its data are for. Well-known domains have a default.")
    custom: bool | None = Field(None, description="Whether it is a custom domain, if its name does not tell.")
    text: str = Field("", description="Prose for the dataset's own subsection.")

    @classmethod
    def from_shorthand(cls, given: Any) -> Any:
        return {"text": given} if isinstance(given, str) else given or {}


class Reason(Settings):
    page: int | None = Field(None, description="It applies on this page of the PDF only.")
    form: str | None = Field(None, description="It applies on this form only.")
    label: str | None = Field(None, description="It applies to fields with this label only.")
    variable: str | None = Field(None, description="The raw variable. It fills the column where none was found.")
    field: str | None = Field(None, description="The label to print, if the nearest one is not the right one.")
    reason: OneOrMore[Annotated[int, Field(ge=1, le=7)]] = Field([], description="One or more of the seven reasons.")


class NotSubmitted(Settings):
    phrases: OneOrMore[str] = Field(
        ["not submitted", "not entered in database", "not entered in the database", "not in database", "not mapped"],
        min_length=1,
        description="What such annotations say. Case, spacing and punctuation are ignored.",
    )
    reasons: OneOrMore[Reason] = Field([], description="The author's reasons. The entry that names most counts.")

    @model_validator(mode="after")
    def _phrases_have_words(self) -> Self:
        if not all(re.search(r"[^\W_]", phrase) for phrase in self.phrases):
            raise ValueError("Each phrase needs a letter or a digit.")
        return self


class Baselines(Settings):
    domains: OneOrMore[str] = Field([], description="Findings domains. By default all that flag baselines.")
    where: str | None = Field(
        None, description="SAS condition for baseline records; `--` is the prefix. By default --BLFL, else --LOBXFL."
    )
    rollover: str | None = Field(None, description="SAS condition for records carried over from another study.")
    cleaned: bool = Field(False, description="Also write copies of the datasets without the dropped records.")


class DataSource(Settings):
    name: str = Field(description="Who or what supplied the data.")
    domains: OneOrMore[str] = Field(description="The domains or datasets that hold them.")
    text: str = Field("", description="What was supplied, and how.")


class Deviations(Settings):
    log: str = Field(description="The protocol deviation log: a dataset, or a CSV or Excel file.")
    where: str | None = Field(None, description="SAS condition for the rows that DV should hold.")
    match: dict[str, str] = Field(
        {}, description="Log columns and the DV variables (or SUBJID) that they equal. By default those of one name."
    )

    @classmethod
    def from_shorthand(cls, given: Any) -> Any:
        return {"log": given} if isinstance(given, str) else given


class Raw(Settings):
    library: str = Field(description="The library or folder of raw EDC datasets.")
    mapping: str | None = Field(None, description="The mapping sheet. By default a file `mapping.*` in that folder.")
    edc_variables: OneOrMore[str] = Field([], description="More names of the EDC's own variables; `*` is any text.")

    @classmethod
    def from_shorthand(cls, given: Any) -> Any:
        return {"library": given} if isinstance(given, str) else given


class Issue(Settings):
    rule: str = Field(description="A rule's id, or one of its public ids.")
    dataset: str | None = Field(None, description="The dataset. By default every one.")
    count: int | None = Field(None, ge=0, description="The findings when this was written. Another count is flagged.")
    explanation: str = Field("", description="Why the issue remains.")


class GuideSpec(CheckSettings, Spec):
    library: str = Field(description="The library or folder of SDTM datasets.")
    study: str | None = Field(None, description="The STUDYID that the prose is about. Other data are refused.")
    sponsor: str | None = Field(None, description="For the title page. By default from TS.")
    protocol_title: str | None = Field(None, description="By default from TS.")
    outline: Choice[Literal["original", "later"]] = Field(
        "original", description="The later outline adds the traceability flow diagram as section 3.2."
    )
    sections: OneOrMore[Section] = Field([], description="The sections, in order, in place of the outline's.")
    text: AuthoredText = Field(default_factory=AuthoredText, description="The author's prose, by place.")
    acronyms: dict[str, str] = Field({}, description="Acronyms and their meanings.")
    versions: dict[str, str] = Field({}, description="Rows to add to, or replace in, the inventory of standards.")
    cutoff: date | None = Field(None, description="The data cut-off date. By default DCUTDTC in TS.")
    flow: list[Annotated[OneOrMore[str], Field(min_length=1, max_length=8)]] = Field(
        [], max_length=7, description="The stages of the flow diagram, each one box or several."
    )
    domains: dict[str, DomainNotes] = Field({}, description="Notes on datasets, by dataset or domain.")
    acrf: str | None = Field(None, description="The annotated CRF. By default the one that define.xml links to.")
    not_submitted: NotSubmitted = Field(default_factory=NotSubmitted, description="Fields marked as not submitted.")
    sources: OneOrMore[DataSource] = Field([], description="Sources of data other than the CRF.")
    deviations: Deviations | None = Field(None, description="A protocol deviation log to reconcile with DV.")
    baselines: Baselines = Field(default_factory=Baselines, description="How to find duplicate baselines.")
    raw: Raw | None = Field(None, description="Raw EDC data, to list the variables that were not submitted.")
    issues: OneOrMore[Issue] = Field([], description="Explanations of conformance issues.")
    criteria: dict[str, str] = Field({}, description="The full text of criteria that TI shortens, by IETESTCD.")
    longest_method: int = Field(1000, ge=100, description="Longer methods and comments move to the appendix.")
