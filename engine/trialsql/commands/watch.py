"""Runs specs again whenever they, or what they read, are saved."""

from collections.abc import Iterable
from contextlib import suppress
from time import sleep, time_ns

import click

from trialsql.commands.batch import show_problems
from trialsql.commands.study_run import StudyRun
from trialsql.errors import TrialSQLError
from trialsql.fingerprints import stamp, was_saved_since
from trialsql.spec.discovery import spec_files

POLL_SECONDS = 0.2

_Stamps = dict[str, object]


def watch(study: StudyRun, *, changed_only: bool) -> None:
    """Run the specs again whenever an input changes, until Ctrl-C. The data stays loaded while only specs change."""
    inputs: _Stamps = {}
    while True:
        started = time_ns()
        specs = _spec_stamps(study)
        try:
            study.run(changed_only=changed_only)
        except TrialSQLError as error:
            show_problems(error.problems)
        for name in study.dependencies - inputs.keys():
            inputs[name] = None if was_saved_since(name, started) else stamp(name)
        click.echo("Watching for changes. Press Ctrl-C to stop.")
        try:
            now = _wait_for_a_change(study, specs, inputs)
        except KeyboardInterrupt:
            return
        if now != inputs:
            study.close()
        inputs, changed_only = now, True


def _wait_for_a_change(study: StudyRun, specs: _Stamps, inputs: _Stamps) -> _Stamps:
    """The inputs' stamps, once something has changed and then stood still. An editor may save in several steps."""
    last = (specs, inputs)
    while True:
        sleep(POLL_SECONDS)
        now = (_spec_stamps(study), _stamps(inputs))
        if now == last != (specs, inputs):
            return now[1]
        last = now


def _spec_stamps(study: StudyRun) -> _Stamps:
    stamps: _Stamps = {}
    for path in study.request.paths:
        with suppress(TrialSQLError, OSError):
            stamps |= _stamps(map(str, spec_files(path)))
    return stamps


def _stamps(names: Iterable[str]) -> _Stamps:
    return {name: stamp(name) for name in names}
