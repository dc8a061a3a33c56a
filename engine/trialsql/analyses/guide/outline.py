"""The order of the guide's sections, and the document that they make."""

from collections.abc import Callable
from typing import NamedTuple

from trialsql.analyses.guide.content import Content
from trialsql.analyses.guide.draft import Draft
from trialsql.analyses.guide.model import Section, SectionName
from trialsql.analyses.guide.sections import (
    appendices,
    conformance,
    crf,
    details,
    domains,
    introduction,
    overview,
    protocol,
)
from trialsql.report.document import Heading

TITLE = "Study Data Reviewer's Guide"

_INTRODUCTION = "Introduction"
_PROTOCOL = "Protocol Description"
_SUBJECT_DATA = "Subject Data Description"
_CONFORMANCE = "Data Conformance Summary"


class _Standard(NamedTuple):
    """A section without a chapter is an appendix."""

    chapter: str | None
    title: str
    write: Callable[[Draft, Content], None]


_SECTIONS: dict[SectionName, _Standard] = {
    "purpose": _Standard(_INTRODUCTION, "Purpose", introduction.purpose),
    "acronyms": _Standard(_INTRODUCTION, "Acronyms", introduction.acronyms),
    "standards": _Standard(_INTRODUCTION, "Study Data Standards and Dictionary Inventory", introduction.standards),
    "protocol": _Standard(_PROTOCOL, "Protocol Number and Title", protocol.number_and_title),
    "design": _Standard(_PROTOCOL, "Protocol Design", protocol.design),
    "trial_design": _Standard(_PROTOCOL, "Trial Design Datasets", protocol.trial_design),
    "overview": _Standard(_SUBJECT_DATA, "Overview", overview.overview),
    "traceability": _Standard(_SUBJECT_DATA, "Traceability Flow Diagram", domains.traceability),
    "annotated_crfs": _Standard(_SUBJECT_DATA, "Annotated CRFs", crf.annotated_crfs),
    "domains": _Standard(_SUBJECT_DATA, "SDTM Subject Domains", domains.subject_domains),
    "conformance_inputs": _Standard(_CONFORMANCE, "Conformance Inputs", conformance.inputs),
    "issues": _Standard(_CONFORMANCE, "Issues Summary", conformance.issues),
    "conformance_details": _Standard(_CONFORMANCE, "Additional Conformance Details", details.conformance_details),
    "raw_variables": _Standard(_CONFORMANCE, "Raw Variables Not Submitted", details.raw_variables),
    "criteria": _Standard(None, "Inclusion/Exclusion Criteria", appendices.criteria),
    "long_methods": _Standard(None, "Long Methods and Comments of define.xml", appendices.long_methods),
}


def chosen_sections(content: Content) -> list[Section]:
    """The sections that the author lists, or else all that have something to say."""
    spec = content.spec
    optional = {
        "traceability": spec.outline == "later",
        "raw_variables": spec.raw is not None,
        "criteria": content.has_criteria,
        "long_methods": bool(content.long_texts),
    }
    return spec.sections or [Section(name=name) for name in _SECTIONS if optional.get(name, True)]


def write_guide(content: Content) -> Draft:
    draft = Draft(content.spec.text)
    chapter: str | None = None
    in_appendices = False
    for section in chosen_sections(content):
        standard = _SECTIONS[section.name] if section.name else None
        title = section.title or (standard.title if standard else "")
        # The author's own section joins the chapter, or the appendices, that it follows.
        if standard:
            in_appendices = standard.chapter is None
            if standard.chapter and standard.chapter != chapter:
                draft.heading(standard.chapter, 1)
            chapter = standard.chapter
        if in_appendices:
            draft.appendix(title)
        else:
            draft.heading(title, 2 if chapter else 1)
        if standard:
            standard.write(draft, content)
        draft.prose(section.text)
    _list_open_items(draft)
    return draft


def _list_open_items(draft: Draft) -> None:
    if draft.todo:
        draft.blocks.append(Heading("Open Items for the Author", new_page=True))
        draft.say("This is a draft. Settle each item under its key in the spec and run it again; this list then goes.")
        draft.table({"Section": 1.1, "Key": 2, "Item": 5}, [list(item.values()) for item in draft.todo])
