"""Empty variables, duplicate baselines, and raw variables that were not submitted."""

from trialsql.analyses.guide.baselines import KEY
from trialsql.analyses.guide.content import Content
from trialsql.analyses.guide.draft import Draft
from trialsql.phrases import count, listed

_SCENARIOS = {
    "missing": ("A record has no result.", "Those with results; if none has one, the latest"),
    "a": ("A rollover and a current record, on different dates, both pre-dose.", "The current record"),
    "b": ("The rollover record is pre-dose and the current one post-dose.", "The rollover record"),
    "c": ("Two rollover records, on different dates, both pre-dose.", "The latest"),
    "d": ("Two current records on one date, both pre-dose, with different results.", "The latest"),
    "e": ("Two current records on one date, both pre-dose, with the same result.", "One, the latest"),
    "unclassified": ("None of the above.", "All"),
}


def conformance_details(draft: Draft, content: Content) -> None:
    draft.authors("conformance_details")
    draft.heading("Variables Without Values", 3)
    _empty_variables(draft, content)
    draft.heading("Duplicate Baseline Records", 3)
    _baselines(draft, content)


def _empty_variables(draft: Draft, content: Content) -> None:
    rows = content.rows("empty_variables")
    if rows:
        draft.say(f"In the submitted datasets, {count(len(rows), 'variable', 'has/have')} no value in any record:")
        draft.table(
            {"Domain": 1.2, "Order": 0.8, "Variable": 1.3, "Label": 3.3, "Observations": 1.4, "Core": 0.7},
            [list(row.values()) for row in rows],
        )
        if not content.sources.standards:
            draft.note("Core is blank because the standard's metadata were not given.")
    else:
        draft.say("Every variable has a value in at least one record.")
    if unseen := [row["dataset"] for row in content.facts.datasets if row["submitted"] and not row["records"]]:
        draft.note(f"This leaves out {listed(unseen)}, from which no record could be read.")
    draft.authors("empty_variables", "Say why these variables are empty." if rows else "")


def _baselines(draft: Draft, content: Content) -> None:
    settings, summary = content.spec.baselines, content.rows("baseline_summary")
    if not content.findings:
        draft.say("No findings domain flags baseline records.")
        draft.authors("baselines")
        return
    picked = f"where {settings.where}" if settings.where else "flagged by --BLFL, or else by --LOBXFL"
    draft.say(
        f"Baseline records are those {picked}.",
        f"They were searched in {listed(each.domain.name for each in content.findings)}.",
        f"They are duplicates if they share USUBJID and whichever exist of {listed(f'--{suffix}' for suffix in KEY)}.",
        "" if summary else "There are none.",
    )
    if summary:
        _scenarios(draft, content)
        draft.say("These cases were found:")
        summary.sort(key=lambda row: (row["domain"], list(_SCENARIOS).index(row["scenario"])))
        draft.table(
            {"Domain": 1, "Scenario": 1.4, "Cases": 1, "Subjects": 1, "Records Not Kept": 1.6},
            [(row["domain"], _name(row["scenario"]), row["cases"], row["subjects"], row["dropped"]) for row in summary],
        )
        draft.note("A case is one subject's key. With three or more records, it may fall under several scenarios.")
    draft.authors("baselines", "Say why there are duplicates, and how the analysis treats them." if summary else "")


def _scenarios(draft: Draft, content: Content) -> None:
    rollover = content.spec.baselines.rollover
    draft.say(
        f"A rollover record is one where {rollover}; any other is current." if rollover else "All records are current.",
        "The first dose is DM.RFXSTDTC, or else RFSTDTC.",
        "On dosing day, a record is pre-dose unless it and the dose both",
        "have times and its own is later. Records without a result are set aside first, and ties go to the highest",
        "--SEQ. These rules say which record stands as the baseline:",
    )
    draft.table({"Scenario": 1.2, "Records": 4, "Kept": 2.2}, [(_name(key), *rule) for key, rule in _SCENARIOS.items()])


def _name(scenario: str) -> str:
    return scenario.capitalize() if len(scenario) > 1 else scenario


def raw_variables(draft: Draft, content: Content) -> None:
    raw = content.raw
    if not raw.tables:
        draft.authors("raw_variables", "Name the raw EDC data with the key raw, or leave this section out.")
        return
    variables = content.rows("raw_variables")
    left_out = [row for row in variables if not row["accounted_by"]]
    collected = [row for row in left_out if row["kind"] == "collected"]
    references = ["the mapping sheet"] * bool(raw.mapping_file) + ["define.xml"] * bool(content.sources.define)
    draft.say(
        f"The raw data hold {count(len(variables), 'variable')} in {count(len(raw.tables), 'dataset')}.",
        f"Set against {listed([*references, 'the submitted datasets'])}, {len(left_out):,} of them were not submitted:",
        f"{len(collected):,} collected, and {len(left_out) - len(collected):,} added by the EDC system.",
    )
    if collected:
        draft.lead_in("Collected Variables")
        draft.table(
            {"Dataset": 1.5, "Variable": 1.7, "Label": 4.2},
            [(row["dataset"], row["variable"], row["label"]) for row in collected],
        )
    own: dict[tuple[str, str | None], list[str]] = {}
    for row in left_out:
        if row["kind"] == "edc":
            own.setdefault((row["variable"], row["label"]), []).append(row["dataset"])
    if own:
        draft.lead_in("The EDC System's Own Variables")
        draft.table(
            {"Datasets": 1.5, "Variable": 1.7, "Label": 4.2},
            [("All" if len(names) == len(raw.tables) > 1 else ", ".join(names), *key) for key, names in own.items()],
        )
    draft.authors("raw_variables", "Say why the collected variables were not submitted." if collected else "")
