"""`byway plugin install`."""

from pathlib import Path
from typing import Annotated

from typer import Argument

from byway.cli.flags import Json
from byway.cli.output import print_json, say
from byway.errors import BywayError
from byway.server.plugin import install_plugin


def install(
    folder: Annotated[Path, Argument(metavar="DIR", help="Neo4j's plugins folder, or its home.")],
    as_json: Json = False,
) -> None:
    """Copies the plugin's jar into DIR."""
    if (folder / "plugins").is_dir() and (folder / "conf" / "neo4j.conf").is_file():
        folder /= "plugins"
    try:
        folder.mkdir(parents=True, exist_ok=True)
        jar = install_plugin(folder)
    except OSError as error:
        raise BywayError(f"Cannot copy the plugin into {folder}: {error.strerror}.") from None
    if as_json:
        print_json({"path": jar})
    else:
        say(f"Wrote {jar}. Restart Neo4j to load it.")
