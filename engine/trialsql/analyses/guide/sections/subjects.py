"""Reviewers' questions about subjects: treatment, deaths, the cut-off and the reference start date."""

from collections import Counter

from trialsql.analyses.guide.content import Content
from trialsql.analyses.guide.draft import Draft
from trialsql.analyses.guide.facts import DEATH_TERMS
from trialsql.analyses.guide.submission import Rows
from trialsql.phrases import count, listed

_DEPARTURES = {
    "not treated": "randomized but not treated",
    "not randomized": "treated but not randomized",
    "other arm": "treated on an arm other than the planned one",
}
_DEATH_SOURCES = {
    "DM": (("DTHFL", "DTHDTC"), "DTHFL is Y, or DTHDTC is given", "DTHDTC"),
    "DS": (("DSDECOD",), f"DSDECOD is {listed(DEATH_TERMS).replace(' and ', ' or ')}", "DSSTDTC"),
    "AE": (("AEOUT", "AESDTH"), "AEOUT is FATAL, or AESDTH is Y", "AEENDTC"),
    "DD": ((), "Any record", "DDDTC"),
}


def treatment(draft: Draft, content: Content) -> None:
    draft.lead_in("Was every randomized subject treated as randomized?")
    study, counts = content.study, content.facts.counts
    if not study.records_dosing:
        draft.authors("treatment", "The study has no EX, EC or DM.RFXSTDTC. Say who was treated.")
        return
    rows = content.rows("treatment_exceptions")
    found = Counter(row["departure"] for row in rows)
    knows_actual_arm = study.has("DM", "ACTARMCD", "ACTARM")
    answer = "No." if found["not treated"] or found["other arm"] else ""
    if not answer and knows_actual_arm and counts["randomized"]:
        answer = "Yes."
    draft.say(
        answer,
        f"Of {count(counts['subjects'], 'subject')}, {counts['randomized']:,} had a planned arm or a randomization "
        f"record, and {counts['treated']:,} had a dose in {study.dosing_domain or 'DM.RFXSTDTC'}.",
    )
    departures = []
    for key, words in _DEPARTURES.items():
        if key == "other arm" and not knows_actual_arm:
            departures.append("DM has no actual arm, so it does not show whether anyone was treated on another arm.")
        elif found[key]:
            departures.append(f"{count(found[key], 'subject', 'was/were')} {words}.")
        else:
            departures.append(f"No subject was {words}.")
    draft.bullets(departures)
    if rows:
        draft.subject_table(
            {"Subject": 2.1, "Departure": 1.5, "Planned Arm": 2.2, "Actual Arm": 2.2},
            [(row["usubjid"], row["departure"].capitalize(), row["arm"], row["actual_arm"]) for row in rows],
        )
    draft.authors("treatment", "Explain why these subjects were not treated as randomized." if rows else "")


def deaths(draft: Draft, content: Content) -> None:
    draft.lead_in("How many subjects died, and do the sources agree?")
    sources = [name for name, (variables, *_) in _DEATH_SOURCES.items() if content.study.has(name, *variables)]
    by_subject: dict[str, Rows] = {}
    for row in content.facts.deaths_compared:
        by_subject.setdefault(row["usubjid"], []).append(row)
    if not by_subject:
        draft.say(f"No death is recorded in {listed(sources).replace(' and ', ' or ') or 'the datasets'}.")
        draft.authors("deaths")
        return
    disputes = {subject: dispute for subject, rows in by_subject.items() if (dispute := _dispute(rows, sources))}
    agreement = "The sources agree."
    if disputes:
        agreement = f"The sources disagree for {count(len(disputes), 'subject')}."
    elif len(sources) == 1:
        agreement = f"{sources[0]} is the only source."
    draft.say(f"In all, {count(len(by_subject), 'subject')} died.", agreement)
    found = Counter(row["source"] for row in content.facts.deaths_compared)
    draft.table(
        {"Source": 1, "Records Counted": 4, "Date": 1.4, "Subjects": 1.1},
        [(name, *_DEATH_SOURCES[name][1:], found[name]) for name in sources],
    )
    if disputes:
        dates = {
            (row["usubjid"], row["source"]): (row["dtc"] or "No date")[:10] for row in content.facts.deaths_compared
        }
        draft.subject_table(
            {"Subject": 1.9} | dict.fromkeys(sources, 1.15) | {"Disagreement": 2},
            [(subject, *(dates.get((subject, s)) for s in sources), dispute) for subject, dispute in disputes.items()],
        )
    draft.authors("deaths", "Explain why the sources disagree." if disputes else "")


def _dispute(rows: Rows, sources: list[str]) -> str:
    recorded = {row["source"] for row in rows}
    remarks = [f"Not in {source}." for source in sources if source not in recorded]
    for row in rows:
        if row["differs"] and row["days"]:
            way = "earlier" if row["days"] < 0 else "later"
            remarks.append(f"The {row['source']} date is {count(abs(row['days']), 'day')} {way}.")
        elif row["differs"]:
            remarks.append(f"The {row['source']} date differs.")
    return " ".join(remarks)


def cutoff(draft: Draft, content: Content) -> None:
    draft.lead_in("What is the data cut-off, and are there records after it?")
    facts = content.facts
    if not facts.cutoff:
        draft.authors("cutoff", "TS gives no cut-off date. Give it as the key cutoff, or say here that there was none.")
        return
    late = [row for row in facts.dates if row["late_records"]]
    described = "" if content.spec.cutoff else f" (TS: {listed(facts.summary('DCUTDESC')) or 'DCUTDTC'})"
    draft.say(
        f"The cut-off is {facts.cutoff}{described}.",
        "These variables hold later dates:" if late else "No date in the subject domains is later.",
    )
    if late:
        draft.table(
            {"Dataset": 1, "Variable": 1.3, "Records": 1, "Subjects": 1, "Latest Date": 1.8},
            [
                (row["dataset"], row["variable"], row["late_records"], row["late_subjects"], row["latest"])
                for row in late
            ],
        )
    else:
        draft.note("The --DTC variables were compared. A partial date counts only if all of its days are later.")
    if not content.spec.cutoff and len(stated := facts.summary("DCUTDTC")) > 1:
        draft.note(f"TS gives the cut-off dates {listed(stated)}. The latest was used.")
    draft.authors("cutoff", "Explain the dates after the cut-off." if late else "")


def reference_start(draft: Draft, content: Content) -> None:
    draft.lead_in("Is the reference start date the first dose for every subject, and how do study days follow?")
    counts, source = content.facts.counts, content.study.dosing_domain
    exceptions = {
        "RFSTDTC is before the first dose": counts["start_before_dose"],
        "RFSTDTC is after the first dose": counts["start_after_dose"],
        "RFSTDTC or the first dose has no complete date": counts["start_unknown"],
        "RFSTDTC is given, but there was no dose": counts["start_without_dose"],
    }
    irregular = [f"{words} for {count(number, 'subject')}." for words, number in exceptions.items() if number]
    if counts["treated"]:
        draft.say(
            "No." if irregular else "Yes.",
            f"DM.RFSTDTC is the date of the first dose in {source or 'DM.RFXSTDTC'} for {counts['start_is_dose']:,} of "
            f"{count(counts['treated'], 'treated subject')}.",
            *irregular,
        )
    checked = sum(row["days_checked"] for row in content.facts.dates)
    wrong = [row for row in content.facts.dates if row["days_wrong"]]
    if checked:
        draft.say(
            "By the SDTM rule, RFSTDTC is study day 1 and the day before it is day -1.",
            f"Of {count(checked, 'study day')} with complete dates,",
            "these do not follow that rule:" if wrong else "all follow that rule.",
        )
    if wrong:
        draft.table(
            {"Dataset": 1, "Variable": 1.2, "Study Days": 1.2, "Not by the Rule": 1.4},
            [(row["dataset"], f"{row['variable'][:-3]}DY", row["days_checked"], row["days_wrong"]) for row in wrong],
        )
    unclear = irregular or wrong or not counts["treated"]
    draft.authors("reference_start", "Say how RFSTDTC and the study days were derived." if unclear else "")
