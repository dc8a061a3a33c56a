"""Compares trialsql's findings with CORE's on CDISC's test cases.

    python -m tests.analyses.check.cdisc.agreement [--whole] [--engine URL] [RULE...]

Setting up a check takes ten times as long as running one rule on a few records. So unless --whole is given, a rule
that reads only records is compiled and sent through the passes without the rest of the check.
"""

import argparse
import re
import tempfile
from functools import cache
from pathlib import Path
from types import SimpleNamespace
from unittest.mock import patch

import pyarrow as pa
from tests.support.open_rules import cases
from tests.support.outside import ROOT, shared

from trialsql.analyses.check import checker
from trialsql.analyses.check.binding import Checks, RuleOutcome
from trialsql.analyses.check.catalogue import Catalogue
from trialsql.analyses.check.cdisc.binding import bind_cdisc
from trialsql.analyses.check.cdisc.metadata import Metadata
from trialsql.analyses.check.cdisc.reading import cdisc_rules, rule_files
from trialsql.analyses.check.cdisc.scope import choose_edition
from trialsql.analyses.check.domains import group_into_domains
from trialsql.analyses.check.findings import add_findings
from trialsql.analyses.check.sources import GUIDES
from trialsql.analyses.check.study import CheckedStudy, open_parts
from trialsql.compiler.steps import Steps
from trialsql.data.libraries import Libraries
from trialsql.log import Log
from trialsql.runner import Session
from trialsql.spec.raw import RawSpec

# The guides that can be had, with the nearest model. For SEND there is only the model.
STANDARDS = {
    ("sdtm", "3.2"): ["xlsx/sdtm_ig_3-2.xlsx"],
    ("sdtm", "3.3"): ["xlsx/sdtm_ig_3-3.xlsx", "xlsx/sdtm_1-7.xlsx"],
    ("sdtm", None): ["library_csv/sdtmig-3.4", "xlsx/sdtm_1-8.xlsx"],
    ("send", None): ["xlsx/sdtm_1-5.xlsx"],
}
TERMINOLOGY = "data/terminology/sdtm/SDTM_Terminology_2020-12-18.xlsx"
READS_STANDARD = re.compile(r"Type: .*Library|operator:\s+(\w+_variables|get_\w+_(library|order)|domain_\w+)")
READS_PROFILE = re.compile(r"Type: (.*Define|Dataset Metadata)|Child:|Name: (RELREC|SUPP)|operator: codelist_")


def rules_for(case):
    """The case's guide. CORE's test run applies a rule even to a case that names another."""
    guides = _rule(case.rule_file).definition.guides
    is_named = any((guide.name.upper(), guide.version) == (case.standard, case.version) for guide in guides)
    return f"{case.standard} {case.version}" if is_named else ""


def spec_of(case, folder):
    """The standard and the terminology are slow to load, so only a rule that reads them gets them."""
    text = case.rule_file.read_text(encoding="utf-8")
    keys = {"rules": str(case.rule_file), "rules_for": rules_for(case)}
    if READS_STANDARD.search(text):
        files = STANDARDS.get((case.family, case.version)) or STANDARDS[case.family, None]
        keys["standard"] = [str(shared(f"data/standards/{name}")) for name in files]
    if "operator: codelist_" in text:
        keys["terminology"] = str(shared(TERMINOLOGY))
    return case.spec(folder, keeps_text=False, **keys)


def by_whole_check(case, folder, session):
    """The rule's status, its reason, and its findings. Our own rules are left out."""
    spec = RawSpec(spec_of(case, folder))
    with patch.object(checker, "shipped_rules", lambda targets: Catalogue()), session.validated(spec) as analysis:
        tables = analysis.analyse()
    (outcome,) = tables["rules"].to_pylist()
    return outcome["status"], outcome["reason"], tables["findings"]


def by_passes_alone(case, folder, session):
    engine, rule = session.engine, _rule(case.rule_file)
    parts = open_parts(Libraries({}, engine).library(str(case.write(folder, keeps_text=False)), Path()), [], Log())
    study = CheckedStudy(case.family, group_into_domains(parts, case.family, {}))
    sources = SimpleNamespace(lacking={"define": "", "standard": ""})
    edition = choose_edition(rule.definition.guides, case.family, GUIDES[case.family], rules_for(case), "")
    outcome, checks = RuleOutcome(rule), Checks()
    bind_cdisc([outcome], Metadata(study, sources, engine, has_values=False), edition, checks)
    if not checks.records:
        return outcome.status, outcome.reason, pa.table({})
    sql = add_findings(Steps(engine, "checks"), checks, []).plan().sql()
    for part in parts:
        if part.table and f'"{part.table.name}"' in sql:
            engine.load(part.table, records=True)
    return outcome.status, outcome.reason, engine.query(sql)


def difference(case, session, whole=False):
    """How our records differ from CORE's, or None. Where CORE has no result, a negative case must have a finding.

    A row of CORE's that names no variable is no finding: it marks a dataset that the rule skipped.
    """
    text = case.rule_file.read_text(encoding="utf-8")
    run = by_whole_check if whole or READS_STANDARD.search(text) or READS_PROFILE.search(text) else by_passes_alone
    with tempfile.TemporaryDirectory() as folder:
        status, reason, findings = run(case, Path(folder, "study"), session)
    if status in ("error", "not_run") and not findings:
        return f"{status}: {reason}"
    ours = {(row["dataset"], row["record"] or 0) for row in findings.to_pylist()}
    if (rows := case.expected()) is None:
        return None if bool(ours) == case.is_negative else f"CORE has no result; ours is {sorted(ours)[:6]}"
    theirs = {(row["Dataset"].upper(), int(row["Record"] or 0)) for row in rows if row["Variable"]}
    if ours == theirs:
        return None
    return f"only ours {sorted(ours - theirs)[:6]}, only CORE's {sorted(theirs - ours)[:6]} ({status})"


def documented():
    """The cases that the manual lists as differing, each as rule/kind/number."""
    page = (ROOT / "docs" / "cdisc-rules.md").read_text(encoding="utf-8")
    kinds = {"n": "negative", "p": "positive"}
    return {
        f"CORE-{int(rule):06}/{kinds[case[0]]}/0{case[1]}"
        for rule, listed in re.findall(r"(\d+) \(([np]\d(?:, [np]\d)*)\)", page)
        for case in listed.split(", ")
    }


@cache
def _rule(file):
    (rule,) = cdisc_rules(rule_files(file))
    return rule


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("rules", nargs="*")
    parser.add_argument("--whole", action="store_true")
    parser.add_argument("--engine")
    given = parser.parse_args()
    chosen, differing = cases(*given.rules), []
    with Session(engine=given.engine) as session:
        for case in chosen:
            if found := difference(case, session, given.whole):
                differing.append(case)
                print(f"{case}: {found}", flush=True)
    rules, wrong = {case.rule for case in chosen}, {case.rule for case in differing}
    print(f"{len(rules - wrong)} of {len(rules)} rules agree on all their cases.")
    print(f"{len(chosen) - len(differing):,} of {len(chosen):,} cases agree.")
    if changed := set(map(str, differing)) ^ (documented() & set(map(str, chosen))):
        raise SystemExit(f"docs/cdisc-rules.md is wrong about {', '.join(sorted(changed))}.")


if __name__ == "__main__":
    main()
