"""trialsql check"""

from pathlib import Path
from typing import Any

import click

from trialsql.commands import options
from trialsql.commands.batch import exit_status, run_specs, show_progress
from trialsql.report.render import parse_formats
from trialsql.runner import Session
from trialsql.spec.raw import RawSpec


@click.command(cls=options.ListCommand)
@click.argument("library", metavar="DIR|FILE")
@click.option("--define", metavar="F", help="The define.xml. By default the one in DIR.")
@click.option("--standard", multiple=True, metavar="F", help="A CDISC metadata export, or a sponsor's standard.")
@click.option("--version", metavar="V", help="The guide's version. By default the one that define.xml declares.")
@click.option("--supplement", multiple=True, metavar="F", help="A sponsor's additions to the standards supplement.")
@click.option("--terminology", multiple=True, metavar="F", help="A controlled terminology file.")
@click.option("--release", metavar="DATE", help="Which terminology release, if the files hold several.")
@click.option("--family", metavar="sdtm|send|adam", help="What the datasets are, if it cannot be told.")
@options.dictionaries
@click.option("--xsd", metavar="DIR", help="The Define-XML schemas, to validate define.xml against.")
@click.option("--sdtm", metavar="DIR", help="For ADaM: the SDTM data whose DM it must agree with.")
@click.option(
    "--rules", multiple=True, metavar="F", help="A sponsor's catalogue or CDISC's rules: a file, folder or zip."
)
@click.option("--rules-for", metavar="GUIDE", help="Whose CDISC rules apply, as 'SENDIG-DART 1.1', if not the study's.")
@click.option("--only", multiple=True, metavar="RULE", help="Run just this rule.")
@click.option("--silence", multiple=True, metavar="RULE[@AE,CM]", help="Leave a rule out, or out of some datasets.")
@click.option("--explanations", metavar="F", help="A CSV or Excel file that explains known findings.")
@click.option("--previous", metavar="F", help="An earlier check.findings.csv, to show what is new and fixed.")
@click.option("--limit", metavar="N", help="The most findings kept per rule and dataset.  [default: 100000]")
@click.option("--details", metavar="N", help="The most of those that a report lists.  [default: 1000]")
@options.libraries
@options.out
@options.formats
@options.strict
@options.engine
@options.memory
@options.debug
def command(
    library: str,
    libraries: dict[str, str],
    out: Path,
    formats: str | None,
    strict: bool,
    engine: str | None,
    memory: str | None,
    debug: bool,
    **settings: Any,
) -> None:
    """Check a study's datasets, a define.xml or a sponsor's standard against CDISC standards.

    DIR may also be a library's name, or schema:NAME in the engine.
    """
    parse_formats(formats or ())
    if library.startswith("schema:"):
        libraries, library = libraries | {"study": library}, "study"
    given = {key: list(value) if isinstance(value, tuple) else value for key, value in settings.items() if value}
    spec = RawSpec({"kind": "check", "id": "check", "library": library, **given})
    with Session(libraries, engine, memory=memory, debug=debug, on_progress=show_progress) as session:
        outcomes = run_specs(session, [spec], out, formats)
    raise SystemExit(exit_status(outcomes, strict=strict))
