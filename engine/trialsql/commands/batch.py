"""Runs specs one after another for the command line. One bad spec does not stop the rest."""

import sys
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

import click

from trialsql.errors import Problem, problems_of
from trialsql.files import file_stem, write_files
from trialsql.report.render import render
from trialsql.result import Result, alerts_of, summary_of
from trialsql.runner import Session
from trialsql.spec.raw import RawSpec


@dataclass
class Outcome:
    raw: RawSpec
    result: Result | None = None
    files: list[Path] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)


def run_specs(session: Session, specs: Sequence[RawSpec], out: Path, formats: str | None) -> list[Outcome]:
    outcomes = []
    for position, raw in enumerate(specs, 1):
        outcome = Outcome(raw, problems=_clashes(raw, specs))
        if not outcome.problems:
            try:
                result = session.run(raw)
                outcome.files, outcome.result = result.write(out, formats), result
            except Exception as error:
                outcome.problems = problems_of(error, raw.file)
        _tell(outcome, f"[{position}/{len(specs)}] " if len(specs) > 1 else "")
        outcomes.append(outcome)
    return outcomes


def write_index(outcomes: Sequence[Outcome], out: Path) -> None:
    from trialsql.report.index import Entry, render_index

    entries = [
        Entry(
            str(outcome.raw.get("id") or outcome.raw.file),
            outcome.result._document().titles if outcome.result else [],
            [file.name for file in outcome.files],
            [str(problem) for problem in outcome.problems],
        )
        for outcome in outcomes
    ]
    click.echo(f"Index: {write_files(out, {'index.html': render_index(entries)})[0]}")


def write_joined(results: Sequence[Result], path: Path) -> None:
    content = render([result._document() for result in results], path.suffix.lower().lstrip("."))
    click.echo(f"Joined: {write_files(path.parent, {path.name: content})[0]}")


def exit_status(outcomes: Sequence[Outcome]) -> int:
    if any(outcome.problems for outcome in outcomes):
        return 2
    return int(any(outcome.result and outcome.result.found_errors for outcome in outcomes))


def show_progress(message: str) -> None:
    if sys.stderr.isatty():
        click.echo(f"{message[:78]:<78}\r", err=True, nl=False)


def show_problems(problems: Sequence[Problem]) -> None:
    for problem in problems:
        click.echo(f"ERROR: {problem}", err=True)


def _clashes(raw: RawSpec, specs: Sequence[RawSpec]) -> list[Problem]:
    def stem(spec: RawSpec) -> str:
        return file_stem(str(spec.get("id") or "")).lower()

    twins = [other for other in specs if other is not raw and stem(raw) and stem(other) == stem(raw)]
    if not twins:
        return []
    cause = f"The id {raw.get('id')} gives the same file names as a spec in {twins[0].file}"
    return [raw.locate(Problem(cause, "Give each spec its own id."), ("id",))]


def _tell(outcome: Outcome, counter: str) -> None:
    show_progress("")
    show_problems(outcome.problems)
    if not (result := outcome.result):
        return
    summary = summary_of(result)
    if summary is None and not counter:
        from trialsql.report.text import preview

        summary = preview(result._document())
    if summary:
        click.echo(summary)
    for level, message in alerts_of(result):
        click.echo(f"{level}: {result.id}: {message}", err=True)
    click.echo(f"{counter}{result.id}: wrote {outcome.files[0]} and {len(outcome.files) - 1} more files")
