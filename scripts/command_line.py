"""The `ambusim` program from the inside, for the scripts and tests that describe it."""

import shlex
from collections.abc import Sequence

import click
from click.testing import CliRunner

from ambusim.cli.program import program


def all_commands(command: click.Command = program, words: str = "") -> dict[str, click.Command]:
    """The program, its groups and its commands, by the words that follow `ambusim`."""
    found = {words: command}
    if isinstance(command, click.Group):
        context = click.Context(command)
        for name in command.list_commands(context):
            if inner := command.get_command(context, name):
                found |= all_commands(inner, f"{words} {name}".strip())
    return found


def run(args: Sequence[str]) -> str:
    """Run a command in this process, which spares it the seconds of starting, and give what it printed."""
    result = CliRunner().invoke(program, args, prog_name="ambusim", catch_exceptions=False)
    if result.exit_code:
        raise RuntimeError(f"ambusim {shlex.join(args)} failed:\n{result.output}")
    return result.stdout
