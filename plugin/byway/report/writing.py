"""From a question to its page."""

import os
from collections.abc import Iterable
from dataclasses import replace
from typing import Any, Unpack

from byway.analysis import Scenario
from byway.analysis.scenarios import listed_scenarios, local_index
from byway.errors import BywayError, Code
from byway.graph.keys import listed
from byway.index.changes import Changes, MoreChanges


def write_report(
    index: Any,
    source: Any,
    target: Any,
    path: str | os.PathLike[str],
    failed_edges: Iterable[Any] | None = None,
    failed_nodes: Iterable[Any] | None = None,
    *,
    title: str | None = None,
    towards: bool = False,
    **changes: Unpack[MoreChanges],
) -> None:
    """Writes a page with the network, the failures, the route before and after, and its critical links.

    With None for `target` the page shows the outage as a whole: what `affected` finds for `source`, which
    may then be a list. The page needs no network. The index must be exact; one in a database is downloaded.
    """
    # The drawing library takes a second to import, which `import byway.report` should not.
    from byway.report import outage_page, route_page
    from byway.report.changes import ShownChanges

    local = local_index(index)
    if local.method != "exact":
        raise BywayError(
            "A report needs exact distances. Build an index with method='exact'.", code=Code.UNSUPPORTED
        )
    if towards and target is not None:
        raise BywayError("towards is for a report on a whole outage, which has no target.")
    given = Changes.parse(failed_edges, failed_nodes, changes)
    one = target is not None or isinstance(source, str) or hasattr(source, "labels")
    sources = listed(source, "sources") if not one and isinstance(source, Iterable) else [source]
    # Scenarios are the way from a driver's nodes and relationships to keys.
    named = [
        Scenario(given.failed_edges, given.failed_nodes),
        Scenario(None, sources),
        Scenario(None, [target]),
    ]
    failed, starts, ends = listed_scenarios(index, named, len(named), "A report")
    given = replace(
        given,
        failed_edges=list(failed.failed_edges),
        failed_nodes=list(failed.failed_nodes),
        failed_links=[*given.failed_links, *failed.failed_links],
    )
    if not starts.failed_nodes:
        raise BywayError("A report needs a source.")
    outage = local._outage(given)
    shown = ShownChanges.of(outage, given.failed_area)
    if target is None:
        outage_page.write(outage, shown, list(starts.failed_nodes), towards, path, title)
    else:
        route_page.write(outage, shown, starts.failed_nodes[0], ends.failed_nodes[0], path, title)
