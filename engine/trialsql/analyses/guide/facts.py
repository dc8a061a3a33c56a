"""Everything that the guide states, and the queries that find it."""

import re
from dataclasses import dataclass, field
from datetime import date

from trialsql.analyses.guide.submission import Rows, Submission
from trialsql.formats.standards.names import GENERAL_CLASSES

# The values of DSDECOD that record a death. The query and the sentence about it both take them from here.
DEATH_TERMS = ("DEATH", "DEAD", "DIED")
_DESIGN_LISTINGS = {
    "TA": ("ARMCD ARM TAETORD EPOCH ELEMENT ETCD", "ARMCD TAETORD"),
    "TE": ("ETCD ELEMENT TESTRL TEENRL TEDUR", "ETCD"),
    "TV": ("VISITNUM VISIT VISITDY ARMCD TVSTRL", "ARMCD VISITNUM"),
    "TI": ("TIVERS IECAT IETESTCD IETEST", "TIVERS IETESTCD"),
    "TS": ("TSPARMCD TSPARM TSSEQ TSVAL TSVALNF", "TSPARMCD TSSEQ"),
}


@dataclass
class Facts:
    """Each list holds the rows of the template of its name. `design` has one for each trial design dataset."""

    datasets: Rows
    design: dict[str, Rows]
    counts: dict[str, int]
    screen_failure_data: Rows
    deaths_compared: Rows
    telling_values: Rows
    qualifiers: Rows
    relations: Rows
    outside_crf: Rows
    cutoff: str | None = None
    dates: Rows = field(default_factory=list)

    def summary(self, code: str) -> list[str]:
        """The values of a trial summary parameter."""
        values = (trial_summary_value(row) for row in self.design.get("TS", ()) if row["tsparmcd"] == code)
        return list(dict.fromkeys(filter(None, values)))

    def telling(self, topic: str) -> Rows:
        return [row for row in self.telling_values if row["topic"] == topic]

    @property
    def study_id(self) -> str | None:
        """The commonest STUDYID of DM, or of all datasets if there is no DM."""
        rows = self.telling("study")
        return max(rows, key=lambda row: (row["dataset"] == "DM", row["records"]))["value"] if rows else None


def gather(study: Submission, cutoff: date | None) -> Facts:
    """Query the facts that the guide states. The engine must already have guide_subjects and guide_deaths."""
    supplements = [name for name, domain in study.domains.items() if domain.standard_domain == "SUPPQUAL"]
    facts = Facts(
        datasets=study.steps.rows("datasets"),
        design={name: _listing(study, name) for name in _DESIGN_LISTINGS if study.has(name)},
        counts=study.steps.row("subject_counts"),
        screen_failure_data=study.steps.rows("screen_failure_data"),
        deaths_compared=study.steps.rows("deaths_compared"),
        telling_values=study.steps.rows("telling_values"),
        qualifiers=study.steps.rows("qualifiers", domains=supplements) if supplements else [],
        relations=study.steps.rows("relations"),
        outside_crf=study.steps.rows("outside_crf"),
    )
    stated = [value[:10] for value in facts.summary("DCUTDTC") if re.match(r"\d{4}-\d\d-\d\d", value)]
    facts.cutoff = cutoff.isoformat() if cutoff else max(stated, default=None)
    dates = _date_variables(study)
    facts.dates = study.steps.rows("dates", dates=dates, cutoff=facts.cutoff) if dates else []
    return facts


def trial_summary_value(row: dict[str, str | None]) -> str:
    """TSVAL with its continuations, which begin at a word."""
    parts = {int(name[5:] or 0): value for name, value in row.items() if re.fullmatch(r"tsval\d*", name) and value}
    return " ".join(parts[number].strip() for number in sorted(parts))


def _listing(study: Submission, domain: str) -> Rows:
    columns, order = (names.split() for names in _DESIGN_LISTINGS[domain])
    columns += [name for name in study.domains[domain].variables if re.fullmatch(r"TSVAL\d+", name)]
    table = study.steps.query("listing", domain=domain, columns=columns, order=order)
    rows: Rows = table.rename_columns([name.lower() for name in columns]).to_pylist()
    return rows


def _date_variables(study: Submission) -> list[tuple[str, str, str | None]]:
    found = []
    for domain in study.subject_domains:
        if domain.class_name in (*GENERAL_CLASSES, "Special Purpose"):
            for name in (name for name in domain.variables if name.endswith("DTC")):
                day = f"{name[:-3]}DY"
                found.append((domain.name, name, day if day in domain and domain.kind(day) == "number" else None))
    return found
