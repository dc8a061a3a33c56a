"""What a comparison needs to know of output folders: their tables, and what their manifests call stale."""

from pathlib import Path

from trialsql.errors import DataError
from trialsql.formats.datasets.registry import READERS
from trialsql.manifest import ManifestEntry, read_manifest, unrecorded_outputs


def paired_files(a: Path, b: Path) -> dict[str, tuple[Path | None, Path | None]]:
    """The datasets of two folders by name, in any format. Where a run wrote its tables as CSV, only those count."""
    sides = []
    for folder in (a, b):
        files = [f for f in sorted(folder.iterdir()) if f.suffix.lower() in READERS and f.name[0] not in ".~"]
        if any(file.suffix.lower() == ".csv" for file in files):
            # A run's .xlsx and .json files are reports and metadata.
            files = [file for file in files if file.suffix.lower() not in (".xlsx", ".json")]
        stale = stale_outputs(folder)
        if not files and not stale:
            raise DataError("The folder holds no result tables", "Name the --out folder of a run.", file=folder)
        old = {name for entry in stale for name in entry.stale_files}
        files.sort(key=lambda file: (file.name not in old, file.suffix.lower() == ".csv"))
        sides.append({file.stem.lower(): file for file in files})
    found = {name: (sides[0].get(name), sides[1].get(name)) for name in sorted({*sides[0], *sides[1]})}
    return {(one or other or Path()).stem: (one, other) for one, other in found.values()}


def stale_outputs(path: Path) -> list[ManifestEntry]:
    """The outputs in a folder that failed or have stale files; for a file, its output if that file is stale."""
    folder = path if path.is_dir() else path.parent
    manifest = read_manifest(folder)
    if manifest is None:
        # A copy can lose the hidden manifest, but the logs still tell.
        manifest = unrecorded_outputs(folder)
    stale = []
    for entry in manifest.in_order():
        entry.leftovers = [name for name in entry.leftovers if (folder / name).exists()]
        # A joined file that was written elsewhere is no part of this folder, nor of a copy of it.
        has_stale_files = any((folder / name).exists() for name in entry.stale_files if not name.startswith("../"))
        if path.name in entry.stale_files or (path == folder and (has_stale_files or entry.is_awaited)):
            stale.append(entry)
    return stale


def predates_manifests(folder: Path) -> bool:
    """Whether a release that kept no manifest wrote the folder. Later ones write more tables and columns."""
    return read_manifest(folder) is None and bool(unrecorded_outputs(folder).entries)
