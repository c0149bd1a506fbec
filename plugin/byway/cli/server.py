"""`byway server`."""

from pathlib import Path
from typing import Annotated

from typer import Option

from byway.cli.flags import Json
from byway.cli.output import note, print_json, say
from byway.errors import BywayError
from byway.server.local import DEFAULT_VERSION, LocalServer


def server(
    directory: Annotated[Path, Option("--dir", metavar="DIR", help="Where it keeps its data.")] = Path(
        "byway-server"
    ),
    port: Annotated[int, Option(metavar="N", min=0, max=65535, help="Bolt's port, or 0 for any.")] = 7687,
    neo4j_version: Annotated[str, Option(metavar="VERSION", help="The release to run.")] = DEFAULT_VERSION,
    heap: Annotated[str, Option(metavar="SIZE", help="The most heap that it may use.")] = "2g",
    as_json: Json = False,
) -> None:
    """Runs a local Neo4j with the plugin until Ctrl-C.

    It listens on loopback only, and asks for no password.
    """
    local = LocalServer(directory, port, neo4j_version, heap=heap)
    announce_start(local)
    try:
        with local:
            if as_json:
                print_json(
                    {"uri": local.uri, "dir": local.directory, "pid": local.pid, "log": local.log_path}
                )
            else:
                say(f"Neo4j is ready at {local.uri}, with its data in {local.directory}. Stop with Ctrl-C.")
            status = local.wait()
    except KeyboardInterrupt:
        note("Stopped.")
    else:
        raise BywayError(f"Neo4j stopped by itself, with status {status}. See {local.log_path}.")


def announce_start(local: LocalServer) -> None:
    fetching = "" if local.fetched else " Maven fetches it first, this once."
    note(f"Starting Neo4j {local.version}.{fetching}")
