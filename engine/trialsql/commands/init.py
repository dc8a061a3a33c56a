"""trialsql init"""

from pathlib import Path

import click

from trialsql.starter import WAITING, start_study


@click.command()
@click.argument("data", default=".", type=click.Path(path_type=Path))
@click.option("--out", default=".", type=click.Path(file_okay=False, path_type=Path), help="The study's folder.")
def command(data: Path, out: Path) -> None:
    """Write study.yaml for the datasets in or under DATA, and the ready specs that fit them.

    They are FDA's standard adverse-event tables, and tables by severity and relationship, of medical history and of
    medications; summaries of subjects, laboratory tests and vital signs; liver tests; listings; and survival.
    No existing file is replaced.
    """
    started = start_study(data, out)
    click.echo(f"Wrote {len(started.written)} files in {out}; kept {len(started.kept)} that were there.")
    if started.waiting:
        click.echo(f"These specs cannot run yet. Mend them and move them out of specs/{WAITING}:")
        for path, reason in started.waiting.items():
            click.echo(f"  {path.name}: {reason}")
    click.echo(f'Look over study.yaml, then: trialsql run "{out / "specs"}"')
