"""How conformance was checked, and the issues that were found."""

import re
import textwrap
from collections import Counter, defaultdict

from trialsql.analyses.check.catalogue import shipped_rules
from trialsql.analyses.check.cdisc.definition import CdiscRule
from trialsql.analyses.check.coverage import without_options
from trialsql.analyses.check.problems import values_text
from trialsql.analyses.check.rule import SEVERITIES
from trialsql.analyses.guide.content import Content
from trialsql.analyses.guide.draft import Draft, cells
from trialsql.analyses.guide.issues import ExplainedIssue
from trialsql.analyses.guide.submission import Rows
from trialsql.compiler.steps import Row as Record
from trialsql.phrases import count, first_few, listed
from trialsql.report.document import Column, ReportTable, Row
from trialsql.version import VERSION

_WIDTHS = {"Dataset": 1.15, "Rule": 1.25, "Diagnostic Message": 3.2, "Severity": 1, "Count": 0.8, "Explanation": 2.3}
_MAX_PROBLEMS_LISTED = 10
_MAX_VALUE_CHARACTERS = 120


def inputs(draft: Draft, content: Content) -> None:
    _validator(draft, content)
    ran, define = content.coverage.ran(), content.sources.define
    shipped = {rule.id for rule in shipped_rules().rules}
    brought = [rule for rule in ran if rule.id not in shipped]
    from_cdisc = {rule.id for rule in brought if isinstance(rule, CdiscRule) and rule.id.startswith("CORE-")}
    sponsors = list(dict.fromkeys(rule.file.name for rule in brought if rule.id not in from_cdisc))
    if from_cdisc:
        draft.say(
            f"Of the rules that were run, {len(from_cdisc):,} came from CDISC's CORE rule files.",
            "trialsql ran them; CDISC's own engine was not used.",
        )
    draft.lead_in("Were sponsor-defined validation rules used to evaluate conformance?")
    draft.say(f"Yes, those in {listed(sponsors)}." if sponsors else "Not in this evaluation.")
    draft.lead_in("Were the SDTM datasets evaluated in relation to define.xml?")
    draft.say("Yes." if any("define" in rule.needs and "define" not in rule.targets for rule in ran) else "No.")
    draft.lead_in("Was define.xml evaluated?")
    if any("define" in rule.targets for rule in ran):
        extent = "also" if any("schema" in rule.needs for rule in ran) else "though not"
        draft.say(f"Yes, {extent} against its XML schema.")
    else:
        draft.say("No.")
    if not define:
        draft.ask("No define.xml was found. Name it.", "define")
    draft.authors("conformance_inputs")


def _validator(draft: Draft, content: Content) -> None:
    coverage = content.coverage
    counts = coverage.counts
    in_part = f"{counts['in_part']:,} run in part, " if counts["in_part"] else ""
    draft.lead_in("Was a validator used to evaluate conformance?")
    draft.say(
        f"Yes, trialsql {VERSION}, with {count(len(coverage.rules), 'rule')}: {counts['pass']:,} passed, "
        f"{counts['fail']:,} with findings, {in_part}{counts['not_applicable']:,} not applicable and "
        f"{counts['not_run'] + counts['error']:,} not run."
    )
    draft.table({"Input": 1.5, "Used": 4}, content.sources.describe())
    reasons: Counter[str] = Counter()
    for reason, number in coverage.reasons("not_run", "in_part"):
        reasons[_formal(reason)] += number
    if counts["error"]:
        reasons["The rule could not be executed."] = counts["error"]
    if reasons:
        heading = "Why Rules Were Not Run in Full" if counts["in_part"] else "Why Rules Were Not Run"
        draft.table({heading: 6, "Rules": 0.8}, reasons.most_common())
    if not content.sources.standards:
        draft.ask("Name the standard's metadata, so that the rules that need it can run.", "standard")
    if not content.sources.releases:
        draft.ask("Name the controlled terminology, so that the rules that need it can run.", "terminology")


def _formal(reason: str) -> str:
    """A reason as a reviewer needs it, who did not run the command."""
    reason = re.sub(r"was (not )?given", r"was \1supplied to the validator", without_options(reason))
    return re.sub(r"\bSilenced\b", "Excluded by the sponsor", reason)


def issues(draft: Draft, content: Content) -> None:
    draft.authors("issues")
    problems: dict[tuple[str | None, str, str], Rows] = defaultdict(list)
    for problem in content.rows("problems"):
        problems[problem["dataset"], problem["rule"], problem["severity"]].append(problem)
    remaining = (issue for issue in content.issues if issue.findings)
    rows = []
    for issue in sorted(remaining, key=lambda i: (SEVERITIES.index(i.severity), i.dataset or "", i.rule)):
        rows.append(_issue_row(issue, problems[issue.dataset, issue.rule, issue.severity]))
        if issue.doubt:
            draft.list_todo(f"{issue.dataset or 'Study'}, {issue.rule}: {issue.doubt}", "issues")
    if rows:
        draft.say(
            f"The checks found {count(len(rows), 'issue')}, each a rule that has findings in a dataset.",
            "They are listed by severity, with the variables and values concerned:",
        )
        columns = [Column(label, "right" if label == "Count" else "left", width=w) for label, w in _WIDTHS.items()]
        draft.blocks.append(ReportTable(columns, rows))
    else:
        draft.say("The rules that were run found no issues.")
    if unexplained := sum(map(_lacks_explanation, content.issues)):
        draft.ask(f"Resolve or explain {count(unexplained, 'issue')}, marked in the table.", "issues")
    for entry in content.resolved_issues:
        place = f" in {entry.dataset}" if entry.dataset else ""
        draft.ask(f"{entry.rule} has no findings{place} now. Remove its explanation.", "issues")


def _lacks_explanation(issue: ExplainedIssue) -> bool:
    return bool(issue.findings) and not issue.explanation and issue.severity != "note"


def _issue_row(issue: ExplainedIssue, problems: Rows) -> Row:
    lacking = _lacks_explanation(issue)
    remarks = [issue.explanation, "[AUTHOR: Explain.]" * lacking, issue.doubt and f"[AUTHOR: {issue.doubt}]"]
    texts = cells(
        issue.dataset or "Study",
        "\n".join(issue.refs.split() if issue.refs else textwrap.wrap(issue.rule, 12)),
        "\n".join([f"{issue.title}.", *_problem_lines(problems)]),
        issue.severity.capitalize(),
        issue.findings,
        "\n".join(filter(None, remarks)),
    )
    return Row(texts, todo=lacking or bool(issue.doubt))


def _problem_lines(problems: Rows) -> list[str]:
    """A line for each problem. Many variables with one finding each, as in metadata, share a line."""
    variables = list(dict.fromkeys(problem["variable"] for problem in problems))
    if (
        len(problems) > _MAX_PROBLEMS_LISTED
        and all(variables)
        and len(variables) == sum(p["findings"] for p in problems)
    ):
        return [f"Variables: {first_few(variables, 4 * _MAX_PROBLEMS_LISTED)}"]
    lines = [_problem_line(problem, counted=len(problems) > 1) for problem in problems[:_MAX_PROBLEMS_LISTED]]
    if rest := problems[_MAX_PROBLEMS_LISTED:]:
        lines.append(f"{len(rest):,} more ({count(sum(problem['findings'] for problem in rest), 'finding')})")
    return list(filter(None, lines))


def _problem_line(problem: Record, *, counted: bool) -> str:
    variable, value = problem["variable"], values_text(problem)
    if (problem["value"] or "").startswith(f"{variable}="):
        # The value shows several variables, and names each.
        variable = None
        value = re.sub(r"=(?=, |$)", " missing", value).replace(" values, such", " combinations, such", 1)
    if len(value) > _MAX_VALUE_CHARACTERS:
        value = f"{value[:_MAX_VALUE_CHARACTERS]}…"
    line = ": ".join(filter(None, (variable, value)))
    if problem["codelist"]:
        line += f", codelist {problem['codelist']}"
    return f"{line or 'No variable'} ({count(problem['findings'], 'finding')})" if counted else line
