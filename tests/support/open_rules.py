"""CDISC's open rules and their test cases, each case as a library that the check can run on.

for case in cases("CORE-000100"):
    tables = trialsql.run(case.spec(folder)).tables
"""

import csv
import hashlib
import math
import re
import shutil
import tarfile
import tempfile
from contextlib import suppress
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq
from tests.support.outside import shared


@cache
def published():
    """The folder with a folder for each rule. The archive is unpacked once, for every process."""
    archive = shared("data/open_rules/published.tar.gz")
    digest = hashlib.sha256(archive.read_bytes()).hexdigest()[:12]
    folder = Path(tempfile.gettempdir(), f"trialsql-open-rules-{digest}")
    if not folder.exists():
        with tempfile.TemporaryDirectory() as staging, tarfile.open(archive) as members:
            members.extractall(staging, filter="data")
            # Another process may have got there first.
            with suppress(OSError):
                Path(staging, "Published").rename(folder)
    return folder


def index():
    """A row for each rule, with its standards, public ids, operators, operations and joins."""
    return _rows(shared("data/open_rules/index.csv"))


def cases(*rules):
    """The cases of these rules, or of all."""
    folders = [published() / rule for rule in rules] or sorted(published().iterdir())
    return [Case(data.parent) for folder in folders for data in sorted(folder.glob("*/**/data"))]


@dataclass(frozen=True)
class Case:
    """A small study. A negative case has its rule's fault planted in it, and a positive one keeps that rule."""

    folder: Path

    def __str__(self):
        return self.folder.relative_to(published()).as_posix()

    @property
    def rule(self):
        return self.rule_file.parent.name

    @property
    def rule_file(self):
        return published() / self.folder.relative_to(published()).parts[0] / "rule.yml"

    @property
    def is_negative(self):
        return "negative" in self.folder.parts[-2:]

    @cached_property
    def settings(self):
        file = self.folder / "data" / ".env"
        return dict(re.findall(r"(?m)^(\w+)=(\S+)", file.read_text(encoding="utf-8-sig"))) if file.exists() else {}

    @property
    def standard(self):
        """SDTMIG, SENDIG, ADAMIG or TIG. A case that does not say is for the first guide that its rule names."""
        return (self.settings.get("PRODUCT") or re.search(r"Name: (\w+)", self.rule_file.read_text("utf-8"))[1]).upper()

    @property
    def version(self):
        """As 3.4, or None."""
        return self.settings.get("VERSION", "").replace("-", ".") or None

    @property
    def family(self):
        return self.settings.get("SUBSTANDARD", self.standard)[:4].lower()

    def expected(self):
        """CORE's rows, of Dataset, Record, Variable and Value. None if the case has no results."""
        file = self.folder / "results" / "results.csv"
        return _rows(file) if file.exists() else None

    def write(self, folder, keeps_text=True):
        """Save the datasets as Parquet, with their types, labels and lengths, and any define.xml.

        A numeric variable that has text in it stays text. Without `keeps_text`, that text is missing, as in CORE.
        """
        data = self.folder / "data"
        folder.mkdir(parents=True, exist_ok=True)
        labels = {row["Filename"].lower(): row["Label"] for row in _rows(data / "_datasets.csv")}
        variables = {(row["dataset"].lower(), row["variable"]): row for row in _rows(data / "_variables.csv")}
        for file in data.glob("[!_]*.csv"):
            name = file.stem.lower()
            if name in labels or not labels:
                described = {variable: row for (dataset, variable), row in variables.items() if dataset == name}
                if (table := _table(file, labels.get(name) or "", described, keeps_text)).num_columns:
                    pq.write_table(table, folder / f"{name}.parquet")
        for file in data.glob("*.xml"):
            shutil.copyfile(file, folder / "define.xml")
        return folder

    def spec(self, folder, keeps_text=True, **keys):
        """Save the study in an empty folder, and give the spec that checks it."""
        spec = {"kind": "check", "id": "check", "library": str(self.write(folder, keeps_text)), "family": self.family}
        return spec | keys


def _rows(file):
    if not file.exists():
        return []
    with file.open(encoding="utf-8-sig", newline="") as stream:
        return list(csv.DictReader(stream))


def _table(file, label, described, keeps_text):
    with file.open(encoding="utf-8-sig", newline="") as stream:
        header, *rows = filter(None, csv.reader(stream))
    fields, arrays = [], []
    for position, name in enumerate(header):
        if name.strip() and header.index(name) == position:
            about = described.get(name, {})
            cells = [row[position] if position < len(row) else "" for row in rows]
            arrays.append(_column(cells, about.get("type") == "Num", keeps_text))
            metadata = {key: about.get(key) or "" for key in ("label", "length")}
            fields.append(pa.field(name, arrays[-1].type, metadata=metadata))
    return pa.table(arrays, schema=pa.schema(fields, {"label": label}))


def _column(cells, is_number, keeps_text):
    numbers = list(map(_number, cells))
    if is_number and not (keeps_text and None in numbers):
        return pa.array(numbers, pa.float64(), from_pandas=True)
    return pa.array([cell or None for cell in cells], pa.string())


def _number(cell):
    """NaN for a missing value, and None for text."""
    try:
        return math.nan if cell.strip() in ("", ".") else float(cell)
    except ValueError:
        return None
