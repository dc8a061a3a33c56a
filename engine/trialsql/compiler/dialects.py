"""Translates DuckDB SQL for other engines: with the same meaning, or not at all."""

import textwrap
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass

import sqlglot
from sqlglot import exp
from sqlglot.errors import ErrorLevel, SqlglotError
from sqlglot.optimizer.normalize_identifiers import normalize_identifiers
from sqlglot.optimizer.qualify_columns import qualify_columns
from sqlglot.optimizer.qualify_tables import qualify_tables
from sqlglot.optimizer.scope import traverse_scope
from sqlglot.schema import MappingSchema

from trialsql.compiler import functions
from trialsql.compiler.translation import clauses, names
from trialsql.compiler.translation.bodies import inline_functions
from trialsql.compiler.translation.families import Families, Untranslatable, annotate
from trialsql.compiler.translation.forms import Target
from trialsql.compiler.translation.ranks import rank_distinct_values
from trialsql.compiler.translation.rules import rewrite_expressions
from trialsql.compiler.translation.sources import FAMILIES, source_select, stored_name
from trialsql.compiler.translation.stages import estimated_stages, exchanges
from trialsql.compiler.translation.targets import DUCKDB, TARGETS
from trialsql.data.table import Table
from trialsql.errors import SpecError, did_you_mean
from trialsql.formats.datasets.dataset import RECORD

DIALECTS = tuple(TARGETS)
# Where an engine limits a statement, a script keeps each of its own well within that limit.
MAX_STEPS_IN_A_STATEMENT = 40
MAX_STAGES_IN_A_STEP = 60
_OTHER_NAMES = {"postgresql": "postgres"}


class TranslationError(SpecError):
    """The query has a construct that the dialect lacks."""


class TooLargeError(TranslationError):
    """A statement is longer, or has more stages, than the engine allows."""


@dataclass(frozen=True, eq=False)
class Relation:
    """Rows that a query reads, as the engine knows them.

    With neither `source` nor `definition`, the engine holds them under `name`. Otherwise `name` becomes a CTE:
    the clean values of a warehouse's table, or a SELECT in the dialect, which itself `reads` other relations.
    """

    name: str
    families: Families
    source: Table | None = None
    definition: str | None = None
    reads: tuple["Relation", ...] = ()


# By library and name in lower case. An intermediate table has the empty library.
Relations = Mapping[tuple[str, str], Relation]


def dialect_name(given: str) -> str:
    name = given.strip().lower()
    name = _OTHER_NAMES.get(name, name)
    if name not in DIALECTS:
        raise SpecError(f"{given} is not a dialect", did_you_mean(name, DIALECTS))
    return name


def translate(sql: str, dialect: str, sources: Iterable[Table] = ()) -> str:
    """One DuckDB query in `dialect`, reading `sources` through selects that clean their values."""
    target, sources = TARGETS[dialect_name(dialect)], list(sources)
    stands_alone = not (functions.duckdb_macros(sql) or RECORD in sql or any(table.stored_as for table in sources))
    if target is DUCKDB and stands_alone:
        # As it was written, which reads best.
        return sql
    return Translation(sql, target, source_relations(sources)).standalone(pretty=True)


def source_relations(tables: Iterable[Table]) -> Relations:
    return {(table.library.lower(), table.name.lower()): source_relation(table) for table in tables}


def source_relation(table: Table) -> Relation:
    families = {variable.name.lower(): FAMILIES[variable.kind] for variable in table.variables}
    return Relation(f"{table.library}__{table.name}".lower(), families | {RECORD: "integer"}, source=table)


class Translation:
    """A DuckDB query, rewritten for a target. `locate` gives what to write for a source's table."""

    def __init__(
        self, sql: str, target: Target, relations: Relations, locate: Callable[[Table, Target], exp.Expr] = stored_name
    ) -> None:
        self._target = target
        self._locate = locate
        with _refusing(target):
            self._query = _parse(sql, target)
            if target is not DUCKDB:
                clauses.before_qualifying(self._query, target)
            self.reads = tuple(dict.fromkeys(_bind(self._query, relations)))
            tables = {relation.name: relation.families for relation in self.reads}
            _qualify(self._query, tables)
            self._columns = {column.name for column in self._query.find_all(exp.Column)}
            if target is not DUCKDB:
                annotate(self._query, tables)
                if target.name in ("spark", "databricks") and rank_distinct_values(self._query):
                    annotate(self._query, tables)
                names.fold_names(self._query, target)
                clauses.rewrite_clauses(self._query, target)
                rewrite_expressions(self._query, target)
            names.drop_echoes(self._query)
            inline_functions(self._query, target)

    def standalone(self, *, pretty: bool = False) -> str:
        remedy = "Compile it --as table or --as dbt, which store the steps."
        return self._text(self._with(_in_order(self.reads)), pretty=pretty, if_too_large=remedy)

    def as_relation(self, name: str, families: Families) -> Relation:
        """This query as a CTE for later ones."""
        sources = [relation for relation in self.reads if relation.source]
        others = tuple(relation for relation in self.reads if not relation.source)
        return Relation(name, families, definition=self._text(self._with(sources)), reads=others)

    def in_stages(self, keep: Callable[[str, str], str], *, pretty: bool = False) -> str:
        """The last of several queries, for an engine that computes a CTE afresh wherever it is read.

        `keep` is given the name and the query of each CTE that is read twice, and says what to read in its place.
        Where the engine limits a statement, it is also given every CTE of a long query, and any of many stages.
        """
        query = self._with(_in_order(self.reads))
        if self._target.shares_ctes or not query.ctes or query.args["with_"].recursive:
            return self._text(query, pretty=pretty)
        # A plan also holds any step whose name is only a word of a later one, and storing it would compute it.
        if not _pruned(query, query.args["with_"].pop().expressions).ctes:
            return self._text(query, pretty=pretty)
        readings = Counter(table.name for table in query.find_all(exp.Table))
        sources = {relation.name for relation in self.reads}
        is_limited = self._target.max_length is not None
        is_long = is_limited and len(query.ctes) > MAX_STEPS_IN_A_STATEMENT
        of_steps: dict[str, float] = {}

        def stored(name: str, stage: exp.Query, ctes: Sequence[exp.CTE]) -> exp.Select:
            return _all_of(exp.Var(this=keep(name, self._text(_pruned(stage, ctes), pretty=pretty))))

        for place, cte in enumerate(query.ctes, 1):
            is_shared = readings[cte.alias] > 1 and cte.find(exp.Table)
            is_large = is_limited and exchanges(cte.this, of_steps) > MAX_STAGES_IN_A_STEP
            if is_large and len(parts := _parts_of_union(cte.this, of_steps)) > 1:
                kept = [stored(f"{cte.alias}_part{n}", part, query.ctes[:place]) for n, part in enumerate(parts, 1)]
                cte.set("this", exp.union(*kept, distinct=False))
            if cte.alias not in sources and (is_shared or is_long or is_large):
                cte.set("this", stored(cte.alias, _all_of(cte.args["alias"].this.copy()), query.ctes[:place]))
            of_steps[cte.alias] = exchanges(cte.this, of_steps)
        return self._text(_pruned(query, query.args["with_"].pop().expressions), pretty=pretty)

    def _with(self, relations: Iterable[Relation]) -> exp.Query:
        query = self._query.copy()
        if added := [self._cte(relation) for relation in relations if relation.source or relation.definition]:
            own = query.args.get("with_") or exp.With()
            own.set("expressions", [*added, *own.expressions])
            query.set("with_", own)
        return query

    def _text(self, query: exp.Query, *, pretty: bool = False, if_too_large: str = "Divide the spec.") -> str:
        title = self._target.title
        if (limit := self._target.max_stages) and (stages := estimated_stages(query)) > limit:
            raise TooLargeError(f"A query may need {stages:,} stages, and {title} allows {limit}", if_too_large)
        names.spell_types(query, self._target)
        with _refusing(self._target):
            text = query.sql(
                self._target.name, copy=False, pretty=pretty, comments=pretty, unsupported_level=ErrorLevel.RAISE
            )
        if (limit := self._target.max_length) and len(text) > limit:
            raise TooLargeError(
                f"A query would have {len(text):,} characters, and {title} takes {limit:,}", if_too_large
            )
        return text

    def _cte(self, relation: Relation) -> exp.CTE:
        alias = exp.TableAlias(this=names.folded(relation.name, self._target))
        if relation.source is None:
            return exp.CTE(this=exp.Var(this=relation.definition), alias=alias)
        select = source_select(
            relation.source, self._locate(relation.source, self._target), self._columns, self._target
        )
        return exp.CTE(this=select, alias=alias, materialized=False if "materialized" in self._target.native else None)


def _in_order(relations: Iterable[Relation], found: dict[Relation, None] | None = None) -> dict[Relation, None]:
    """These relations, each after all that it reads."""
    found = {} if found is None else found
    for relation in relations:
        if relation not in found:
            _in_order(relation.reads, found)[relation] = None
    return found


def _all_of(name: exp.Expr) -> exp.Select:
    return exp.select("*").from_(exp.Table(this=name))


def _parts_of_union(query: exp.Query, of_steps: Mapping[str, float]) -> list[exp.Query]:
    """A UNION ALL of many stages as several of fewer."""
    branches: list[exp.Query] = []
    while isinstance(query, exp.Union) and not any(map(query.args.get, ("distinct", "with_", "order", "limit"))):
        branches.insert(0, query.right)
        query = query.left
    branches.insert(0, query)
    parts: list[list[exp.Query]] = []
    room = 0.0
    for branch in branches:
        if (stages := 1 + exchanges(branch, of_steps)) > room:
            parts.append([])
            room = MAX_STAGES_IN_A_STEP
        parts[-1].append(branch)
        room -= stages
    # Each has the first branch's column names.
    names = exp.select("*").from_(branches[0].subquery("names")).where("FALSE")
    return [exp.union(names, *part, distinct=False) for part in parts]


def _pruned(query: exp.Query, ctes: Sequence[exp.CTE]) -> exp.Query:
    """`query` with those of the CTEs that it needs."""
    wanted = {table.name for table in query.find_all(exp.Table)}
    needed: list[exp.CTE] = []
    for cte in reversed(ctes):
        if cte.alias in wanted:
            needed.insert(0, cte.copy())
            wanted |= {table.name for table in cte.find_all(exp.Table)}
    query.set("with_", exp.With(expressions=needed) if needed else None)
    return query


@contextmanager
def _refusing(target: Target) -> Iterator[None]:
    try:
        yield
    except Untranslatable as error:
        cause = f"{textwrap.shorten(error.construct, 160)} has no equivalent that trialsql knows of on {target.title}"
        remedy = error.remedy or "Write it another way, or run it on DuckDB."
        raise TranslationError(cause, f"It is in the step {error.step}. {remedy}" if error.step else remedy) from None
    except SqlglotError as error:
        cause = f"The query cannot be written for {target.title}: {str(error).splitlines()[0]}"
        raise TranslationError(cause, "Write it another way, or run it on DuckDB.") from None


def _parse(sql: str, target: Target) -> exp.Query:
    statements = [statement for statement in sqlglot.parse(sql, read="duckdb") if statement]
    if len(statements) != 1 or not isinstance(statements[0], exp.Query):
        raise Untranslatable("Anything but a single SELECT")
    return normalize_identifiers(statements[0], dialect="duckdb")


def _bind(query: exp.Expr, relations: Relations) -> list[Relation]:
    """Point each table that is not one of the query's own CTEs at its relation."""
    found = []
    for scope in traverse_scope(query):
        for table in scope.tables:
            if isinstance(table.this, exp.Func) or (not table.db and table.name in scope.cte_sources):
                continue
            if (relation := relations.get((table.db.lower(), table.name.lower()))) is None:
                raise Untranslatable(f"The table {table.sql('duckdb')}", "Read only the libraries' datasets.")
            if not table.alias:
                table.set("alias", exp.TableAlias(this=table.this))
            table.set("this", exp.to_identifier(relation.name, quoted=True))
            table.set("db", None)
            found.append(relation)
    for column in query.find_all(exp.Column):
        column.set("db", None)
    return found


def _qualify(query: exp.Expr, tables: Mapping[str, Families]) -> None:
    untyped: dict[str, object] = {name: dict.fromkeys(families, "unknown") for name, families in tables.items()}
    qualify_tables(query, dialect="duckdb")
    # In an aggregate, a name is a column before it is an alias. sqlglot takes a FILTER to be outside its aggregate.
    filters = [node.expression for node in query.find_all(exp.Filter) if node.find_ancestor(exp.Having)]
    for where in filters:
        where.set("this", exp.LogicalOr(this=where.this))
    qualify_columns(query, MappingSchema(untyped, dialect="duckdb", normalize=False), dialect="duckdb")
    for where in filters:
        where.set("this", where.this.this)
