"""`byway build`."""

from pathlib import Path
from typing import Annotated

from typer import Option

import byway
from byway.analysis.destination import check_destination
from byway.cli.file_flags import FileFlags, print_columns
from byway.cli.flags import EdgeFile, Json
from byway.cli.method_flags import MethodFlags
from byway.cli.output import print_json, say
from byway.cli.summary import Verbose, print_summary


def build(
    edges: EdgeFile,
    output: Annotated[Path, Option("--output", "-o", metavar="INDEX", help="The file to write.")],
    file: FileFlags,
    method: MethodFlags,
    streaming: Annotated[
        bool, Option("--streaming", help="Build in one pass, without holding the edges in memory.")
    ] = False,
    as_json: Json = False,
    verbose: Verbose = False,
) -> None:
    """Builds an index file from a file of edges, with no server."""
    check_destination(output, for_index=True)
    if streaming:
        from byway.index.file_stream import stream_file

        index, columns = stream_file(edges, file.given(), method.given())
    else:
        graph = file.read(edges)
        index, columns = byway.build(graph, **method.given()), graph.columns_read
    index.save(output)
    if as_json:
        print_json({"path": output, "options": index.options, **index.summary, "columns": columns})
    else:
        say(f"Wrote {output}.")
        print_summary(index.summary, verbose)
        print_columns(columns)
