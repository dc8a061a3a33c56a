"""The files that cover a whole run: the joined file, ARM and ARS."""

from collections.abc import Sequence
from pathlib import Path

import click

from trialsql.commands.request import RunRequest
from trialsql.commands.tasks import TaskOutcome
from trialsql.errors import OutputError
from trialsql.files import refuse_to_replace, write_files
from trialsql.fingerprints import fingerprint, hash_of
from trialsql.manifest import INDEX, MANIFEST, ManifestEntry, is_file_of
from trialsql.output_folder import OutputFolder
from trialsql.version import VERSION


def package_entry(
    what: str, request: RunRequest, folder: OutputFolder, parts: Sequence[ManifestEntry] = ()
) -> ManifestEntry:
    """The entry that the file would have if it were made from these outputs."""
    name = folder.relative(request.packages[what])
    entry = ManifestEntry(name, trialsql=VERSION, parts={part.key: part.version for part in parts}, files={name: ""})
    entry.settings = hash_of([what, request.define_version, request.settings(folder), list(entry.parts)])
    if what == "ARM" and request.define:
        entry.inputs = {folder.relative(request.define): fingerprint(str(request.define))}
    return entry


def are_current(request: RunRequest, folder: OutputFolder, parts: Sequence[ManifestEntry]) -> bool:
    for what in request.packages:
        wanted = package_entry(what, request, folder, parts)
        known = folder.entries.get(wanted.key)
        if not known or (known.parts, known.inputs) != (wanted.parts, wanted.inputs):
            return False
        if not folder.is_current(known, wanted.settings):
            return False
    return True


def refuse_clashes(request: RunRequest, folder: OutputFolder, outputs: Sequence[ManifestEntry]) -> None:
    """Stop a file that covers the run from taking the name of an output, of the index or of another such file."""
    taken = {INDEX: "the index", MANIFEST: "the manifest"}
    for what, path in request.packages.items():
        name = folder.relative(path).casefold()
        owners = (entry.id for entry in (*outputs, *folder.entries.values()) if _owns(entry, name))
        if owner := taken.get(name) or next(owners, None):
            raise OutputError(f"This name belongs to {owner}", "Choose another name or folder.", file=path)
        taken[name] = f"the {what} file"


def write_packages(request: RunRequest, folder: OutputFolder, outcomes: Sequence[TaskOutcome]) -> None:
    parts = [folder.entries[outcome.entry.key] for outcome in outcomes]
    for what, path in request.packages.items():
        for note in _write(what, path, request, outcomes):
            click.echo(f"NOTE: {note}")
        entry = package_entry(what, request, folder, parts)
        entry.files[entry.id] = fingerprint(str(path))
        folder.put(entry)
        click.echo(f"{what}: {path}")


def _owns(entry: ManifestEntry, file: str) -> bool:
    return bool(entry.name) and (is_file_of(entry.name, file) or file in map(str.casefold, entry.all_files))


def _write(what: str, path: Path, request: RunRequest, outcomes: Sequence[TaskOutcome]) -> list[str]:
    """Write one such file, and give notes for the user."""
    results = [outcome.result for outcome in outcomes if outcome.result]
    if what == "ARM":
        from trialsql.exchange.arm import write_arm

        return write_arm(results, path, request.define, request.define_version)
    if what == "ARS":
        from trialsql.exchange.ars import write_ars

        return write_ars(results, path)
    from trialsql.report.render import render

    inputs = {name for outcome in outcomes for name in outcome.dependencies if not name.endswith("*")}
    refuse_to_replace(path, [*request.paths, *map(Path, inputs)])
    documents = [outcome.document for outcome in outcomes if outcome.document]
    write_files(path.parent, {path.name: render(documents, path.suffix.lower().lstrip("."))})
    return []
