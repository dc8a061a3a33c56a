"""trialsql run"""

from contextlib import closing
from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from trialsql.commands import options
from trialsql.commands.request import RunRequest
from trialsql.commands.study_run import StudyRun
from trialsql.commands.watch import watch

_FILE = click.Path(dir_okay=False, path_type=Path)


@click.command()
@click.argument("paths", metavar="SPEC|DIR...", nargs=-1, required=True, type=click.Path(path_type=Path))
@options.libraries
@options.out
@options.formats
@click.option("--join", "joined", type=_FILE, help="Also write all outputs as one bookmarked file, such as all.pdf.")
@click.option("--drilldown", is_flag=True, help="In HTML, list a cell's subjects on a click. It shows subject ids.")
@click.option("--arm", type=_FILE, help="Write Analysis Results Metadata for the run to this file.")
@click.option("--define", type=_FILE, help="With --arm: merge it into a copy of this define.xml.")
@click.option("--define-version", type=click.Choice(["2.0", "2.1"]), help="With --arm alone: the Define-XML version.")
@click.option("--ars", type=_FILE, help="Write an ARS reporting event, with results, to this JSON file.")
@click.option("--changed", is_flag=True, help="Run only the specs whose text, inputs or files have changed.")
@click.option(
    "--jobs",
    type=click.IntRange(min=1),
    metavar="N",
    help="How many specs to run at once. By default one for each core, in a batch large enough to gain.",
)
@click.option("--watch", "watching", is_flag=True, help="Keep the data loaded, and run a spec again when it is saved.")
@options.strict
@options.engine
@options.memory
@options.debug
def command(watching: bool, **given: Any) -> None:
    """Run specs and write their outputs.

    A spec is a YAML file, a SAS program of macro calls, a define.xml with ARM, an ARS file or a spreadsheet.
    """
    request = RunRequest(**given)
    if (request.define or request.define_version) and not request.arm:
        raise click.UsageError("--define and --define-version go with --arm FILE.")
    if watching:
        # Data that a worker loads goes with it, so a watch has workers only on request.
        request = replace(request, jobs=request.jobs or 1)
    with closing(StudyRun(request)) as study:
        if watching:
            watch(study, changed_only=request.changed)
        else:
            raise SystemExit(study.run(changed_only=request.changed))
