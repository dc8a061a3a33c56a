"""Runs a spec of the pilot's study report, and holds the report's numbers against its result `printed`.

    assert_reproduces("14-2.01", labels={"<65 yrs": "<65"})

A number is looked for in the one cell that has all of its labels: its section, row and column in the CSV. A cell's
labels are its own row's, those of the rows above it that are indented less, the values in its group's line, and its
headers. Numbers that share a cell must be there in the CSV's order.
"""

import csv
import re
from collections import defaultdict
from functools import cache
from itertools import pairwise

from tests.support.outside import ROOT, shared

from trialsql.runner import Session, one_spec

SPECS = ROOT / "specs" / "examples" / "cdiscpilot"

_NUMBER = re.compile(r"[<>]?-?(?:\d+\.?\d*|\.\d+)")
_SIZE = re.compile(r"\s*\(N=(\d+)\)")
_GROUP_NAME = re.compile(r"(?:^|, )[^,:]+: ")


@cache
def _session():
    return Session({name: shared(f"data/cdiscpilot01/{name}") for name in ("adam", "sdtm")})


@cache
def result_of(table):
    """The result of the spec for a table such as `14-2.01`, or of the spec with that file name."""
    name = table if table.endswith(".yaml") else f"t{re.sub(r'[-.]', '_', table)}.yaml"
    return _session().run(one_spec(SPECS / name))


def report_numbers(table):
    with shared(f"data/cdiscpilot01/results/csr_table_{table}.csv").open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def assert_reproduces(table, labels=None, statistics=None, locate=None, numbers=None):
    """`labels` has what the table prints for a label of the CSV: a label, several in a tuple, or None for nothing.

    `statistics` has further labels for a statistic, in the same way. `locate` takes a number and the labels that it
    would be looked for by, and gives others. `numbers` stands in for the CSV's rows, if they have another shape.
    """
    found = PrintedCells(result_of(table).tables["printed"].to_pylist())
    faults = found.differences(numbers or report_numbers(table), labels, statistics, locate)
    assert not faults, f"{len(faults)} numbers of Table {table} differ:\n" + "\n".join(faults[:25])


class PrintedCells:
    def __init__(self, rows):
        self._texts, self._by_label, self._sizes = [], defaultdict(set), []
        self._by_folded_label = defaultdict(set)
        headers, group, above, was_header = {}, [], [], False
        for row, following in pairwise([*rows, {"depth": None}]):
            label, depth, *texts = row.values()
            if depth is None:
                headers = headers if was_header else defaultdict(list)
                for position, text in enumerate(texts):
                    headers[position] += [text] if any(texts) else _GROUP_NAME.split(label)
            elif not depth and not any(texts) and (_GROUP_NAME.match(label) or following["depth"] == 0):
                group, above = [*_GROUP_NAME.split(label), *label.split(", ")], []
            else:
                above = [*(pair for pair in above if pair[0] < depth), (depth, label)]
                for position, text in enumerate(texts):
                    self._add(text, [*group, *(name for _, name in above), *headers[position]])
            was_header = depth is None

    def differences(self, numbers, labels=None, statistics=None, locate=None):
        labels = {"All arms": "p-value", "Header": None, **(labels or {})}
        faults, taken = [], defaultdict(int)
        for number in numbers:
            is_size = number["statistic"] == "N"
            parts = [number["section"], *([] if is_size else [number["row"]]), number["column"]]
            names = [name for part in parts for each in part.split(" | ") for name in _several(labels.get(each, each))]
            names += _several((statistics or {}).get(number["statistic"]))
            names = locate(number, names) if locate else names
            places = set.intersection(*map(self._labelled, names))
            if is_size:
                printed = sorted({size for place in places for size in self._sizes[place]})
            elif len(places) == 1:
                (place,) = places
                printed = _NUMBER.findall(self._texts[place])[taken[place] :][:1]
                taken[place] += 1
            else:
                printed = [f"{len(places)} cells"]
            if list(map(_digits, printed)) != [_digits(number["printed"])]:
                faults.append(f"{names} {number['statistic']}: the report has {number['printed']}, not {printed}")
        return faults

    def _labelled(self, name):
        """Case matters only where it tells labels apart, as TOTAL from Total."""
        return self._by_label[_plain(name)] or self._by_folded_label[_plain(name).casefold()]

    def _add(self, text, labels):
        if text:
            for label in labels:
                self._by_label[_plain(label)].add(len(self._texts))
                self._by_folded_label[_plain(label).casefold()].add(len(self._texts))
            self._texts.append(text)
            self._sizes.append([size for label in labels for size in _SIZE.findall(label)])


def _several(given):
    return [given] if given and isinstance(given, str) else list(given or ())


@cache
def _plain(label):
    """A label without its N, its footnote marks and its blanks."""
    return re.sub(r"\s|\[\d\]|\^\{\w\}", "", _SIZE.sub("", label)).rstrip(":")


def _digits(text):
    """SAS prints <.0001 for <0.0001."""
    return re.sub(r"^([<>])0\.", r"\1.", text)
