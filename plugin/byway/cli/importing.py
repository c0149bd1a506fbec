"""`byway import`."""

import shlex
from dataclasses import asdict
from typing import Annotated

from typer import Option

from byway.bridge.sync.importer import import_graph
from byway.bridge.sync.mapping import Mapping, Names
from byway.cli.connection import Connection
from byway.cli.file_flags import FileFlags, print_columns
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
    """Loads a file of links into Neo4j, whole or not at all."""
    names = Names(node_label, relationship_type, key_property, weight_property)
    with connection.open() as database:
        graph = file.read(edges)
        import_graph(database._connection, graph, names, database._progress, replace)
    count, command = len(graph._network.links), sync_command("network", graph, names)
    if as_json:
        counts = {"node_count": graph.node_count, "relationship_count": count}
        kind = {"directed": graph.directed, "weighted": graph.weighted}
        print_json({**counts, **asdict(names), **kind, "columns": graph.columns_read, "sync": command})
    else:
        print_columns(graph.columns_read)
        say(f"Imported {graph.node_count:,} nodes and {count:,} relationships. To index them:")
        say(f"  {command}")


def sync_command(name: str, graph: Graph, names: Names) -> str:
    """The command line that indexes an imported graph as it was read."""
    words = ["byway", "sync", name]
    for option, value in Mapping.of(graph._network, names).projection.options.items():
        flag = "--" + option.replace("_", "-")
        if isinstance(value, dict):
            value = [f"{closed}=true" for closed in value]
        for item in value if isinstance(value, list) else [value]:
            words += [flag] if item is True else [flag, item]
    return shlex.join(words)
