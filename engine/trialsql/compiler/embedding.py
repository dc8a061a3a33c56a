"""A plan as something that lives in a warehouse without Python: a query, a view, a table or a dbt model."""

import json
import re
import secrets

import yaml
from sqlglot import exp

from trialsql.compiler.dialects import Translation, source_relations, translate
from trialsql.compiler.plan import Plan
from trialsql.compiler.translation.forms import Target
from trialsql.compiler.translation.names import folded
from trialsql.compiler.translation.sources import stored_name
from trialsql.data.table import Table

DBT_PROJECT_FILE = "dbt_project.yml"
_DBT_PROJECT = {"name": "trialsql", "profile": "trialsql", "config-version": 2, "version": "1.0.0"}
_MODELS = "models/trialsql"
_MAX_NAME_LENGTH = 63


def object_name(spec_id: str) -> str:
    """A spec's id as a name in a database: `Table 14.3.1` gives `table_14_3_1`."""
    name = re.sub(r"[\W_]+", "_", spec_id.lower()).strip("_")
    return (name if name[:1].isalpha() else f"output_{name}")[:_MAX_NAME_LENGTH]


def caveats(target: Target, *, is_one_query: bool) -> list[str]:
    found = []
    if not target.executed:
        only = f", only on {target.stand_in}" if target.stand_in else ""
        found.append(
            f"This SQL has never been executed on {target.title}{only}. Compare its rows with a run on DuckDB."
        )
    if is_one_query and not target.shares_ctes:
        found.append(
            f"{target.title} plans a step again wherever it is read, so one query may take minutes or be refused. "
            "--as table and --as dbt store the steps."
        )
    return found


def as_query(plan: Plan, target: Target) -> str:
    return f"{_heading(target)}{translate(plan.sql(), target.name, plan.sources)}\n"


def as_view(plan: Plan, target: Target, spec_id: str) -> str:
    name = folded(object_name(spec_id), target).sql(target.name)
    query = Translation(plan.sql(), target, source_relations(plan.sources)).standalone(pretty=True)
    return f"{_heading(target)}CREATE OR REPLACE VIEW {name} AS\n{query};\n"


def as_table(plan: Plan, target: Target, spec_id: str) -> str:
    """A script that leaves one table behind."""
    statements = [target.setting] if target.setting else []
    stages: list[str] = []

    def create(name: str, query: str) -> str:
        quoted = folded(name, target).sql(target.name)
        statements.extend([f"DROP TABLE IF EXISTS {quoted}", f"CREATE TABLE {quoted} AS\n{query}"])
        return quoted

    def keep(step: str, query: str) -> str:
        stages.append(create(f"{object_name(spec_id)}__{step}", query))
        return stages[-1]

    last = Translation(plan.sql(), target, source_relations(plan.sources)).in_stages(keep, pretty=True)
    create(object_name(spec_id), last)
    statements += [f"DROP TABLE {stage}" for stage in stages]
    return _heading(target) + "\n".join(f"{statement};\n" for statement in statements)


def as_dbt(plan: Plan, target: Target, spec_id: str) -> dict[str, str]:
    """A project's files by path. Each source has its own, so that further specs can be compiled into one project."""
    files = {DBT_PROJECT_FILE: _yaml(_DBT_PROJECT)}
    calls: list[str] = []
    token = f"call_{secrets.token_hex(16)}"

    def marked(function: str, *arguments: str) -> str:
        calls.append(f"{{{{ {function}({', '.join(map(_jinja_string, arguments))}) }}}}")
        return f"{token}_{len(calls) - 1}"

    def source(table: Table, _: Target) -> exp.Expr:
        files[f"{_MODELS}/source_{object_name(str(table))}.yml"] = _source(table, target)
        return exp.Table(this=exp.Var(this=marked("source", table.library, table.name)))

    def model(name: str, query: str, config: str = "") -> None:
        # dbt reads the file as Jinja, and a user's braces must stay text.
        query = re.sub(rf"{token}_(\d+)", lambda mark: calls[int(mark[1])], re.sub(r"\{(?=[{%#])", "{{ '{' }}", query))
        files[f"{_MODELS}/{name}.sql"] = f"{config}{_heading(target)}{query}\n"

    def keep(step: str, query: str) -> str:
        model(name := f"{object_name(spec_id)}__{step}", query, "{{ config(materialized='table') }}\n")
        return marked("ref", name)

    translation = Translation(plan.sql(), target, source_relations(plan.sources), source)
    hook = f"{{{{ config(pre_hook={_jinja_string(target.setting)}) }}}}\n" if target.setting else ""
    model(object_name(spec_id), translation.in_stages(keep, pretty=True), hook)
    return files


def _source(table: Table, target: Target) -> str:
    stored = stored_name(table, target)
    source: dict[str, object] = {"name": table.library}
    if stored.catalog:
        source["database"] = stored.catalog
    source |= {"schema": stored.db, "tables": [{"name": table.name, "identifier": stored.name}]}
    return _yaml({"version": 2, "sources": [source]})


def _yaml(content: dict[str, object]) -> str:
    return yaml.safe_dump(content, sort_keys=False, allow_unicode=True)


def _jinja_string(text: str) -> str:
    return json.dumps(text, ensure_ascii=False)


def _heading(target: Target) -> str:
    notes = caveats(target, is_one_query=False)
    if target.setting:
        notes.append(f"Read it under {target.setting}: preparing a long query can otherwise take minutes.")
    return "".join(f"-- {note}\n" for note in notes)
