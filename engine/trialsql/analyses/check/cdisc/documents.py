"""Reads YAML into plain values with libyaml, since the pure Python parser takes seconds over CDISC's rules."""

import re
from typing import Any

import yaml

from trialsql.errors import SpecError

MAX_DEPTH = 60
MAX_VALUES = 2_000_000
_LOADER = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
_WORDS = {"": None, "~": None, "null": None, "true": True, "false": False}
_NUMBER = re.compile(r"-?(0|[1-9][0-9]{0,17})(\.[0-9]{1,18})?")


def yaml_documents(text: str) -> list[Any]:
    """The documents of a file. As in YAML 1.2, `Y` and `No` are text, and so are dates."""
    try:
        return _from_events(text)
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line + 1 if error.problem_mark else None
        raise SpecError(f"This is not valid YAML: {error.problem}", "Check the indentation.", place=line) from None
    except (yaml.YAMLError, UnicodeError) as error:
        raise SpecError(f"This is not valid YAML: {str(error).splitlines()[0]}", "Save it as plain text.") from None


def _from_events(text: str) -> list[Any]:
    """It does not recurse, and it counts what aliases expand to, so no file can exhaust the stack or the memory."""
    items: list[Any] = []
    outer: list[tuple[list[Any], str | None, int]] = []
    anchors: dict[str | None, tuple[Any, int]] = {}
    count = 0
    for event in yaml.parse(text, _LOADER):
        if isinstance(event, yaml.ScalarEvent):
            count += 1
            items.append(event.value if event.style else _typed(event.value))
            anchors[event.anchor] = (items[-1], 1)
        elif isinstance(event, yaml.CollectionStartEvent):
            outer.append((items, event.anchor, count))
            items, count = [], count + 1
            if len(outer) > MAX_DEPTH:
                raise SpecError(f"Values are nested over {MAX_DEPTH} deep", "Flatten them.")
        elif isinstance(event, yaml.CollectionEndEvent):
            value = _mapping(items) if isinstance(event, yaml.MappingEndEvent) else items
            items, anchor, before = outer.pop()
            items.append(value)
            anchors[anchor] = (value, count - before)
        elif isinstance(event, yaml.AliasEvent):
            if event.anchor not in anchors:
                raise SpecError(f"*{event.anchor} stands for nothing", "Put quotes round text that starts with *.")
            items.append(anchors[event.anchor][0])
            count += anchors[event.anchor][1]
            if count > MAX_VALUES:
                raise SpecError(f"It expands to over {MAX_VALUES:,} values", "Use fewer aliases.")
    return [document for document in items if document is not None]


def _mapping(items: list[Any]) -> dict[str, Any]:
    keys = [str(key) for key in items[::2]]
    mapping = dict(zip(keys, items[1::2], strict=True))
    if len(mapping) < len(keys):
        raise SpecError(f"The key {next(key for key in keys if keys.count(key) > 1)} is given twice", "Keep one.")
    return mapping


def _typed(text: str) -> Any:
    if len(text) < 6 and text.lower() in _WORDS:
        return _WORDS[text.lower()]
    if number := _NUMBER.fullmatch(text):
        return float(text) if number[2] else int(text)
    return text
