"""`byway import`."""

import shlex
from dataclasses import asdict
from typing import Annotated

from typer import Option

from byway.bridge.sync.importer import Names, import_graph
from byway.cli.connection import Connection
from byway.cli.file_flags import FileFlags
from byway.cli.flags import EdgeFile, Json
from byway.cli.output import print_json, say
from byway.index import Graph


def import_file(
    edges: EdgeFile,
    file: FileFlags,
    connection: Connection,
    node_label: Annotated[str, Option(metavar="LABEL", help="The nodes' label.")] = Names.node_label,
    relationship_type: Annotated[
        str, Option(metavar="TYPE", help="The relationships' type.")
    ] = Names.relationship_type,
    key_property: Annotated[str, Option(metavar="NAME", help="Where keys go.")] = Names.key_property,
    weight_property: Annotated[str, Option(metavar="NAME", help="Where weights go.")] = Names.weight_property,
    replace: Annotated[bool, Option("--replace", help="Delete the nodes that have the label now.")] = False,
    as_json: Json = False,
) -> None:
    """Loads a file of edges into Neo4j, whole or not at all."""
    names = Names(node_label, relationship_type, key_property, weight_property)
    with connection.open() as database:
        graph = file.read(edges)
        import_graph(database._connection, graph, names, database._progress, replace)
    if as_json:
        counts = {"node_count": graph.node_count, "relationship_count": graph.edge_count}
        print_json({**counts, **asdict(names), "directed": graph.directed, "weighted": graph.weighted})
    else:
        say(f"Imported {graph.node_count:,} nodes and {graph.edge_count:,} relationships. To index them:")
        say(f"  {sync_command('network', graph, names)}")


def sync_command(name: str, graph: Graph, names: Names) -> str:
    """The command line that indexes an imported graph."""
    words = ["byway", "sync", name, "--node-label", names.node_label]
    words += ["--relationship-type", names.relationship_type, "--key", names.key_property]
    words += ["--weight", names.weight_property] * graph.weighted + ["--directed"] * graph.directed
    return shlex.join(words)
