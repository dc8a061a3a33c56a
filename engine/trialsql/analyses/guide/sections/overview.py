"""The overview of the subject data: the outline's own questions, then those that reviewers send."""

from trialsql.analyses.guide.content import Content
from trialsql.analyses.guide.draft import Draft
from trialsql.analyses.guide.sections import subjects
from trialsql.analyses.guide.sections.domains import datasets_by_use
from trialsql.phrases import count, listed


def overview(draft: Draft, content: Content) -> None:
    draft.lead_in("Are the submitted data taken from an ongoing study?")
    draft.authors("ongoing", "Say whether the study is ongoing and, if so, describe the data cut.")
    draft.lead_in("Were the SDTM datasets used as sources for the analysis datasets?")
    draft.authors("analysis_source", "Say whether the analysis datasets were made from these, and if not, from what.")
    _screen_failures(draft, content)
    _planned_domains(draft, content)
    draft.lead_in("Are the submitted data a subset of collected data?")
    draft.authors("subset", "Say whether any collected data were left out, and why.")
    _adjudication(draft, content)
    subjects.treatment(draft, content)
    subjects.deaths(draft, content)
    subjects.cutoff(draft, content)
    subjects.reference_start(draft, content)
    _key_data(draft, content)
    _carried(draft, content)
    if content.spec.text.overview:
        draft.lead_in("Additional Content of Interest")
        draft.authors("overview")


def _screen_failures(draft: Draft, content: Content) -> None:
    draft.lead_in("Do the submission datasets include screen failures?")
    if failures := content.facts.counts["screen_failures"]:
        places = listed(row["dataset"] for row in content.facts.screen_failure_data)
        draft.say(f"Yes. {count(failures, 'screen failure', 'has/have')} records in {places}.")
    else:
        also = ", apart from any who were later given an arm" if content.facts.counts["rescreened"] else ""
        draft.say(f"No subject is recorded as a screen failure in DM or DS{also}.")
    draft.authors("screen_failures")


def _planned_domains(draft: Draft, content: Content) -> None:
    draft.lead_in("Were any domains planned, but not submitted because no data were collected?")
    datasets = content.facts.datasets
    declared = [row["dataset"] for row in datasets if row["has_no_data"] and not row["records"]]
    absent = [row["dataset"] for row in datasets if not row["submitted"] and not row["has_no_data"]]
    empty = [row["dataset"] for row in datasets if row["records"] == 0 and not row["has_no_data"]]
    unreadable = [row["dataset"] for row in datasets if row["problem"]]
    verb = "is" if len(declared) == 1 else "are"
    draft.say(
        f"Yes. In define.xml, {listed(declared)} {verb} marked as having no data." if declared else "",
        f"Described in define.xml but not among the datasets: {listed(absent)}." if absent else "",
        f"Submitted without records: {listed(empty)}." if empty else "",
        f"Submitted, but not readable: {listed(unreadable)}." if unreadable else "",
    )
    if declared or absent or empty:
        draft.authors("planned_domains", "Say why the planned domains have no data.")
    elif content.sources.define and not unreadable:
        draft.say("Every dataset that define.xml describes is submitted with data.")
        draft.authors("planned_domains")
    else:
        draft.authors("planned_domains", "List any planned domain that has no data.")


def _adjudication(draft: Draft, content: Content) -> None:
    draft.lead_in("Is adjudication data present?")
    if rows := content.facts.telling("adjudication"):
        draft.say("Yes. These values mark adjudicated records:")
        _values(draft, rows)
    draft.authors(
        "adjudication",
        "" if rows else "No evaluator or category names an adjudicator. Confirm that nothing was adjudicated.",
    )


def _key_data(draft: Draft, content: Content) -> None:
    draft.lead_in("Where are the key efficacy and safety data?")
    uses = datasets_by_use(content)
    draft.say(*(f"{use.capitalize()} data are in {listed(uses[use])}." for use in ("efficacy", "safety") if uses[use]))
    draft.authors("key_data", "" if uses["efficacy"] else "Say which records hold the key efficacy endpoints.")


def _carried(draft: Draft, content: Content) -> None:
    draft.lead_in("Were any data carried from another study?")
    facts = content.facts
    signs = [row for row in facts.telling("study") if row["value"] != facts.study_id] + facts.telling("carried")
    if content.rollover_records:
        draft.say(f"Yes. Rollover records are those where {content.spec.baselines.rollover}.")
        draft.table(
            {"Dataset": 2, "Rollover Records": 2, "Subjects": 2},
            [(row["dataset"], row["records"], row["subjects"]) for row in content.rollover_records],
        )
    if signs:
        draft.say("These values point to another study:")
        _values(draft, signs)
    if signs or content.rollover_records:
        draft.authors("carried", "Name the other study, and say what was carried from it.")
    else:
        draft.say(f"No record has a STUDYID other than {facts.study_id}." if facts.study_id else "")
        draft.authors("carried", "Confirm that no data were carried from another study.")


def _values(draft: Draft, rows: list[dict[str, object]]) -> None:
    draft.table(
        {"Dataset": 1.2, "Variable": 1.2, "Value": 4, "Records": 1},
        [(row["dataset"], row["variable"], row["value"], row["records"]) for row in rows],
    )
