"""Chapter 2: the protocol, and the trial design datasets."""

from collections import Counter

from trialsql.analyses.guide.content import Content
from trialsql.analyses.guide.draft import Draft
from trialsql.analyses.guide.facts import trial_summary_value
from trialsql.analyses.guide.submission import Rows
from trialsql.phrases import count, listed

_DESIGN_PARAMETERS = {
    "TPHASE": "Phase",
    "INDIC": "Indication",
    "INTMODEL": "Intervention model",
    "RANDOM": "Randomized",
    "TBLIND": "Blinding",
    "TCNTRL": "Control",
    "TRT": "Investigational treatment",
    "ROUTE": "Route",
    "LENGTH": "Planned length",
    "PLANSUB": "Planned number of subjects",
    "OBJPRIM": "Primary objective",
}
_USUAL_ORDER = {name: place for place, name in enumerate(("TA", "TE", "TV", "TI", "TS"))}
_LISTED_COLUMNS = {
    "TE": {
        "etcd": ("Code", 1),
        "element": ("Element", 1.6),
        "testrl": ("Starts", 3),
        "teenrl": ("Ends", 3),
        "tedur": ("Duration", 1.1),
    },
    "TV": {
        "armcd": ("Arm", 1),
        "visitnum": ("Number", 1),
        "visit": ("Visit", 2.6),
        "visitdy": ("Planned Day", 1),
        "tvstrl": ("Starts", 4),
    },
}


def number_and_title(draft: Draft, content: Content) -> None:
    defined = next((row["protocol"] for row in content.from_define("study")), None)
    if number := content.facts.study_id or defined or content.spec.study:
        draft.say(f"Protocol Number: {number}")
    else:
        draft.ask("Give the protocol's number.", "study")
    if title := content.spec.protocol_title or " ".join(content.facts.summary("TITLE")):
        draft.say(f"Protocol Title: {title}")
    else:
        draft.ask("Give the protocol's title.", "protocol_title")
    if not content.sponsor:
        draft.ask("Name the sponsor, for the title page.", "sponsor")
    draft.lead_in("Protocol Versions")
    draft.authors("protocol_versions", "List the protocol's versions, and any amendment that affects the data.")


def design(draft: Draft, content: Content) -> None:
    draft.authors("design", "Describe the protocol's design.")
    stated = [(name, "\n".join(content.facts.summary(code))) for code, name in _DESIGN_PARAMETERS.items()]
    if stated := [(name, value) for name, value in stated if value]:
        draft.table({"Design, as Stated in TS": 1.6, "Value": 4}, stated)


def trial_design(draft: Draft, content: Content) -> None:
    datasets = [row for row in content.facts.datasets if row["class"] == "Trial Design" and row["records"]]
    datasets.sort(key=lambda row: _USUAL_ORDER.get(row["dataset"], len(_USUAL_ORDER)))
    draft.lead_in("Are Trial Design datasets included in the submission?")
    draft.say(f"Yes: {listed(row['dataset'] for row in datasets)}." if datasets else "No.")
    draft.authors("trial_design")
    if not (content.has_criteria or content.spec.sections):
        draft.ask("The study has no TI. List the criteria, for an appendix.", "text.criteria")
    for dataset in datasets:
        name, rows = dataset["dataset"], content.facts.design.get(dataset["dataset"], [])
        draft.heading(" – ".join(filter(None, (name, dataset["label"]))), 3)
        draft.prose(content.notes(name).text)
        if name == "TA":
            _arms(draft, rows)
        elif name in _LISTED_COLUMNS and (shown := _used_columns(name, rows)):
            draft.table(dict(shown.values()), [[row[column] for column in shown] for row in rows])
        elif name == "TI":
            kinds = Counter((row["iecat"] or "uncategorized").lower() for row in rows)
            tallies = [f"{number} {kind}" for kind, number in sorted(kinds.items(), reverse=True)]
            versions = len({row["tivers"] for row in rows})
            across = f", summed over {versions} versions of the protocol" if versions > 1 else ""
            draft.say(f"TI holds {listed(tallies)} criteria{across}.")
        elif name == "TS":
            _trial_summary(draft, rows)
        else:
            draft.say(f"{name} holds {count(dataset['records'], 'record')}.")


def _used_columns(domain: str, rows: Rows) -> dict[str, tuple[str, float]]:
    return {name: column for name, column in _LISTED_COLUMNS[domain].items() if any(row[name] for row in rows)}


def _arms(draft: Draft, rows: Rows) -> None:
    paths: dict[tuple[str, str], list[str]] = {}
    for row in rows:
        step = ": ".join(filter(None, (row["epoch"], row["element"] or row["etcd"])))
        paths.setdefault((row["armcd"], row["arm"]), []).append(step)
    draft.table(
        {"Code": 1.2, "Arm": 2.4, "Epochs and Elements, in Order": 3.6},
        [(*arm, "\n".join(steps)) for arm, steps in paths.items()],
    )


def _trial_summary(draft: Draft, rows: Rows) -> None:
    draft.say(f"TS holds {count(len({row['tsparmcd'] for row in rows}), 'parameter')} in {count(len(rows), 'record')}.")
    if blank := [row for row in rows if not trial_summary_value(row)]:
        draft.table(
            {"Parameter Without a Value": 2, "Name": 3.5, "Null Flavor": 1.2},
            [(row["tsparmcd"], row["tsparm"], row["tsvalnf"]) for row in blank],
        )
