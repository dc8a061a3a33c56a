"""Options that several commands share."""

from pathlib import Path

import click


class ListCommand(click.Command):
    """A command with one argument, whose repeatable options also take several values: `--standard a b`."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        options = {name: each for each in self.params if isinstance(each, click.Option) for name in each.opts}
        # The option, if it is repeatable, that each bare word follows.
        bare: dict[int, str | None] = {}
        repeatable, takes_value = None, False
        for position, word in enumerate(args):
            name, equals, _ = word.partition("=")
            if takes_value:
                takes_value = False
            elif name in options:
                repeatable = name if options[name].multiple else None
                takes_value = not equals and not options[name].is_flag
            elif word.startswith("-") and word != "-":
                return super().parse_args(ctx, args)
            else:
                bare[position] = repeatable
        if all(bare.values()):
            own = self.argument_among({position: args[position] for position in bare})
            bare = {position: name for position, name in bare.items() if position != own}
        spread = [each for position, word in enumerate(args) for each in (bare.get(position), word) if each is not None]
        return super().parse_args(ctx, spread)

    def argument_among(self, words: dict[int, str]) -> int | None:
        """Which of the words that follow options is the command's own argument: the one folder, or else the last."""
        folders = [position for position, word in words.items() if Path(word).is_dir()]
        return folders[0] if len(folders) == 1 else max(words, default=None)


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


def _parse_dictionaries(context: click.Context, parameter: click.Parameter, given: tuple[str, ...]) -> dict[str, str]:
    if any("=" not in entry for entry in given):
        raise click.BadParameter("Write it as meddra=FOLDER, unii=FILE, snomed=FILE or medrt=FILE.")
    return {name: path for name, _, path in (entry.partition("=") for entry in given)}


dictionaries = click.option(
    "--dictionary",
    "dictionaries",
    multiple=True,
    metavar="NAME=PATH",
    callback=_parse_dictionaries,
    help="meddra=FOLDER, unii=FILE, snomed=FILE or medrt=FILE.",
)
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
