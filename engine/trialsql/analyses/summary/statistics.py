"""The statistics of a variable: their names, their decimals, and the lines that print them."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from trialsql.analyses.core.rounding import percent_as_typed
from trialsql.errors import did_you_mean
from trialsql.spec.placeholders import check_braces, filled, placeholders

DEFAULT_LINES = ("n", "{mean} ({sd})", "median", "{q1}, {q3}", "{min}, {max}")
COUNTS = ("n", "missing")
# These are percentages, and print with the table's `decimals`.
PERCENTAGES = ("cv", "geocv")

# Each statistic's label, and its decimals beyond those of the data.
_KNOWN = {
    "n": ("n", 0),
    "missing": ("Missing", 0),
    "mean": ("Mean", 1),
    "sd": ("SD", 2),
    "se": ("SE", 2),
    "cv": ("CV%", 0),
    "median": ("Median", 1),
    "q1": ("Q1", 1),
    "q3": ("Q3", 1),
    "min": ("Min", 0),
    "max": ("Max", 0),
    "sum": ("Sum", 0),
    "mean_lower": ("Lower {level}% limit", 1),
    "mean_upper": ("Upper {level}% limit", 1),
    "geomean": ("Geometric mean", 1),
    "geocv": ("Geometric CV%", 0),
}
# The statistics of a level or a `where` row, with their labels.
_OF_COUNTS = {"count": "n", "denom": "N", "pct": "%"}
_SAS_NAMES = {"nmiss": "missing", "std": "sd", "stderr": "se", "lclm": "mean_lower", "uclm": "mean_upper"}
_QUARTILES = {"q1": 25, "median": 50, "q3": 75}
_PERCENTILE = re.compile(r"p(\d\d?(?:_\d{1,3})?)")
_LIMITS = re.compile(r"\{mean_lower\}\W+\{mean_upper\}")


@dataclass(frozen=True)
class Line:
    """A label, and a template whose fields are statistics. It prints wherever `statistics` has its first field.

    It is a row under the variable, or under the level that the numbers have. A line that is `beside` is instead a
    column after the arms, one for each `column_label` of its numbers, under `spanner`; in both, `{arm}` is that label.
    It is then filled on the level's row, or else on the variable's first. With `over_all_arms` a line prints only the
    numbers without a `column_label`, and otherwise only those with one.
    """

    label: str
    template: str
    beside: bool = False
    spanner: str = ""
    over_all_arms: bool = False

    @cached_property
    def statistics(self) -> list[str]:
        return placeholders(self.template)

    @property
    def is_of_counts(self) -> bool:
        return any(name in _OF_COUNTS for name in self.statistics)

    def text(self, texts: Mapping[str, str]) -> str:
        """A number that is lacking beside others is a dash: `5.0 (-)`."""
        if not any(texts.get(name) for name in self.statistics):
            return ""
        return filled(self.template, {name: texts.get(name) or "-" for name in self.statistics})


def labelled_templates(stats: object) -> list[tuple[str, str]]:
    """Each line of the key `stats` as its label, or '', and its template. A fault is a ValueError."""
    lines = []
    for entry in stats if isinstance(stats, list | tuple) else [stats]:
        for label, text in entry.items() if isinstance(entry, dict) else [("", entry)]:
            if not isinstance(text, str) or not text.strip():
                raise ValueError('Give a statistic, or a template in quotes, as in "{mean} ({sd})".')
            lines.append((str(label), _template(text)))
    return lines


def _template(text: str) -> str:
    if "{" not in text and re.search(r"[(;/±]", text):
        braced = re.sub(r"\w+", lambda word: f"{{{word[0].lower()}}}", text)
        raise ValueError(f'{text} is not a known statistic. In a template each is in braces, as in "{braced}".')
    template = check_braces(text) if "{" in text else f"{{{text.strip()}}}"
    names = [name.lower() for name in placeholders(template) or [text]]
    others = [check_statistic(name) for name in names if name not in _OF_COUNTS]
    if others and len(others) < len(names):
        raise ValueError(f"{others[0]} cannot share a line with count, denom or pct. A level's number is count.")
    return filled(template, {name: f"{{{name.lower()}}}" for name in placeholders(template)})


def check_statistic(name: str) -> str:
    if name in _SAS_NAMES:
        raise ValueError(f"{name} is not a known statistic. Did you mean {_SAS_NAMES[name]}?")
    if name not in _KNOWN and not proportion_below(name):
        raise ValueError(f"{name} is not a known statistic. {did_you_mean(name, [*_KNOWN, 'p5', 'p97_5'])}")
    return name


def proportion_below(name: str) -> Fraction | None:
    """1/4 for `q1` and 39/40 for `p97_5`. None if the statistic is no percentile."""
    if found := _PERCENTILE.fullmatch(name):
        return Fraction(found[1].replace("_", ".")) / 100
    return Fraction(_QUARTILES[name], 100) if name in _QUARTILES else None


def extra_decimals(name: str) -> int:
    return _KNOWN[name][1] if name in _KNOWN else 1


def statistic_label(name: str, confidence: float) -> str:
    label = _KNOWN[name][0] if name in _KNOWN else _OF_COUNTS.get(name, name.upper().replace("_", "."))
    return filled(label, {"level": percent_as_typed(confidence)})


def line_label(template: str, confidence: float) -> str:
    """`Mean (SD)` for `{mean} ({sd})`."""
    template = _LIMITS.sub(f"{percent_as_typed(confidence)}% CI", template)
    label = filled(template, {name: statistic_label(name, confidence) for name in placeholders(template)})
    return re.sub(r"^\((.*CI)\)$", r"\1", label).replace("%%", "%")
