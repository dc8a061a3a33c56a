"""Options that several commands share."""

from pathlib import Path

import click


def parse_libraries(context: click.Context, parameter: click.Parameter, given: tuple[str, ...]) -> dict[str, str]:
    libraries = {}
    for entry in given:
        name, equals, path = entry.partition("=")
        if not equals or Path(entry).exists():
            from trialsql.data.libraries import library_name

            name, path = library_name(Path(entry)), entry
        if not name.strip() or not path.strip():
            raise click.BadParameter(f"{entry!r} is not of the form NAME=PATH.")
        if name.strip().lower() in libraries:
            raise click.BadParameter(f"The library {name} is named twice.")
        libraries[name.strip().lower()] = path
    return libraries


libraries = click.option(
    "--lib",
    "libraries",
    multiple=True,
    metavar="NAME=PATH",
    callback=parse_libraries,
    help="A library: a folder of datasets, or schema:NAME in the engine. Repeat for more.",
)
out = click.option(
    "--out",
    type=click.Path(file_okay=False, path_type=Path),
    default=Path("outputs"),
    show_default=True,
    help="The folder for outputs.",
)
formats = click.option("--format", "formats", metavar="rtf,html", help="Any of rtf, html, docx, pdf and xlsx.")
engine = click.option("--engine", metavar="URL", help="postgresql://..., spark or a Spark URL. By default DuckDB.")
memory = click.option("--memory", metavar="2GB", help="About the most memory to use; beyond it, work spills to disk.")
debug = click.option("--debug", is_flag=True, help="Keep every intermediate table in <id>.debug.duckdb.")
strict = click.option("--strict", is_flag=True, help="Make the exit status 1 if there is any warning.")
spec_id = click.option("--id", "spec_id", help="Which spec, if the file holds several.")
