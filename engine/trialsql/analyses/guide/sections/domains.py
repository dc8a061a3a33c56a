"""The subject domains, with their qualifiers and relationships, and the flow of the data."""

from typing import Any, get_args

from trialsql.analyses.guide.content import Content
from trialsql.analyses.guide.draft import Draft, cells
from trialsql.analyses.guide.model import Use
from trialsql.analyses.guide.sections.outside import outside_crf
from trialsql.analyses.guide.submission import Rows
from trialsql.phrases import count, listed
from trialsql.report.document import Column, Figure, ReportTable, Row
from trialsql.report.plots.flow import Flow

_USES: tuple[Use, ...] = get_args(Use)
# Only where the use hardly varies between studies. The author assigns the rest.
_USUAL: dict[Use, str] = {"safety": "AE DD EG LB PE VS", "other": "CM CO DA DI DM DS DV EC EX IE MH SC SE SU SV"}


def subject_datasets(content: Content) -> Rows:
    return [
        row
        for row in content.facts.datasets
        if row["class"] not in ("Trial Design", "Relationship") and row["submitted"]
    ]


def uses_of(content: Content, dataset: dict[str, Any]) -> list[Use]:
    written = content.notes(dataset["dataset"]).use or content.notes(dataset["domain"]).use
    return written or [use for use, names in _USUAL.items() if dataset["domain"] in names.split()]


def datasets_by_use(content: Content) -> dict[Use, list[str]]:
    return {use: [row["dataset"] for row in subject_datasets(content) if use in uses_of(content, row)] for use in _USES}


def subject_domains(draft: Draft, content: Content) -> None:
    draft.authors("domains")
    datasets = subject_datasets(content)
    draft.blocks.append(_inventory(content, datasets))
    if unassigned := [row["dataset"] for row in datasets if not uses_of(content, row)]:
        draft.ask(f"Give the use (efficacy, safety or other) of {listed(unassigned)}.", "domains")
    for row in content.facts.datasets:
        if row["problem"]:
            draft.ask(f"{row['dataset']} could not be read, so this guide leaves it out: {row['problem']}.", "library")
    for dataset in (dataset for dataset in datasets if _has_section(content, dataset)):
        _dataset(draft, content, dataset)
    draft.heading("Data from Outside the CRF", 3)
    outside_crf(draft, content)


def traceability(draft: Draft, content: Content) -> None:
    stages = content.spec.flow
    if not stages:
        transferred = list(dict.fromkeys(row["dataset"] for row in content.facts.outside_crf))
        declared = [f"{source.name}\n{', '.join(source.domains).upper()}" for source in content.spec.sources]
        outside = declared or ([f"Transfers\n{', '.join(transferred)}"] if transferred else [])
        raw = [[f"Raw data\n{count(len(content.raw.tables), 'dataset')}"]] if content.raw.tables else []
        submitted = sum(row["submitted"] for row in content.facts.datasets)
        stages = [["CRF", *outside], *raw, [f"SDTM\n{count(submitted, 'dataset')}"]]
    draft.say("The data flowed as follows:")
    flow = Flow(stages)
    draft.blocks.append(Figure("flow", flow, aspect=flow.aspect))
    drawn_by_us = (
        "The diagram shows only what the files show. Describe the later steps, or draw them with the key flow."
    )
    draft.authors("traceability", "" if content.spec.flow else drawn_by_us)


def _title(dataset: dict[str, Any]) -> str:
    return " – ".join(filter(None, (dataset["dataset"], dataset["label"])))


def _is_custom(content: Content, dataset: dict[str, Any]) -> bool:
    stated = content.notes(dataset["dataset"], dataset["domain"]).custom
    return bool(dataset["custom"] if stated is None else stated)


def _inventory(content: Content, datasets: Rows) -> ReportTable:
    marks = {"Efficacy": 1.12, "Safety": 0.92, "Other": 0.88, "SUPP--": 1.08}
    if any(_is_custom(content, dataset) for dataset in datasets):
        marks["Custom"] = 1.08
    columns = [
        Column("Dataset – Dataset Label", width=2.7),
        *(Column(label, "center", width=width) for label, width in marks.items()),
        Column("Related Using RELREC", width=1.25),
        Column("Observation Class", width=1.6),
    ]
    rows = []
    for dataset in datasets:
        uses = uses_of(content, dataset)
        marked = [*(use in uses for use in _USES), bool(_qualifiers(content, dataset)), _is_custom(content, dataset)]
        related = ", ".join(dict.fromkeys(row["related"] for row in _relations(content, dataset)))
        texts = cells(_title(dataset), *marked[: len(marks)], related, dataset["class"])
        rows.append(Row(texts, todo=not uses, link=_anchor(dataset) if _has_section(content, dataset) else ""))
    return ReportTable(columns, rows)


def _qualifiers(content: Content, dataset: dict[str, Any]) -> Rows:
    """A dataset's supplemental qualifiers.

    SUPPQSCG belongs to QSCG; a SUPP-- without a dataset of its name belongs to every part of its domain.
    """
    names = {row["dataset"] for row in content.facts.datasets if row["submitted"]}
    return [
        row
        for row in content.facts.qualifiers
        if row["dataset"][4:] == dataset["dataset"]
        or (row["dataset"][4:] not in names and row["parent"] == dataset["domain"])
    ]


def _relations(content: Content, dataset: dict[str, Any]) -> Rows:
    return [row for row in content.facts.relations if row["domain"] in (dataset["domain"], dataset["dataset"])]


def _anchor(dataset: dict[str, Any]) -> str:
    return f"dataset-{dataset['dataset']}"


def _notes(content: Content, dataset: dict[str, Any]) -> str:
    return content.notes(dataset["dataset"]).text or content.notes(dataset["domain"]).text


def _has_section(content: Content, dataset: dict[str, Any]) -> bool:
    """Whether there is more to say of it than the table of domains does."""
    is_split = dataset["dataset"] != dataset["domain"]
    return is_split or any(says(content, dataset) for says in (_notes, _qualifiers, _relations, _is_custom))


def _dataset(draft: Draft, content: Content, dataset: dict[str, Any]) -> None:
    name, domain = dataset["dataset"], dataset["domain"]
    text = _notes(content, dataset)
    qualifiers, relations, custom = (
        _qualifiers(content, dataset),
        _relations(content, dataset),
        _is_custom(content, dataset),
    )
    parts = [row["dataset"] for row in subject_datasets(content) if row["domain"] == domain != row["dataset"]]
    draft.heading(_title(dataset), 3, _anchor(dataset))
    draft.prose(text)
    if custom and not text:
        draft.ask(f"Describe the custom domain {name}.", f"domains.{name}.text")
    draft.say(
        f"{name} holds {count(dataset['records'], 'record')}." if dataset["records"] is not None else "",
        f"The {domain} domain is split into {listed(parts)}." if len(parts) > 1 else "",
        *map(_relation, relations),
        f"Its supplemental qualifiers are in {listed(row['dataset'] for row in qualifiers)}:" if qualifiers else "",
    )
    if qualifiers:
        draft.table(
            {"QNAM": 1.4, "Description": 4, "Origin": 1.3, "Records": 1},
            [(row["qnam"], row["qlabel"], row["origin"], row["records"]) for row in qualifiers],
        )


def _relation(row: dict[str, Any]) -> str:
    other = "one another" if row["related"] == row["domain"] else row["related"]
    through = f" by {row['linked_by']}" if row["linked_by"] else ""
    extent = "for the whole dataset" if row["between_datasets"] else f"in {count(row['relationships'], 'relationship')}"
    return f"RELREC links its records to {other}{through}, {extent}."
