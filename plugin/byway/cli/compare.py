"""`byway compare`."""

from typing import Annotated

from typer import Option

from byway.cli.file_flags import FileFlags
from byway.cli.flags import EdgeFile, Json
from byway.cli.output import print_json, print_table, say
from byway.cli.summary import size_text
from byway.errors import BywayError


def compare(
    edges: EdgeFile,
    faults: Annotated[int, Option(metavar="F", min=0, max=2**30, help="How many links may fail at once.")],
    file: FileFlags,
    stretch: Annotated[
        float, Option(metavar="S", min=1, max=1e6, help="How many times too long a distance may be.")
    ] = 7,
    method: Annotated[
        list[str] | None, Option(metavar="NAME", help="Try this method, not those that suit. Repeatable.")
    ] = None,
    as_json: Json = False,
) -> None:
    """Builds the methods that suit a file's graph, measures them, and recommends one."""
    from byway.analysis import comparison
    from byway.progress import Progress

    graph = file.read(edges)
    if graph.node_count == 0:
        raise BywayError("The graph has no nodes.")
    result = comparison.compare(graph._network.filled(None), faults, stretch, method or [], Progress())
    if as_json:
        print_json(result)
        return
    rows = [
        [
            each.method,
            size_text(each.nbytes),
            f"{each.stretch:.3g}",
            f"{each.mean_stretch:.2f}",
            f"{each.worst_stretch:.2f}",
            f"{each.build_seconds:.2f} s",
            None if each.lookup_seconds is None else f"{each.lookup_seconds * 1e3:.2f} ms",
        ]
        for each in result.methods
    ]
    print_table(["method", "size", "promised stretch", "mean", "worst seen", "build", "lookup"], rows)
    if result.lossless_bytes is not None:
        say(f"Lossless, the whole graph through xz, takes {size_text(result.lossless_bytes)}.")
    for verdict in result.skipped:
        say(f"Left out {verdict.method}. {verdict.reason}")
    say(f"Recommended: {result.recommendation.method}. {result.recommendation.reason}")
