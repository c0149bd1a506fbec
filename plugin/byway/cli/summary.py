"""What `build` and `sync` say about the index that they made."""

from collections.abc import Mapping
from typing import Annotated, Any

from typer import Option

from byway.cli.output import print_facts

Verbose = Annotated[bool, Option("--verbose", help="Also print the figures of the index's structure.")]

_RETOLD = {"method", "node_count", "edge_count", "directed", "note"}


def print_summary(summary: Mapping[str, Any], verbose: bool) -> None:
    """Leaves out what a summary lacks, as that of a live index does its size."""
    faults, size = summary.get("faults"), summary.get("nbytes")
    lines = {
        "method": summary.get("method"),
        "nodes": _count(summary.get("node_count")),
        "links": _count(summary.get("edge_count")),
        "directed": summary.get("directed"),
        "distances": _distances(summary),
        "failures": "any number" if faults is None else f"up to {faults:,} at once",
        "size": size_text(size) if size else None,
        "lossless": _lossless(summary),
        "note": summary.get("note"),
    }
    told = {name: value for name, value in lines.items() if value is not None}
    print_facts(told | {name: summary[name] for name in summary if verbose and name not in _RETOLD})


def size_text(count: int) -> str:
    for unit, size in ("GB", 1e9), ("MB", 1e6), ("kB", 1e3):
        if count >= size:
            return f"{count / size:.{int(count < 100 * size)}f} {unit}"
    return f"{count} bytes"


def _count(count: int | None) -> str | None:
    return None if count is None else f"{count:,}"


def _distances(summary: Mapping[str, Any]) -> str:
    stretch = summary.get("stretch", 1)
    if summary.get("method") == "adjacency":
        kept = "connections" if stretch is None else f"routes within {stretch:g} times the shortest"
        return f"none; the backbone keeps {kept}"
    return "exact" if stretch == 1 else f"at most {stretch:g} times the shortest"


def _lossless(summary: Mapping[str, Any]) -> str | None:
    if (size := summary.get("lossless_bytes")) is None:
        return None
    about = "about " if summary.get("lossless_estimated") else ""
    verdict = "smaller" if summary.get("lossless_wins") else "no smaller"
    return f"{about}{size_text(size)} for the whole graph through xz, which is {verdict} than the index"
