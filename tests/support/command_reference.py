"""Writes docs/commands.md from the commands: `python -m tests.support.command_reference`."""

import inspect

import click
from tests.support.outside import ROOT

from trialsql.cli import main

PAGE = ROOT / "docs" / "commands.md"
INTRODUCTION = """\
# Commands

<!-- Generated from the commands by `python -m tests.support.command_reference`. -->

`trialsql COMMAND --help` gives the same at the terminal, and `python -m trialsql` can stand for `trialsql`.
"""


def section(name, parent):
    command = main.get_command(parent, name)
    context = click.Context(command, info_name=name, parent=parent)
    usage = " ".join(["trialsql", name, *command.collect_usage_pieces(context)])
    lines = [f"## {name}", "", f"    {usage}", "", inspect.cleandoc(command.help).replace("\b\n", ""), ""]
    options = [each for each in command.params if isinstance(each, click.Option) and not each.hidden]
    if options := [option.get_help_record(context) for option in options]:
        lines += ["| Option | Meaning |", "|---|---|"]
        lines += [f"| `{flag}` | {' '.join(text.split())} |" for flag, text in map(_cells, options)]
        lines.append("")
    return "\n".join(lines)


def _cells(record):
    flag, text = record
    return flag.replace("|", "\\|"), text.replace("|", "\\|").replace("<", "\\<")


def page():
    context = click.Context(main, info_name="trialsql")
    exit_status = inspect.cleandoc(main.help).split("\n\n")[1]
    return "\n".join(
        [INTRODUCTION, f"{exit_status}\n", *(section(name, context) for name in main.list_commands(context))]
    )


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8", newline="\n")
