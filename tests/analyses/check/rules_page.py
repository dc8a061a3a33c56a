"""Writes docs/rules.md from the catalogues: python -m tests.analyses.check.rules_page"""

from collections import Counter
from itertools import groupby

from python_calamine import CalamineWorkbook
from tests.analyses.check import coverage
from tests.support.outside import ROOT, shared

from trialsql.analyses.check.catalogue import shipped_rules

PAGE = ROOT / "docs" / "rules.md"
REPORT = "data/studies/pilot_sdtmig32/SDTM_pinnacle21-report-2018-10-08T09-48.xlsx"
_SECTIONS = {
    "common": "Any study",
    "sdtm": "SDTM and SEND",
    "adam": "ADaM",
    "define": "define.xml",
    "metadata": "A define.xml or a sponsor's standard, without data",
}
_DICTIONARIES = {"meddra", "unii", "snomed", "medrt"}


def public_ids():
    return [row[0] for row in CalamineWorkbook.from_path(shared(REPORT)).get_sheet_by_name("Rules").to_python()[1:]]


def covered(ids, rules):
    return {ref for rule in rules for ref in rule.refs} & set(ids)


def cdisc_coverage():
    standards, recorded = coverage.standards_by_rule(), coverage.recorded()
    guides = ("SDTMIG", "SENDIG")
    counts = [Counter(result for name, result in recorded.items() if guide in standards[name]) for guide in guides]
    lines = [
        "CDISC publishes its rules with test cases: a negative case has the rule's fault planted in it, and a",
        "positive one keeps the rule. `python -m tests.analyses.check.coverage` checks each case with those of our",
        "rules that carry the rule's CORE id, and with the case's version of its guide where they need one. A fault",
        "is caught if a finding is at a record or dataset that CDISC's engine reports, or at the same subject in",
        "another dataset. Cases where that engine's own result contradicts the case are left out. Our rules were",
        "written with these cases in view, so expect less on others.",
        "",
        "| CDISC's rules | " + " | ".join(guides) + " |",
        "|---|---:|---:|",
        *(f"| {text} | {counts[0][name]} | {counts[1][name]} |" for name, text in coverage.OUTCOMES.items()),
        f"| All | {counts[0].total()} | {counts[1].total()} |",
        "",
        "A positive case is clean only for its own rule, so a rule of ours that is wider may find another fault there.",
        "The SDTMIG rules outside the first row, by their CORE numbers:",
        "",
    ]
    for name, text in list(coverage.OUTCOMES.items())[1:]:
        rules = [rule for rule, result in recorded.items() if result == name and "SDTMIG" in standards[rule]]
        if rules:
            lines.append(f"- {text}: {', '.join(rule.removeprefix('CORE-').lstrip('0') for rule in sorted(rules))}.")
    return lines


def page():
    rules, ids = shipped_rules().rules, public_ids()
    unlicensed = covered(ids, [rule for rule in rules if not _DICTIONARIES.intersection(rule.needs)])
    rest = [name for name in ids if name not in covered(ids, rules)]
    lines = [
        "# Rules",
        "",
        f"The {len(rules)} rules of [`trialsql check`](check.md). `--` stands for a domain's prefix.",
        "`python -m tests.analyses.check.rules_page` writes this page from the catalogues in `sql/checks/rules`.",
        "",
        "## Public ids",
        "",
        "A rule that looks for the same fault as a published one carries its ids, so `--only`, `--silence` and",
        "explanations take them too. The rule is our own, and [may be narrower](check.md#where-rules-are-narrower).",
        "",
        "| Ids | List and version |",
        "|---|---|",
        "| `CORE-` | CDISC's open rules, `cdisc-org/cdisc-open-rules` at commit 618ab81 of 2026-08-22 |",
        "| `CG` | CDISC's SDTM and SDTMIG Conformance Rules 2.0, as the open rules cite them |",
        "| `SEND` | CDISC's SEND Conformance Rules 5.0, as the open rules cite them |",
        "| `FDAB`, `FB` | FDA's Business Rules 1.5, as the open rules cite and subdivide them |",
        "| `SD`, `CT`, `FDAC` | Pinnacle 21 Community 2.2.0's rules for SDTMIG 3.2, with their FDA ids |",
        "| `TRC` | FDA's technical rejection criteria, by their eCTD validation numbers |",
        "",
        "The rejection criteria about the eCTD backbone and study tagging file, such as 1735, cannot be seen in",
        "datasets and are not checked.",
        "",
        "## Coverage of CDISC's rules",
        "",
        *cdisc_coverage(),
        "",
        "## Coverage of Pinnacle 21's rules",
        "",
        f"Pinnacle 21 Community 2.2.0 lists {len(ids)} rule ids for SDTMIG 3.2.",
        "",
        "| Public ids | Number |",
        "|---|---:|",
        f"| Covered | {len(unlicensed)} |",
        f"| Covered when you bring the dictionary | {len(ids) - len(rest) - len(unlicensed)} |",
        f"| Not covered{': ' if rest else ''}{', '.join(rest)} | {len(rest)} |",
    ]
    for folder, members in groupby(rules, key=lambda rule: rule.file.parent.name):
        lines += [
            "",
            f"## {_SECTIONS[folder]}",
            "",
            "| Rule | Public ids | Severity | Finding | Needs |",
            "|---|---|---|---|---|",
        ]
        for rule in members:
            title = rule.title.replace("|", "\\|").replace("*", "\\*")
            lines.append(
                f"| `{rule.id}` | {' '.join(rule.refs)} | {rule.severity} | {title} | {', '.join(rule.all_needs)} |"
            )
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8", newline="\n")
