"""Spec keys written as plain text, in a spreadsheet's cells or in ARM's documentation."""

import json
import re
from contextlib import suppress
from decimal import Decimal
from pathlib import Path
from typing import Any

from ruamel.yaml import YAML
from ruamel.yaml.error import YAMLError
from ruamel.yaml.events import AliasEvent

from trialsql.errors import SpecError
from trialsql.formats.datasets.registry import READERS
from trialsql.spec.macro.parameters import KEYS, setting
from trialsql.spec.raw import fold_key
from trialsql.spec.study import Study

DEFAULT_LIBRARY = "adam"
OCCURRENCE_KEYS = (
    *(
        "kind",
        "id",
        "file",
        "title",
        "footnotes",
        "page",
        "data",
        "where",
        "where_sql",
        "adsl",
        "population",
        "treatment",
    ),
    *("period", "arms", "total", "subgroup", "subgroup_layout", "levels", "parallel", "rows", "any_row", "any_label"),
    *("lookup", "one_sex", "threshold", "inclusive", "compare", "rates", "events", "decimals", "cell", "formats"),
    *("query", "derive", "control", "confidence", "style", "by", "across", "recount", "limits"),
    *("informats", "dictionary", "generated_footnotes", "drilldown"),
)
# These may well start with a bracket, as in the footnote "[a] Fisher's exact test".
_FREE_TEXT = ("id", "title", "footnotes", "any_label")
_PROPORTIONS = ("threshold", "confidence", "alpha")


def key_of(name: str) -> str:
    """The spec key for one of the macro's parameters, or for a key in any spelling."""
    return KEYS.get(fold_key(name), fold_key(name))


def read_setting(key: str, text: str) -> Any:
    """A value as the macro takes it, or a list, a mapping or a quoted text as JSON or one line of YAML has it."""
    text = text.strip()
    if key in _PROPORTIONS and (number := re.fullmatch(r"([0-9]*[.,]?[0-9]+)\s*(%?)", text)):
        # A proportion is below 1, so its comma cannot be a thousands mark.
        return str(Decimal(number[1].replace(",", ".")) / (100 if number[2] else 1))
    if text.startswith(('"', "[", "{")):
        with suppress(ValueError, RecursionError):
            return json.loads(text, parse_int=str, parse_float=str)
        if key not in _FREE_TEXT and text[0] != '"':
            return _read_yaml(text)
    return setting(key, text)[1]


def write_setting(key: str, value: Any) -> str:
    """The plainest single line that reads back as `value`."""
    plain = _plain(value)
    with suppress(SpecError):
        expected = value if key == "total" or not isinstance(value, bool | int | float) else plain
        if plain.isprintable() and read_setting(key, plain) == expected:
            return plain
    readable = json.dumps(value, ensure_ascii=False)
    return readable if readable.isprintable() else json.dumps(value)


def default_libraries(path: Path, library: str = DEFAULT_LIBRARY, dataset: str = "") -> dict[str, Any]:
    """The file's own folder as a library. It gives way to study.yaml, unless `dataset` is there in the folder."""
    beside = (file.stem.lower() for file in path.parent.iterdir() if file.suffix.lower() in READERS)
    named = Study(path.parent).locations().get(library)
    if named and (dataset.lower() not in beside or Path(named.path).resolve() == path.parent.resolve()):
        return {}
    return {"libraries": {library: "."}}


def _read_yaml(text: str) -> Any:
    """Read a setting that is written as YAML. Every scalar stays text, as in a YAML spec."""
    yaml = YAML(typ="base", pure=True)
    with suppress(YAMLError, RecursionError, TypeError):
        if not any(isinstance(event, AliasEvent) for event in yaml.parse(text)):
            return yaml.load(text)
    cause = f"`{text[:60]}` is not a list or a mapping"
    raise SpecError(cause, "Write it as [a, b] or {key: value}, with quotes round text that holds : , or #.")


def _level_part(key: str, value: Any) -> str:
    """One part of a level as the macro writes it, as in AESEV@worst@sort=freq."""
    if key == "var":
        return str(value)
    return key if value is True else f"{key}={value}"


def _plain(value: Any) -> str:
    if isinstance(value, list):
        return " # ".join(map(_plain, value))
    if isinstance(value, dict):
        return "@".join(_level_part(key, part) for key, part in value.items())
    return str(value).lower() if isinstance(value, bool) else str(value)
