"""Finds the annotated CRF, and its fields that are marked as not submitted."""

import re
from collections.abc import Iterator
from pathlib import Path
from urllib.parse import unquote

import pyarrow as pa

from trialsql.analyses.guide.model import NotSubmitted
from trialsql.analyses.guide.submission import Submission
from trialsql.data.libraries import portable_path
from trialsql.formats.acrf.annotations import AnnotatedCrf, Annotation, read_acrf
from trialsql.formats.define.reader import Define

REASONS = (
    "It only triggers another record.",
    "It is not needed for SDTM or for analysis.",
    "It is for the site's use only, and is absent from the raw data.",
    "It is redundant: the same information is submitted elsewhere.",
    "It had no results.",
    "It is operational, such as for cleaning data or opening forms.",
    "It only tells admission from discharge, for deriving dates.",
)

_USUAL_NAMES = ("acrf.pdf", "blankcrf.pdf")
_VARIABLE = r"[A-Z][A-Z0-9_]{2,31}(?:\.[A-Z][A-Z0-9_]{1,31})?"


def find_acrf(folder: Path | None, define: Define | None) -> Path | None:
    """Where define.xml's link leads; else the file of that name, or of a usual one, beside the data."""
    documents = define.tables["define_documents"].to_pylist() if define else []
    linked = [portable_path(unquote(row["href"])) for row in documents if row["role"] == "acrf" and row["href"]]
    candidates = [define.path.parent / link for link in linked if define and not link.anchor]
    for place in filter(None, (folder, define.path.parent if define else None)):
        beside = {file.name.lower(): file for file in sorted(place.glob("*"))}
        candidates += [
            beside[name] for name in (*(link.name.lower() for link in linked), *_USUAL_NAMES) if name in beside
        ]
    return next((path for path in candidates if path.is_file()), None)


def read_not_submitted(path: Path, settings: NotSubmitted) -> AnnotatedCrf:
    phrases = _any_spelling(settings.phrases)
    return read_acrf(path, lambda text: bool(phrases.search(text)))


def with_reasons(study: Submission, crf: AnnotatedCrf | None, settings: NotSubmitted) -> pa.Table:
    """The annotations, each with the position of the entry that gave its reason. It needs guide_raw."""
    phrases = _any_spelling(settings.phrases)
    annotations = (
        {"place": place, "page": each.page, "form": each.form, "label": each.label, "variable": _named(each, phrases)}
        for place, each in enumerate(crf.chosen if crf else ())
    )
    study.put("annotations", "place:int page:int form label variable", annotations)
    study.put("reasons", "entry:int page:int form label variable field reason conditions:int", _entries(settings))
    return study.steps.query("not_submitted")


def _entries(settings: NotSubmitted) -> Iterator[dict[str, object]]:
    for position, entry in enumerate(settings.reasons):
        texts = {key: " ".join((getattr(entry, key) or "").split()) or None for key in ("form", "label", "variable")}
        # An entry that is still blank, as the starter spec writes it, must not hide a wider one.
        if entry.reason or entry.field or entry.variable:
            yield texts | {
                "entry": position,
                "page": entry.page,
                "field": entry.field,
                "reason": ", ".join(map(str, sorted(set(entry.reason)))) or None,
                "conditions": sum(map(bool, [entry.page, *texts.values()])),
            }


def _any_spelling(phrases: list[str]) -> re.Pattern[str]:
    spellings = (r"[\W_]*".join(re.findall(r"[^\W_]+", phrase)) for phrase in phrases)
    return re.compile(rf"(?<![^\W_])(?:{'|'.join(spellings)})(?![^\W_])", re.IGNORECASE)


def _named(annotation: Annotation, phrases: re.Pattern[str]) -> str | None:
    """The variable, as in `AEYN = NOT SUBMITTED` or in the label `Any events? [AEYN]`."""
    found = re.fullmatch(rf"\W*({_VARIABLE})\W*", phrases.sub("", annotation.text))
    found = found or re.search(rf"\[({_VARIABLE})\]", annotation.label or "")
    return found[1] if found else None
