"""trialsql demo"""

from pathlib import Path

import click

from trialsql.commands.batch import run_specs, show_progress, write_index
from trialsql.demo.folder import write_demo
from trialsql.runner import Session
from trialsql.spec.discovery import spec_files
from trialsql.spec.loading import read_specs

# These have an HTML report by default. Tables get one too, so that a browser can show everything.
_REPORTS = ("check", "guide")


@click.command()
@click.argument("folder", metavar="[DIR]", default="trialsql-demo", type=click.Path(file_okay=False, path_type=Path))
def command(folder: Path) -> None:
    """Write a synthetic study with specs in DIR, by default trialsql-demo, and run them into DIR/outputs."""
    for path in write_demo(folder):
        click.echo(f"Kept {path}, which you have changed.")
    click.echo(f"Wrote a synthetic study in {folder}. Running its specs:")
    specs = [spec for file in spec_files(folder / "specs") for spec in read_specs(file).specs]
    out = folder / "outputs"
    with Session(on_progress=show_progress) as session:
        outcomes = run_specs(session, [spec for spec in specs if spec.get("kind") not in _REPORTS], out, "rtf,html")
        outcomes += run_specs(session, [spec for spec in specs if spec.get("kind") in _REPORTS], out, None)
    write_index(out)
    click.echo(
        f"\nOpen {out / 'index.html'} to see every output, or start with:\n"
        f"  {out / 'Table_14.3.1.rtf'}  an adverse-event table, with its .sql and .cells.csv beside it\n"
        f"  {out / 'check.html'}  the faults that were planted in the SDTM data\n"
        f"  {out / 'csdrg.pdf'}  the reviewer's guide\n"
        f'Then change a spec and run it: trialsql run "{folder / "specs" / "adverse_events.yaml"}" --out "{out}"'
    )
    # The check finds errors by design, so only a spec that fails counts.
    raise SystemExit(2 if any(outcome.problems for outcome in outcomes) else 0)
