"""The `trialsql` command. Each subcommand is a module of trialsql.commands, imported only when it is called."""

import io
import os
import sys
from collections.abc import Sequence
from contextlib import suppress
from importlib import import_module
from typing import Any

import click

from trialsql.commands.process import expand_patterns, give_up_on, is_a_full_stream, trim_fixed_costs
from trialsql.errors import Problem, did_you_mean, problems_of
from trialsql.version import VERSION

COMMANDS = {
    "demo": "Write a synthetic study with specs, and run them.",
    "init": "Start a study from a folder of data, with ready specs.",
    "run": "Run specs and write their outputs.",
    "compile": "Print a spec's SQL, for DuckDB or a warehouse.",
    "sql": "Query a study's datasets; with no query, open a shell.",
    "standard": "Complete a CDISC metadata export.",
    "check": "Check a study or a sponsor standard against CDISC standards.",
    "guide": "Write the Study Data Reviewer's Guide.",
    "trace": "List the subjects and records behind a cell.",
    "compare": "Set two results against each other, cell by cell.",
    "load": "Copy libraries or the SQL functions into a warehouse.",
    "schema": "Print the JSON Schema of specs, for editors.",
    "selfcheck": "Qualify this installation against published values.",
}


class _Commands(click.Group):
    def main(self, args: Sequence[str] | None = None, *more: Any, **options: Any) -> Any:
        options["windows_expand_args"] = False
        if args is None and os.name == "nt":
            args = expand_patterns(sys.argv[1:])
        try:
            try:
                return super().main(args, *more, **options)
            finally:
                with suppress(BrokenPipeError):
                    sys.stdout.flush()
        except OSError as error:
            if not is_a_full_stream(error):
                raise
            cause = f"Standard output, or a temporary file, cannot be written: {error.strerror}"
            with suppress(OSError):
                click.echo(f"ERROR: {Problem(cause, 'Free some disk space and run again.')}", err=True)
            give_up_on(sys.stdout)
            give_up_on(sys.stderr)
            raise SystemExit(2) from None

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            ctx.fail(f"There is no command {cmd_name}. {did_you_mean(cmd_name, COMMANDS)}")
        command: click.Command = import_module(f"trialsql.commands.{cmd_name}").command
        return command

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        with formatter.section("Commands"):
            formatter.write_dl(list(COMMANDS.items()))

    def invoke(self, ctx: click.Context) -> Any:
        trim_fixed_costs()
        try:
            return super().invoke(ctx)
        except (click.ClickException, click.Abort, click.exceptions.Exit, BrokenPipeError):
            raise
        except Exception as error:
            if is_a_full_stream(error):
                raise
            for problem in problems_of(error):
                click.echo(f"ERROR: {problem}", err=True)
            ctx.exit(2)
        except KeyboardInterrupt:
            click.echo("Cancelled.", err=True)
            ctx.exit(130)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110})
@click.version_option(VERSION, prog_name="trialsql")
def main() -> None:
    """Clinical-trial tables, checks and models from short specs, computed in SQL.

    Exit status: 0 done; 1 done, and found errors, differences or, with --strict, warnings; 2 bad spec or input.
    """
    for stream in (sys.stdout, sys.stderr):
        # A redirected stream on Windows is not Unicode by default.
        if isinstance(stream, io.TextIOWrapper) and stream.encoding.lower() != "utf-8":
            stream.reconfigure(encoding="utf-8")
