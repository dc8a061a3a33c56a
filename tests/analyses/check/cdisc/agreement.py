"""Compares trialsql's findings with CORE's on CDISC's test cases.

python -m tests.analyses.check.cdisc.agreement [RULE...]
"""

import sys
import tempfile
from collections import defaultdict
from functools import cache
from pathlib import Path
from unittest.mock import patch

from tests.support.open_rules import cases
from tests.support.outside import shared

from trialsql.analyses.check import checker
from trialsql.analyses.check.catalogue import Catalogue
from trialsql.runner import Session
from trialsql.spec.raw import RawSpec

# The guides that can be had. For SEND there is only the model behind its guide.
STANDARDS = {
    ("sdtm", "3.2"): ["xlsx/sdtm_ig_3-2.xlsx"],
    ("sdtm", "3.3"): ["xlsx/sdtm_ig_3-3.xlsx", "xlsx/sdtm_1-7.xlsx"],
    ("sdtm", None): ["library_csv/sdtmig-3.4", "xlsx/sdtm_1-8.xlsx"],
    ("send", None): ["xlsx/sdtm_1-5.xlsx"],
}
TERMINOLOGY = "data/terminology/sdtm/SDTM_Terminology_2025-03.txt.gz"


def spec_of(case, folder):
    """The standard and the terminology are slow to load, so only a rule that reads them gets them."""
    text = case.rule_file.read_text(encoding="utf-8")
    keys = {"rules": str(case.rule_file)}
    if case.version:
        keys["rules_for"] = f"{case.standard} {case.version}"
    if any(word in text for word in ("Library Metadata", "_variables\n", "_order", "domain_label", "is_custom")):
        files = STANDARDS.get((case.family, case.version)) or STANDARDS[case.family, None]
        keys["standard"] = [str(shared(f"data/standards/{name}")) for name in files]
    if "operator: codelist_" in text:
        keys["terminology"] = str(shared(TERMINOLOGY))
    return case.spec(folder, **keys)


def tables_of(case, engine=None):
    """Our own rules are left out, since they take most of the time."""
    with (
        tempfile.TemporaryDirectory() as folder,
        patch.object(checker, "shipped_rules", lambda targets: Catalogue()),
        Session(engine=engine) as session,
        session.validated(RawSpec(spec_of(case, Path(folder)))) as analysis,
    ):
        return analysis.analyse()


def difference(case, engine=None):
    """How our records differ from CORE's, or None."""
    tables = tables_of(case, engine)
    (outcome,) = tables["rules"].to_pylist()
    if outcome["status"] in ("error", "not_run"):
        return f"{outcome['status']}: {outcome['reason']}"
    ours = {(row["dataset"], row["record"] or 0) for row in tables["findings"].to_pylist()}
    if (rows := case.expected()) is None:
        return None if bool(ours) == case.is_negative else "CORE has no result, and ours does not fit the case's kind"
    theirs = {(row["Dataset"].upper(), int(row["Record"] or 0)) for row in rows}
    if ours == theirs:
        return None
    return f"only ours {sorted(ours - theirs)[:6]}, only CORE's {sorted(theirs - ours)[:6]}"


def main(rules):
    differing = defaultdict(list)
    chosen = cases(*rules)
    for case in chosen:
        if found := difference(case):
            differing[case.rule].append(case)
            print(f"{case}: {found}", flush=True)
    total, wrong = len({case.rule for case in chosen}), sum(map(len, differing.values()))
    print(f"{total - len(differing)} of {total} rules agree on all their cases; {len(chosen) - wrong} of {len(chosen)} cases.")


if __name__ == "__main__":
    main(sys.argv[1:])
