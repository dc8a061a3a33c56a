"""Renders the Jinja templates in sql/ to DuckDB SQL."""

from functools import cache
from importlib.resources import files

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from trialsql.cache import TemplateCache
from trialsql.compiler import quoting
from trialsql.data.table import Table


def render(template: str, /, **parameters: object) -> str:
    """The SQL of a template, named by its path under sql/."""
    return environment().get_template(template).render(parameters).strip()


@cache
def environment() -> Environment:
    """Filters: `name`, `literal`, `literals`, `comment` and `sql_type`. A Table prints as its quoted name."""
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
        literal=quoting.literal,
        literals=quoting.literals,
        comment=quoting.comment,
        sql_type=quoting.SQL_TYPES.__getitem__,
    )
    return jinja
