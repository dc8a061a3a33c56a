"""Loads the templates of the output formats."""

from collections.abc import Mapping
from functools import lru_cache
from importlib.resources import files
from itertools import islice
from typing import IO

from jinja2 import Environment, FunctionLoader, StrictUndefined, Template

from trialsql.cache import TemplateCache

_MAX_SPELLINGS_KEPT = 20_000
_PIECES_AT_ONCE = 200


def source(name: str) -> str:
    return files("trialsql.report").joinpath("templates", *name.split("/")).read_text(encoding="utf-8")


def environment(*, markup: bool) -> Environment:
    """The Jinja environment for a report format.

    `markup` escapes every value for HTML and XML. RTF is full of braces, so it has other delimiters.
    """
    loaded = Environment(
        loader=FunctionLoader(source),
        autoescape=markup,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
        bytecode_cache=TemplateCache("markup" if markup else "plain"),
    )
    if not markup:
        loaded.block_start_string, loaded.block_end_string = "<%", "%>"
        loaded.variable_start_string, loaded.variable_end_string = "<<", ">>"
        loaded.comment_start_string, loaded.comment_end_string = "<#", "#>"
    loaded.filters["twips"] = twips
    loaded.globals["once"] = lru_cache(_MAX_SPELLINGS_KEPT)
    return loaded


def stream(template: Template, values: Mapping[str, object], target: IO[bytes], encoding: str = "utf-8") -> None:
    """Write a template a little at a time, so that a long output is never in memory as text too."""
    pieces = template.generate(values)
    while batch := list(islice(pieces, _PIECES_AT_ONCE)):
        target.write("".join(batch).encode(encoding))


def twips(points: float) -> int:
    return round(points * 20)
