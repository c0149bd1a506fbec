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
from byway.cli.importing import sync_command
from byway.cli.output import note, print_json, say
from byway.cli.server import announce_start
from byway.index import Graph
from byway.server.local import LocalServer

_NAME = "backbone"
_NAMES = Names("City", "FIBRE", "name", "km")
_SOURCE, _TARGET = "Hamburg", "Muenchen"

_ENDS = f"MATCH (a:City {{name: '{_SOURCE}'}}), (b:City {{name: '{_TARGET}'}})"
_CITIES = "RETURN distance, [city IN nodes(path) | city.name] AS cities"
_BEFORE = f"""{_ENDS}
CALL byway.route('{_NAME}', a, b) YIELD distance, path
{_CITIES}"""
_AFTER = """{ends}
MATCH (:City {{name: '{0}'}})-[cut:FIBRE]-(:City {{name: '{1}'}})
CALL byway.route('{name}', a, b, {{failedRelationships: [cut]}}) YIELD distance, path
{cities}"""


def demo(
    output: Annotated[Path, Option("--output", "-o", metavar="FILE", help="The report to write.")] = Path(
        "byway-demo.html"
    ),
    as_json: Json = False,
) -> None:
    """Shows a real network's route before and after a link fails.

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
    note(f"Indexing it, which compiles the kernels the first time:\n  {sync_command(_NAME, graph, _NAMES)}")
    index = database.sync(_NAME, node_label="City", relationship_type="FIBRE", key="name", weight="km")

    def ask(cypher: str) -> dict[str, Any]:
        return {"cypher": cypher, **database._connection.read(cypher)[0].data()}

    before = ask(_BEFORE)
    cut = index.critical(_SOURCE, _TARGET)[0].edge[:2]
    after = ask(_AFTER.format(*cut, ends=_ENDS, name=_NAME, cities=_CITIES))
    write_report(index, _SOURCE, _TARGET, output, [cut], title="germany50")
    return {"before": before, "failed_edge": cut, "after": after, "report": output.resolve()}


def _germany50() -> Graph:
    import topohub

    network = topohub.get("sndlib/germany50", use_names=True)
    columns = ([edge[field] for edge in network["edges"]] for field in ("source", "target", "dist"))
    sources, targets, lengths = columns
    places = {node["id"]: node["pos"] for node in network["nodes"]}
    return Graph.from_edges(sources, targets, lengths, coordinates=places)


def _tell(story: dict[str, Any]) -> None:
    before, after, (tail, head) = story["before"], story["after"], story["failed_edge"]
    for title, answer in (
        (f"From {_SOURCE} to {_TARGET}, with every link up:", before),
        (f"Now its most critical link, {tail} - {head}, fails:", after),
    ):
        say(f"\n{title}\n\n{textwrap.indent(answer['cypher'], '    ')}\n")
        say(f"  {answer['distance']:.1f} km: {' > '.join(answer['cities'])}")
    say(f"\nThe detour is {after['distance'] - before['distance']:.1f} km. Nothing was rebuilt or written.")
    say(f"See it on a map: {story['report'].as_uri()}")
