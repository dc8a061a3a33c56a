"""Loads the templates of the output formats."""

from functools import cache
from importlib.resources import files

from jinja2 import Environment, FunctionLoader, StrictUndefined

from trialsql.cache import TemplateCache


def source(name: str) -> str:
    return files("trialsql.report").joinpath("templates", *name.split("/")).read_text(encoding="utf-8")


def environment(*, markup: bool) -> Environment:
    """`markup` escapes every value for HTML and XML. RTF is full of braces, so it has other delimiters."""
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
    loaded.globals["once"] = cache
    return loaded


def twips(points: float) -> int:
    return round(points * 20)
