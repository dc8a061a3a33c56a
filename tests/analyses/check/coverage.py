"""Measures our own rules on CDISC's test cases: python -m tests.analyses.check.coverage [CORE-000001 ...]

Each case is checked with just those of our rules that carry its rule's CORE id in `refs`, and with the case's version
of its guide if one of them needs a standard. It measures the rules that are named, or all, and writes the outcomes to
coverage.csv, which docs/rules.md reports.
"""

import csv
import sys
import tempfile
from collections import Counter
from pathlib import Path

import pyarrow.parquet as pq
from tests.support import open_rules
from tests.support.outside import shared

from trialsql.analyses.check.catalogue import shipped_rules
from trialsql.runner import Session
from trialsql.spec.raw import RawSpec

RESULTS = Path(__file__).with_suffix(".csv")
OUTCOMES = {
    "caught": "Caught in every negative case, and quiet on every positive one",
    "partly": "Caught in some negative cases, and quiet on every positive one",
    "noisy": "Ours also report something in a positive case",
    "missed": "Ours carry the id, but catch none of the cases",
    "absent": "No rule of ours carries the id",
}
_GUIDES = {
    ("SDTMIG", "3.2"): "xlsx/sdtm_ig_3-2.xlsx",
    ("SDTMIG", "3.3"): "xlsx/sdtm_ig_3-3.xlsx",
    ("SDTMIG", "3.4"): "library_csv/sdtmig-3.4",
    ("SENDIG", "3.1"): "xlsx/sdtm_1-5.xlsx",
}


def standards_by_rule():
    """The guides that each of CDISC's rules is for."""
    return {
        Path(row["folder"]).name: {name.split()[0] for name in row["standards"].split(";")}
        for row in open_rules.index()
    }


def recorded():
    with RESULTS.open(encoding="utf-8", newline="") as stream:
        return {row["rule"]: row["outcome"] for row in csv.DictReader(stream)}


def outcome(core_id, session, explain=lambda *facts: None):
    """One of OUTCOMES. A case counts only if CORE's own result agrees with its being negative or positive."""
    ours = [rule for rule in shipped_rules().rules if core_id in rule.refs]
    if not ours:
        return "absent"
    caught = []
    for case in open_rules.cases(core_id):
        expected = case.expected() or []
        if bool(expected) != case.is_negative or "EXECUTION_ERROR" in str(expected):
            continue
        with tempfile.TemporaryDirectory() as folder:
            findings = _findings(case, ours, Path(folder), session)
            if case.is_negative:
                caught.append(any(_same_place(own, row, Path(folder)) for own in findings for row in expected))
                if not caught[-1]:
                    explain(case, "missed", expected[:3], findings[:1])
            elif findings:
                explain(case, "reported", findings[:2])
                return "noisy"
    if not any(caught):
        return "missed"
    return "caught" if all(caught) else "partly"


def _findings(case, rules, folder, session):
    spec = case.spec(folder, only=[rule.id for rule in rules])
    export = _GUIDES.get((case.standard, case.version))
    if export and any("standard" in rule.needs or "sdtm.follows" in _text(rule) for rule in rules):
        spec["standard"] = str(shared(f"data/standards/{export}"))
    with session.validated(RawSpec(spec)) as analysis:
        return analysis.analyse()["findings"].to_pylist()


def _text(rule):
    return rule.query or rule.values or ""


def _same_place(own, expected, folder):
    """Whether a finding is at a record that CORE reports, or at that subject's record in another dataset."""
    dataset, record = expected["Dataset"].upper().removesuffix(".XPT"), expected["Record"]
    if not record and expected["Variable"] == "USUBJID" and own["usubjid"]:
        return own["usubjid"] == expected["Value"]
    if not own["record"] or not record:
        return (
            dataset == "STUDY"
            or own["dataset"] == dataset
            or not (folder / f"{own['dataset']}.parquet".lower()).exists()
        )
    if own["dataset"] == dataset:
        return own["record"] == int(record)
    subjects = pq.read_table(folder / f"{dataset.lower()}.parquet").to_pydict().get("USUBJID")
    return bool(subjects) and own["usubjid"] == subjects[int(record) - 1]


def _record(core_id, result):
    rows = sorted((recorded() | {core_id: result}).items())
    RESULTS.write_text(
        "".join(f"{rule},{text}\n" for rule, text in [("rule", "outcome"), *rows]), "utf-8", newline="\n"
    )


def main(chosen):
    standards = standards_by_rule()
    outcomes = {}
    with Session() as session:
        for core_id in chosen or standards:
            outcomes[core_id] = outcome(core_id, session, print)
            _record(core_id, outcomes[core_id])
    for guide in ("SDTMIG", "SENDIG"):
        counts = Counter(result for core_id, result in outcomes.items() if guide in standards[core_id])
        print(f"{guide}, {counts.total()} rules: {', '.join(f'{counts[name]} {name}' for name in OUTCOMES)}")


if __name__ == "__main__":
    main(sys.argv[1:])
