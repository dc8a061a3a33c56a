"""Renders the Jinja templates in sql/ to DuckDB SQL."""

from functools import cache
from importlib.resources import files
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from trialsql.cache import TemplateCache
from trialsql.compiler import quoting
from trialsql.compiler.statements import indented
from trialsql.data.table import Table


def render(template: str, /, **parameters: object) -> str:
    """The SQL of a template, named by its path under sql/."""
    return environment().get_template(template).render(parameters).strip()


def macros(template: str) -> Any:
    """The macros of a template, to be called as its attributes."""
    return environment().get_template(template).module


@cache
def environment() -> Environment:
    """The filters are those of `quoting`, and `indented_sql`. A Table prints as its quoted name."""
    jinja = Environment(
        loader=FileSystemLoader(str(files("trialsql.sql"))),
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
        bytecode_cache=TemplateCache("sql"),
        finalize=lambda value: quoting.relation(value) if isinstance(value, Table) else value,
    )
    jinja.filters.update(
        name=quoting.name,
        indented_sql=lambda sql: indented(str(sql).strip()).lstrip(),
        plain_name=quoting.plain_name,
        plain_literal=quoting.plain_literal,
        literal=quoting.literal,
        literals=quoting.literals,
        comment=quoting.comment,
        sql_type=quoting.SQL_TYPES.__getitem__,
    )
    return jinja
