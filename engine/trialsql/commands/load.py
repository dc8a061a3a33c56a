"""trialsql load"""

from pathlib import Path

import click

from trialsql.backends.connect import open_engine
from trialsql.backends.warehouse import WarehouseEngine
from trialsql.commands import options
from trialsql.data.libraries import Libraries, Library
from trialsql.errors import SpecError
from trialsql.runner import locations


@click.command()
@click.argument("folders", metavar="[[NAME=]FOLDER]...", nargs=-1, callback=options.parse_libraries)
@options.libraries
@click.option("--engine", metavar="URL", required=True, help="postgresql://..., spark or a Spark URL.")
@click.option("--schema", metavar="NAME", help="Where to put it. By default a schema named as the library.")
@click.option("--functions", is_flag=True, help="Install the ISO 8601 functions in the schema.")
@click.option("--replace", is_flag=True, help="Replace tables that are there already.")
def command(
    folders: dict[str, str], libraries: dict[str, str], engine: str, schema: str | None, functions: bool, replace: bool
) -> None:
    """Copy libraries, with their labels, or the SQL functions into a warehouse."""
    if twice := folders.keys() & libraries.keys():
        raise SpecError(f"The library {min(twice)} is named twice", "Give each its own name.")
    given = locations(folders | libraries, Path())
    if not given and not (functions and schema):
        raise SpecError("There is nothing to load", "Name a folder, or give --functions with --schema.")
    if schema and len(given) > 1:
        raise SpecError("--schema is for one library", "Leave it out, and each goes to a schema of its own name.")
    if any(location.schema is not None for location in given.values()):
        raise SpecError("A schema is in the engine already", "Name a folder of datasets.")
    with open_engine(engine) as warehouse:
        if not isinstance(warehouse, WarehouseEngine):
            raise SpecError("DuckDB reads the files where they are", "Give a PostgreSQL or Spark URL as --engine.")
        destinations = {schema or library.name: library for library in Libraries(given, warehouse)}
        for name, library in destinations.items():
            _check(warehouse, library, name, replace)
        for name, library in destinations.items():
            for table in map(library.table, library.names):
                click.echo(f"{name}.{table.name}: {warehouse.copy_in(table, name):,} rows")
        if functions:
            for name in [schema] if schema else destinations:
                click.echo(f"{name}: {warehouse.install_functions(name)} functions")


def _check(warehouse: WarehouseEngine, library: Library, schema: str, replace: bool) -> None:
    """What can be known to fail is refused before anything is copied."""
    if not library.names:
        raise SpecError("It holds no datasets", "Check the path.", file=library.location.path)
    for name in library.names:
        library.table(name)
    if not replace and (there := sorted(warehouse.table_names(schema) & set(library.names))):
        raise SpecError(f"The schema {schema} already has {', '.join(there)}", "Add --replace to load them again.")
