"""Finds the command that was asked for, runs it, and words its failure.

A command is a function with Typer's annotations, listed in `COMMANDS`. A parameter whose type is a
`FlagGroup` stands for all the flags of that group. Only the command that runs is imported.
"""

import atexit
import gc
import signal
import sys
import warnings
from collections.abc import Callable, Sequence
from importlib import import_module
from typing import Annotated, Any

import typer

from byway.cli.groups import flattened
from byway.cli.output import note
from byway.errors import BywayError

COMMANDS = {
    "demo": "demo:demo",
    "server": "server:server",
    "import": "importing:import_file",
    "sync": "sync:sync",
    "build": "build:build",
    "compare": "compare:compare",
    "distance": "distance:distance",
    "critical": "critical:critical",
    "reach": "reach:reach",
    "affected": "reach:affected",
    "sweep": "sweep:sweep",
    "assess": "assess:assess",
    "report": "report:report",
    "list": "manage:list_indexes",
    "drop": "manage:drop",
    "migrate": "manage:migrate",
    "plugin install": "plugin:install",
}
_GROUP_HELP = {"plugin": "Adds the plugin to a Neo4j of your own."}


def main(arguments: Sequence[str] | None = None) -> None:
    """Exits with 0, with 1 for a `BywayError`, with 2 for bad usage, or with 130 when interrupted."""
    words = list(sys.argv[1:] if arguments is None else arguments)
    if arguments is None:
        # The process is ours. Collecting among the objects that Numba's import makes, as they come and
        # again at exit, would take a quarter of a lookup's time.
        gc.set_threshold(500_000)
        atexit.register(gc.freeze)
    # A command that is told to terminate cleans up as it does after Ctrl-C.
    previous = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        with warnings.catch_warnings():
            warnings.showwarning = lambda message, *_, **__: note(f"Warning: {message}")
            application(words)(words, prog_name="byway")
    except (BywayError, OSError) as error:
        note(f"Error: {error}".replace("pass allow_stale=True.", "pass --allow-stale."))
        sys.exit(1)
    finally:
        signal.signal(signal.SIGTERM, previous)


def application(words: list[str]) -> typer.Typer:
    """The command that `words` start with, or else an overview of all."""
    apps = {"": _typer()}
    apps[""].callback()(_overview)
    chosen = [name for name in COMMANDS if words[: len(name.split())] == name.split()]
    for name in chosen or COMMANDS:
        group, _, last = name.rpartition(" ")
        if group not in apps:
            apps[group] = _typer()
            apps[""].add_typer(apps[group], name=group, help=_GROUP_HELP[group])
        function = _function(COMMANDS[name])
        apps[group].command(last, help=function.__doc__)(flattened(function) if chosen else _misplaced)
    return apps[""]


def _typer() -> typer.Typer:
    # Rich would read users' text as markup, and its tracebacks can show a password.
    return typer.Typer(
        add_completion=False,
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
    )


def _function(address: str) -> Callable[..., Any]:
    module, _, name = address.partition(":")
    function: Callable[..., Any] = getattr(import_module(f"byway.cli.{module}"), name)
    return function


def _misplaced() -> None:
    raise BywayError("The name of the command comes first, as in `byway list`.")


def _show_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import PackageNotFoundError, version

        try:
            print(f"byway {version('byway')}")
        except PackageNotFoundError:
            print("byway, from a checkout that is not installed")
        raise typer.Exit


def _overview(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """How far is it from A to B if these relationships and nodes are down?

    Try `byway demo`, or ask a file of your own with `byway distance links.csv A B`.
    """
