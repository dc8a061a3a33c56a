"""The scenarios in cases/: small studies that are checked once clean and once with planted faults.

A line that ends in `#! rule` is only in the faulty study, and the rule must report exactly the records so tagged.
`#~ rule` is in both, and reported in the faulty one. `#-` is only in the clean one. `fault` replaces or removes whole
files, and `catches` says what the rules without tagged records must report. A dataset's header gives
NAME[:kind[:label[:length]]], and quotes keep a cell's blanks and commas.
"""

import csv
import re
from collections import defaultdict
from dataclasses import dataclass, field
from datetime import date, datetime
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq
from ruamel.yaml import YAML

from trialsql.spec.raw import RawSpec

CASES = Path(__file__).parent / "cases"
_TAG = re.compile(r"(.*?)\s+#([!~-])\s*([\w\s,-]*)")
_KINDS = {
    "t": (str, pa.string()),
    "n": (float, pa.float64()),
    "d": (date.fromisoformat, pa.date32()),
    "dt": (datetime.fromisoformat, pa.timestamp("us")),
}


@dataclass(eq=False)
class Scenario:
    name: str
    files: dict
    family: str = "sdtm"
    check: str = ""
    spec: dict = field(default_factory=dict)
    fault: dict = field(default_factory=dict)
    catches: dict = field(default_factory=dict)

    def records(self):
        """For each rule with tagged lines, its datasets and record numbers. A line of a text file is None."""
        tagged = defaultdict(list)
        for name, text in self._texts(faulty=True).items():
            for record, (_, rules) in enumerate(_lines(text, faulty=True)):
                for rule in rules:
                    tagged[rule].append(None if "." in name else (name.upper(), record))
        return tagged

    @property
    def rules(self):
        return [*self.records(), *(rule for rule in self.catches if rule not in self.records())]

    def write(self, folder, faulty):
        """Save the study, and give its spec."""
        for name, text in self._texts(faulty).items():
            path = folder / name
            path.parent.mkdir(parents=True, exist_ok=True)
            content = "".join(f"{line}\n" for line, _ in _lines(text, faulty))
            if "." in name:
                path.write_text(content, encoding="utf-8")
            else:
                write_dataset(path.with_suffix(".parquet"), content)
        spec = {key: _paths(folder, value) for key, value in self.spec.items()}
        library = str(folder / self.check)
        return {"kind": "check", "id": "check", "library": library, "family": self.family, "only": self.rules, **spec}

    def run(self, folder, faulty, session):
        with session.validated(RawSpec(self.write(folder, faulty))) as analysis:
            return analysis.analyse()

    def _texts(self, faulty):
        texts = {name: _text(text) for name, text in self.files.items()}
        for name, change in self.fault.items() if faulty else ():
            if isinstance(change, list):
                for old, new in change:
                    assert old in texts[name], f"{self.name}: {name} has no {old}"
                    texts[name] = texts[name].replace(old, new)
            else:
                texts[name] = change and _text(change)
        return {name: text for name, text in texts.items() if text is not None}


def all_scenarios():
    return [
        Scenario(f"{file.stem}-{number}", **keys)
        for file in sorted(CASES.glob("*.yaml"))
        for number, keys in enumerate(YAML(typ="safe").load(file.read_text(encoding="utf-8")), 1)
    ]


def write_dataset(path, text):
    """A line before the header that starts with `label:` gives the dataset's label."""
    lines = text.strip().splitlines()
    about = {"label": lines.pop(0).removeprefix("label:").strip()} if lines[0].startswith("label:") else None
    header, *rows = csv.reader(lines, skipinitialspace=True)
    assert all(len(row) <= len(header) for row in rows), f"a row of {path.stem} is longer than its header"
    fields, arrays = [], []
    for position, heading in enumerate(header):
        name, kind, label, length = [*heading.strip().split(":"), "", "", ""][:4]
        convert, arrow_type = _KINDS[kind or "t"]
        cells = [row[position].rstrip() if position < len(row) else "" for row in rows]
        fields.append(pa.field(name, arrow_type, metadata={"label": label, "length": length}))
        arrays.append(pa.array([convert(cell) if cell else None for cell in cells], arrow_type))
    pq.write_table(pa.table(arrays, schema=pa.schema(fields, about)), path)


def _text(text):
    return (CASES / text[1:]).read_text(encoding="utf-8") if text.startswith("@") else text


def _lines(text, faulty):
    for line in text.strip().splitlines():
        content, mark, rules = tag.groups() if (tag := _TAG.fullmatch(line)) else (line, "", "")
        if mark != ("-" if faulty else "!"):
            yield content, rules.replace(",", " ").split()


def _paths(folder, value):
    if isinstance(value, list):
        return [_paths(folder, item) for item in value]
    if isinstance(value, dict):
        return {key: _paths(folder, item) for key, item in value.items()}
    return str(folder / value) if isinstance(value, str) and (folder / value).exists() else value
