"""Renders a rule that is a SELECT, and finds out which columns of a finding it returns."""

import hashlib
import re
from dataclasses import dataclass
from functools import cache

import sqlglot
import sqlglot.expressions as exp
from jinja2 import DictLoader, StrictUndefined, Template, TemplateError
from jinja2.sandbox import SandboxedEnvironment

from trialsql.analyses.check.domains import Domain
from trialsql.analyses.check.rule import Rule
from trialsql.analyses.check.study import CheckedStudy
from trialsql.cache import TemplateCache, cached
from trialsql.compiler.templates import environment
from trialsql.errors import SpecError
from trialsql.files import read_text

_MAX_BYTES = 1_000_000
_COLUMNS = {"dataset", "variable", "usubjid", "record", "value", "detail", "severity", "context"}


@dataclass
class QueryCheck:
    rule: Rule
    sql: str
    columns: frozenset[str]
    domain: Domain | None = None

    @property
    def reads_profile(self) -> bool:
        """Whether it speaks for the variables or values of every dataset."""
        return bool(re.search(r"\b(study_variables|study_values|conditional_values|unlisted_values)\b", self.sql))


class _Dataset:
    """A domain as a rule's template sees it. It prints as a stand-in, since the columns it needs come later."""

    def __init__(self, domain: Domain, number: int, extra: tuple[str, ...]) -> None:
        self._domain = domain
        self._stand_in = f'"dataset number {number}"'
        self._extra = [name.upper() for name in extra]
        self.name = domain.name
        self.prefix = domain.prefix
        self.class_name = domain.class_name
        self.variables = domain.variables

    def __contains__(self, name: str) -> bool:
        return name in self._domain

    def __str__(self) -> str:
        return self._stand_in


def query_check(rule: Rule, study: CheckedStudy, domain: Domain | None) -> QueryCheck | None:
    """None if the rule's template gives no SQL for this domain."""
    used: list[_Dataset] = []

    def view(domain: Domain, *extra: str) -> _Dataset:
        used.append(_Dataset(domain, len(used), extra))
        return used[-1]

    context = {
        "family": study.family,
        "dataset": lambda name, *extra: view(study.other(name), *extra),
        "has_dataset": lambda name: study.find(name) is not None,
        "domains": [other.name for other in study.domains if not other.unreadable],
    }
    sql = _source(rule)
    if re.search(r"\{[{%#]", sql):
        try:
            sql = _template(sql).render(context | ({"this": view(domain)} if domain else {}))
        except TemplateError as error:
            raise SpecError(f"Its template is wrong: {error.message}") from None
    sql = sql.strip().removesuffix(";")
    if not re.sub(r"--.*", "", sql).strip():
        return None
    columns, selects_all = _returned(sql)
    words = set(re.findall(r"\w+", sql.upper()))
    for dataset in used:
        wanted = [name for name in dataset.variables if selects_all or name in words or not name.isidentifier()]
        if str(dataset) in sql:
            sql = sql.replace(str(dataset), dataset._domain.rows(dict.fromkeys([*wanted, *dataset._extra])))
    return QueryCheck(rule, sql, columns, domain)


def _source(rule: Rule) -> str:
    return read_text(rule.sql_file, most_bytes=_MAX_BYTES) if rule.sql_file else rule.query or rule.values or ""


@cache
def _template(source: str) -> Template:
    """Jinja keeps a compiled template between runs only if it comes from a loader, under a name."""
    name = hashlib.sha256(source.encode()).hexdigest()
    return DictLoader({name: source}).load(_sandbox(), name, _sandbox().make_globals(None))


@cache
def _sandbox() -> SandboxedEnvironment:
    """A sponsor's rule is data, so its template cannot reach into Python."""
    sandbox = SandboxedEnvironment(
        loader=environment().loader,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
        bytecode_cache=TemplateCache("sandboxed"),
    )
    sandbox.filters.update(environment().filters)
    return sandbox


@cache
def _returned(sql: str) -> tuple[frozenset[str], bool]:
    columns, selects_all = cached("rule-query", [sql], lambda: _parse_returned(sql))
    return frozenset(columns), selects_all


def _parse_returned(sql: str) -> tuple[list[str], bool]:
    try:
        statements = [statement for statement in sqlglot.parse(sql, read="duckdb") if statement]
    except (sqlglot.ParseError, sqlglot.TokenError, RecursionError) as error:
        raise SpecError(f"Its SQL cannot be parsed: {str(error).splitlines()[0]}") from None
    if len(statements) != 1 or not isinstance(query := statements[0], exp.Query):
        raise SpecError("Its SQL is not one SELECT")
    columns = frozenset(name.lower() for name in query.named_selects) & _COLUMNS
    if not columns:
        raise SpecError("Its SELECT names none of the columns dataset, variable, usubjid, record, value and detail")
    return sorted(columns), any(not isinstance(star.parent, exp.Count) for star in query.find_all(exp.Star))
