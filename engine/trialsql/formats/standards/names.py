"""One spelling for the names of classes and standards, which CDISC's files spell in many ways."""

import re

GENERAL_CLASSES = ("Interventions", "Events", "Findings", "Findings About")
ALL_CLASSES = "All Classes"
ADAM_CLASSES = {
    "Subject Level Analysis Dataset": "ADSL",
    "Basic Data Structure": "BDS",
    "Occurrence Data Structure": "OCCDS",
    "ADaM Other": "OTHER",
    "Device Level Analysis Dataset": "ADDL",
    "Medical Device Basic Data Structure": "MDBDS",
    "Medical Device Occurrence Data Structure": "MDOCCDS",
    "Reference Data Structure": "REFERENCE",
}
# ADaM's documents for one kind of dataset give its structure a name of their own.
_ADAM_SUBCLASSES = (
    (r"adverse\W*event|\bADAE\b", "Occurrence Data Structure", "ADAE"),
    (r"time\W*to\W*event|\b(AD)?TTE\b", "Basic Data Structure", "ADTTE"),
)
_OTHER_CLASSES = ("Special Purpose", "Trial Design", "Relationship", "Study Reference", "Associated Persons")

# The version of the model that each guide is built on.
MODEL_OF = {
    ("SDTMIG", "3.1.1"): "1.1",
    ("SDTMIG", "3.1.2"): "1.2",
    ("SDTMIG", "3.1.3"): "1.3",
    ("SDTMIG", "3.2"): "1.4",
    ("SDTMIG", "3.3"): "1.7",
    ("SDTMIG", "3.4"): "2.0",
    ("SENDIG", "3.0"): "1.2",
    ("SENDIG", "3.1"): "1.5",
    ("SENDIG", "3.1.1"): "1.5",
    ("ADaMIG", "1.0"): "2.1",
}


def _key(spelling: str) -> str:
    words = re.findall(r"[a-z]+", spelling.lower())
    filler = {"general", "domain", "dataset", "structure", "class", "classe", "observation"}
    return "".join(word for word in (word.removesuffix("s") for word in words) if word not in filler)


_CLASSES = {
    **{_key(name): name for name in (*GENERAL_CLASSES, *ADAM_CLASSES, *_OTHER_CLASSES)},
    **{_key(short): name for name, short in ADAM_CLASSES.items()},
    _key("ADAE"): "Occurrence Data Structure",
    _key("Findings About Events or Interventions"): "Findings About",
}


def class_name(spelling: str | None) -> str | None:
    """The class that a spelling means, such as Events for `EVENTS` or `Events-General`. None if it is unknown."""
    return _CLASSES.get(_key(spelling or ""))


def adam_subclass(spelling: str) -> tuple[str, str] | None:
    """The class and the dataset that a structure such as `Adverse Event Analysis Dataset` describes."""
    fitting = (entry[1:] for entry in _ADAM_SUBCLASSES if re.search(entry[0], spelling, re.IGNORECASE))
    return next(fitting, None)


def standard_name(spelling: str | None) -> str | None:
    """SDTMIG, SENDIG or ADaMIG for any spelling that define.xml files use. Other names stay as they are."""
    key = re.sub(r"^cdisc|(ig|implementationguide)$", "", re.sub(r"[^a-z]", "", (spelling or "").lower()))
    # CDISC's own sample package misspells SDTMIG as STDTMIG, and defines copied from it do too.
    return {"sdtm": "SDTMIG", "stdtm": "SDTMIG", "send": "SENDIG", "adam": "ADaMIG"}.get(key, spelling)


def guide_version(standard: str | None, version: str) -> str:
    """The guide's version. An older define.xml may give the model's in its place, such as ADaM 2.1."""
    number = found[0] if (found := re.search(r"\d+(\.\d+)+", version)) else version
    return next((guide for (name, guide), model in MODEL_OF.items() if (name, model) == (standard, number)), number)


def version_key(version: str) -> tuple[int, ...]:
    """A sort key that puts 3.1.2 before 3.2, and 3.2 before 3.10."""
    return tuple(int(part) for part in re.findall(r"\d{1,9}", version))
