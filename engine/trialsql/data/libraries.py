"""Libraries: named folders or schemas of datasets, as in SAS."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from trialsql.backends.engine import Engine
from trialsql.data.table import Table
from trialsql.errors import SpecError, did_you_mean
from trialsql.formats.datasets import split
from trialsql.formats.datasets.dataset import Dataset, ReadOptions
from trialsql.formats.datasets.registry import READERS, open_dataset, why_not_a_dataset

SCHEMA_PREFIX = "schema:"


@dataclass(frozen=True)
class Location:
    """Where a library is: a folder, one file, or `schema:NAME` in the engine."""

    path: str
    options: ReadOptions = field(default_factory=ReadOptions)

    @property
    def schema(self) -> str | None:
        return self.path.removeprefix(SCHEMA_PREFIX) if self.path.startswith(SCHEMA_PREFIX) else None


class Library:
    """A named folder or schema of datasets. It lists them without opening them, and opens each once."""

    def __init__(self, name: str, location: Location, engine: Engine) -> None:
        self.name = name
        self.location = location
        self.opened: dict[str, Table] = {}
        self.files: dict[str, Path] = {}
        # Files that look like datasets but hold something else, and why.
        self.skipped: dict[Path, str] = {}
        self._twins: dict[str, list[Path]] = {}
        self._sheets: dict[str, str] = {}
        self._stored: dict[str, Table] = {}
        if location.schema is not None:
            self._stored = {table.name: table for table in engine.schema_tables(name, location.schema)}
        else:
            self._list(Path(location.path))

    @property
    def names(self) -> list[str]:
        return sorted([*self.files, *self._stored])

    def table(self, name: str) -> Table:
        name = name.strip().lower()
        if name not in self.opened:
            self.opened[name] = self._stored.get(name) or self._open(name)
        return self.opened[name]

    def parts(self, domain: str) -> list[str]:
        """The datasets that a domain is split into, such as qscg and qscs for qs. Empty if it is not split."""
        if domain in self.files or split.domain_of(f"{domain}x") != domain:
            return []
        candidates = (name for name in sorted(self.files) if split.domain_of(name) == domain)
        return [name for name in candidates if split.belongs_to(self._dataset(name), domain)]

    def holds(self, name: str) -> bool:
        return name in self.files or name in self._stored or bool(self.parts(name))

    def _list(self, path: Path) -> None:
        if path.is_file():
            self.files = {path.stem.lower(): path}
            if path.suffix.lower() == ".xlsx" and why_not_a_dataset(path):
                from trialsql.formats.containers.workbook import read_workbook
                from trialsql.formats.datasets.xlsx import filled_sheets

                self._sheets = {sheet.strip().lower(): sheet for sheet in filled_sheets(read_workbook(path))}
                self.files = dict.fromkeys(self._sheets, path)
            return
        for file in _data_files(self.name, path):
            name = file.stem.lower()
            if name in self.files:
                self._twins.setdefault(name, []).append(file)
            elif refusal := why_not_a_dataset(file):
                self.skipped[file] = refusal.problems[0].cause
            else:
                self.files[name] = file

    def _dataset(self, name: str) -> Dataset:
        dataset = self.table(name).dataset
        assert dataset
        return dataset

    def _open(self, name: str) -> Table:
        dataset: Dataset
        if name in self._sheets:
            from trialsql.formats.datasets.xlsx import XlsxDataset

            dataset = XlsxDataset(self.files[name], self.location.options, self._sheets[name])
        elif name in self.files:
            dataset = open_dataset(self.files[name], self.location.options)
            if twins := self._twins.get(name):
                dataset.note(f"{dataset.path.name} was read, not {' or '.join(twin.name for twin in twins)}.")
        elif parts := self.parts(name):
            dataset = split.SplitDataset(name, [self._dataset(part) for part in parts])
        else:
            for file in self.skipped:
                if file.stem.lower() == name and (refusal := why_not_a_dataset(file)):
                    raise refusal
            raise SpecError(f"Library {self.name} has no dataset {name}", did_you_mean(name, self.names))
        return Table(self.name, name, dataset.variables, dataset.label, dataset)


class Libraries:
    """The libraries of one run. A library is looked at only when something asks for it."""

    def __init__(self, locations: dict[str, Location], engine: Engine) -> None:
        self.locations = {name.lower(): location for name, location in locations.items()}
        self.engine = engine
        self._open: dict[str, Library] = {}

    def __getitem__(self, name: str) -> Library:
        name = name.strip().lower()
        if name not in self.locations:
            remedy = f"Name it with --lib {name}=FOLDER, or under libraries in study.yaml."
            if self.locations:
                remedy = f"{did_you_mean(name, self.locations)} {remedy}"
            raise SpecError(f"There is no library {name}", remedy)
        if name not in self._open:
            self._open[name] = Library(name, self.locations[name], self.engine)
        return self._open[name]

    def __iter__(self) -> Iterator[Library]:
        return (self[name] for name in list(self.locations))

    def opened_tables(self) -> list[Table]:
        return [table for library in self._open.values() for table in library.opened.values()]

    def library(self, reference: str, base: Path) -> Library:
        """The library of that name, or else the folder or file at that path from `base`."""
        path = base / portable_path(reference)
        if reference.strip().lower() in self.locations or not path.exists():
            return self[reference]
        return self._at(path)

    def find(self, reference: str, base: Path) -> Table:
        """The dataset that a spec means by `library.name`, by a bare name, or by a path from `base`."""
        reference = reference.strip()
        library, _, name = reference.rpartition(".")
        if f".{name.lower()}" in READERS and library.lower() not in self.locations:
            return self._file(base / portable_path(reference))
        if library:
            return self[library].table(name)
        return self.member(name)

    def member(self, name: str) -> Table:
        """The dataset of that name, if just one library has one."""
        holders = [holder for holder in self if holder.holds(name.lower())]
        if len(holders) > 1:
            choices = " or ".join(f"{holder.name}.{name}" for holder in holders)
            raise SpecError(f"Several libraries hold {name}", f"Write {choices}.")
        if not holders:
            known = [member for holder in self for member in holder.names]
            remedy = did_you_mean(name, known) if known else "Name its folder with --lib NAME=FOLDER."
            raise SpecError(f"No library holds a dataset {name}", remedy)
        return holders[0].table(name)

    def _file(self, path: Path) -> Table:
        if not path.is_file():
            beside = (file.name for file in path.parent.glob("*") if file.suffix.lower() in READERS)
            raise SpecError(f"There is no file {path}", did_you_mean(path.name, beside))
        name = path.stem.lower()
        library = self._at(path.parent)
        if name not in library.files or not library.files[name].samefile(path):
            library = self._at(path)
        return library.table(name)

    def _at(self, path: Path) -> Library:
        for name, location in self.locations.items():
            if location.schema is None and Path(location.path).resolve() == path.resolve():
                return self[name]
        name = next(n for i in range(1, 1000) if (n := f"data{i if i > 1 else ''}") not in self.locations)
        self.locations[name] = Location(str(path))
        return self[name]


def moved(named: dict[str, Location], given: dict[str, Location]) -> dict[str, Location]:
    """A library given on the command line moves; how its files are read stays as study.yaml says."""
    return named | {
        name: Location(place.path, named[name].options) if name in named and place == Location(place.path) else place
        for name, place in given.items()
    }


def portable_path(text: str) -> Path:
    """A path as typed on Windows or elsewhere."""
    return Path(text.strip().replace("\\", "/")).expanduser()


def library_name(path: Path) -> str:
    """The name for a library that was given by its path alone."""
    name = re.sub(r"\W", "_", path.resolve().stem.lower())
    return name if name[:1].isalpha() and name not in ("temp", "system", "memory") else f"lib_{name}"


def _data_files(library: str, folder: Path) -> list[Path]:
    """A folder's data files in order of preference, without hidden files and Excel's lock files."""
    try:
        files = [file for file in folder.iterdir() if file.suffix.lower() in READERS and file.is_file()]
    except OSError as error:
        cause = f"The folder {folder} of library {library} cannot be read: {error.strerror}"
        raise SpecError(cause, "Check the path.") from None
    preference = list(READERS)
    visible = (file for file in files if not file.name.startswith((".", "~$")))
    return sorted(visible, key=lambda file: (preference.index(file.suffix.lower()), file.name))
