"""`byway demo`: one real network, the whole way from an empty database to a picture."""

import tempfile
import textwrap
from pathlib import Path
from typing import Annotated, Any

from typer import Option

import byway
from byway.analysis.destination import check_destination
from byway.bridge.sync.importer import import_graph
from byway.bridge.sync.mapping import Names
from byway.cli.flags import Json
from byway.cli.output import note, print_json, say
from byway.cli.server import announce_start
from byway.index import Graph
from byway.server.local import LocalServer

_NAME = "backbone"
_NAMES = Names("City", "FIBRE", "name", "km")
_SOURCE, _TARGET = "Hamburg", "Muenchen"

_CREATE = f"""CALL byway.create('{_NAME}', {{
  nodeLabel: 'City', relationshipType: 'FIBRE', key: 'name', weight: 'km', exclude: {{down: true}}
}}) YIELD nodeCount, relationshipCount"""
_ROUTE = f"""MATCH (a:City {{name: '{_SOURCE}'}}), (b:City {{name: '{_TARGET}'}})
CALL byway.route('{_NAME}', a, b) YIELD distance, path
RETURN distance, [city IN nodes(path) | city.name] AS cities"""
_CLOSE = """MATCH (:City {{name: '{0}'}})-[link:FIBRE]-(:City {{name: '{1}'}})
SET link.down = true"""


def demo(
    output: Annotated[Path, Option("--output", "-o", metavar="FILE", help="The report to write.")] = Path(
        "byway-demo.html"
    ),
    as_json: Json = False,
) -> None:
    """Shows a live index on a real network: a route, a link taken down, and the detour.

    It starts a Neo4j of its own, and removes it afterwards.
    """
    check_destination(output)
    with tempfile.TemporaryDirectory(prefix="byway-demo-") as directory:
        # The run is too short to repay Java's optimising compiler.
        server = LocalServer(directory, heap="1g", jvm_options=["-XX:TieredStopAtLevel=1"])
        announce_start(server)
        with server, byway.connect(server.uri, progress=False) as database:
            story = _run(database, output)
    if as_json:
        print_json(story)
    else:
        _tell(story)


def _run(database: Any, output: Path) -> dict[str, Any]:
    from byway.report import write_report

    graph = _germany50()
    size = f"{graph.node_count} cities, {graph.edge_count} links"
    note(f"Importing germany50, from SNDlib by way of TopoHub: {size}.")
    import_graph(database._connection, graph, _NAMES, database._progress)
    connection = database._connection

    def route() -> dict[str, Any]:
        return {"cypher": _ROUTE, **connection.read(_ROUTE)[0].data()}

    created = {"cypher": _CREATE, **connection.write(_CREATE)[0].data()}
    before = route()
    index = database.index(_NAME)
    cut = index.critical(_SOURCE, _TARGET)[0].edge[:2]
    note("Drawing the report, which compiles the kernels the first time.")
    write_report(index, _SOURCE, _TARGET, output, [cut], title="germany50")
    connection.write(closing := _CLOSE.format(*cut))
    story = {"created": created, "before": before, "failed_edge": cut, "closed": {"cypher": closing}}
    return {**story, "after": route(), "report": output.resolve()}


def _germany50() -> Graph:
    import topohub

    network = topohub.get("sndlib/germany50", use_names=True)
    columns = ([edge[field] for edge in network["edges"]] for field in ("source", "target", "dist"))
    sources, targets, lengths = columns
    places = {node["id"]: node["pos"] for node in network["nodes"]}
    return Graph.from_edges(sources, targets, lengths, coordinates=places)


def _tell(story: dict[str, Any]) -> None:
    created, before, after = story["created"], story["before"], story["after"]
    tail, head = story["failed_edge"]

    def step(title: str, statement: dict[str, Any]) -> None:
        say(f"\n{title}\n\n{textwrap.indent(statement['cypher'], '    ')}")

    def route(answer: dict[str, Any]) -> None:
        say(f"\n  {answer['distance']:.1f} km: {' > '.join(answer['cities'])}")

    step("Declare a live index, once:", created)
    say(f"\n  {created['nodeCount']} cities, {created['relationshipCount']} links")
    step(f"Ask the way from {_SOURCE} to {_TARGET}:", before)
    route(before)
    step(f"Take its most critical link, {tail} - {head}, down with an ordinary write:", story["closed"])
    say("\nAnd ask again:")
    route(after)
    detour = after["distance"] - before["distance"]
    say(f"\nThe detour is {detour:.1f} km. The index followed the write by itself.")
    say(f"See it on a map: {story['report'].as_uri()}")
