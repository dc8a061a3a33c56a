"""trialsql compile"""

from pathlib import Path

import click

from trialsql.commands import options
from trialsql.compiler import embedding
from trialsql.compiler.dialects import dialect_name
from trialsql.compiler.plan import Plan
from trialsql.compiler.translation.forms import Target
from trialsql.compiler.translation.targets import TARGETS
from trialsql.files import refuse_to_replace, write_files
from trialsql.refusals import compiled
from trialsql.runner import Session, one_spec


def _dialects(*, executed: bool) -> str:
    return ", ".join(name for name, target in TARGETS.items() if target.executed == executed)


@click.command()
@click.argument("spec", type=click.Path(dir_okay=False, path_type=Path))
@options.libraries
@click.option(
    "--dialect",
    metavar="NAME",
    help=f"{_dialects(executed=True)}; or, never executed on the engine itself, {_dialects(executed=False)}. "
    "By default the engine's.",
)
@options.engine
@options.spec_id
@click.option(
    "--as",
    "form",
    type=click.Choice(["query", "view", "table", "dbt"], case_sensitive=False),
    default="query",
    show_default=True,
    help="One query, a CREATE VIEW statement, a script that makes a table, or a dbt project.",
)
@click.option("--out", type=click.Path(path_type=Path), help="A file for the SQL, or a folder for the dbt project.")
def command(
    spec: Path,
    libraries: dict[str, str],
    dialect: str | None,
    engine: str | None,
    spec_id: str | None,
    form: str,
    out: Path | None,
) -> None:
    """Print a table's cells or a check's findings as SQL that stands alone."""
    dialect = dialect and dialect_name(dialect)
    raw = one_spec(spec, spec_id)
    name = str(raw.get("id") or spec.stem)
    with Session(libraries, engine) as session:
        target = TARGETS[dialect or session.engine.dialect]
        if form == "dbt":
            files = compiled(raw, session.plan, lambda plan: embedding.as_dbt(plan, target, name))
            _write_project(out or Path("outputs", "dbt"), files)
        else:
            sql, sources = compiled(raw, session.plan, lambda plan: (_sql(plan, target, form, name), plan.sources))
            if out is None:
                click.echo(sql, nl=False)
            else:
                file = out / f"{embedding.object_name(name)}.sql" if out.is_dir() else out
                inputs = [spec, *(table.dataset.path for table in sources if table.dataset)]
                refuse_to_replace(file, inputs, "Choose another name.")
                write_files(file.parent, {file.name: sql.encode()})
                click.echo(f"Wrote {file}")
    for caveat in embedding.caveats(target, is_one_query=form in ("query", "view")):
        click.echo(f"WARNING: {caveat}", err=True)


def _sql(plan: Plan, target: Target, form: str, name: str) -> str:
    named = {"view": embedding.as_view, "table": embedding.as_table}
    return named[form](plan, target, name) if form in named else embedding.as_query(plan, target)


def _write_project(folder: Path, files: dict[str, str]) -> None:
    if (folder / embedding.DBT_PROJECT_FILE).exists():
        # The project may be the user's own.
        del files[embedding.DBT_PROJECT_FILE]
    for path in write_files(folder, {name: text.encode() for name, text in files.items()}):
        click.echo(f"Wrote {path}")
