"""`trialsql standard`: completes exports of a standard."""

import re
from pathlib import Path

import click

from trialsql.commands import options
from trialsql.errors import SpecError, did_you_mean
from trialsql.files import refuse_to_replace, write_files
from trialsql.formats.standards.names import GENERAL_CLASSES, class_name
from trialsql.formats.standards.terminology import read_terminology
from trialsql.log import Log
from trialsql.standards import export
from trialsql.standards.catalog import read_standards
from trialsql.standards.completion import complete

_FILE = click.Path(path_type=Path)


@click.command("standard")
@click.argument("files", nargs=-1, required=True, type=_FILE, metavar="FILE...")
@click.option("--supplement", "supplements", multiple=True, type=_FILE, help="A sponsor's additions. Repeat for more.")
@click.option("--terminology", multiple=True, type=_FILE, help="Terminology, for domains that nothing else labels.")
@click.option("--domain", "domains", multiple=True, metavar="XX=CLASS", help="A custom domain. Repeat for more.")
@options.out
def command(
    files: tuple[Path, ...],
    supplements: tuple[Path, ...],
    terminology: tuple[Path, ...],
    domains: tuple[str, ...],
    out: Path,
) -> None:
    """Complete exports of SDTMIG, the SDTM model, ADaMIG or a sponsor's standard.

    Each FILE is a workbook, a CDISC Library CSV file or its folder, or a define.xml. With several versions,
    standard.changes.csv lists what changed from each to the next.
    """
    log = Log()
    custom_domains = dict(map(_custom_domain, domains))
    standards = read_standards(files)
    releases = [read_terminology(path) for path in terminology]
    tables = complete(standards, supplements=supplements, terminology=releases, custom_domains=custom_domains, log=log)
    classes = {row["domain"]: row["class"] for row in tables["standard_datasets"].to_pylist()}
    for domain, class_ in custom_domains.items():
        if classes.get(domain) != class_:
            cause = f"it is already there, in {classes[domain]}" if domain in classes else "no standard has that class"
            raise SpecError(f"{domain} cannot be a custom domain of {class_}: {cause}", "Leave out or change --domain.")

    warnings = log.messages("WARNING")
    contents = export.files(standards, tables, warnings)
    inputs = [*supplements, *terminology, *(path for standard in standards for path in standard.paths)]
    for name in contents:
        refuse_to_replace(out / name, inputs, "Choose another folder.")
    written = write_files(out, contents)

    click.echo("\n".join(export.summary(standards, tables)))
    for warning in warnings:
        click.echo(f"WARNING: {warning}", err=True)
    click.echo(f"Wrote {written[0]} and {len(written) - 1} more files")


def _custom_domain(entry: str) -> tuple[str, str]:
    domain, _, spelling = (part.strip() for part in entry.partition("="))
    if not re.fullmatch("[A-Za-z][A-Za-z0-9]", domain):
        raise SpecError(f"--domain {entry} has no domain code of two characters", "Write it as XX=Findings.")
    class_ = class_name(spelling)
    if class_ is None or class_ not in GENERAL_CLASSES:
        raise SpecError(f"--domain {entry} names no general class", did_you_mean(spelling, GENERAL_CLASSES))
    return domain.upper(), class_
