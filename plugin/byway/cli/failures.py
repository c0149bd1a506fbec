"""Keys and failures as people type them."""

import csv
from dataclasses import dataclass
from typing import Annotated, Any

from typer import Option

import byway
from byway.cli.groups import FlagGroup
from byway.errors import BywayError


def typed_key(index: Any, text: str) -> int | str:
    """The key that a person means by `text`, in a local index or one in the database."""
    key: int | str = (index._keys.from_text if isinstance(index, byway.Index) else index._key_from_text)(text)
    return key


@dataclass
class FailureFlags(FlagGroup):
    fail_edge: Annotated[
        list[str] | None,
        Option(metavar="A,B[,WEIGHT]", help="Fail the edges from A to B, or one of that weight. Repeatable."),
    ] = None
    fail_node: Annotated[list[str] | None, Option(metavar="KEY", help="Fail a node. Repeatable.")] = None

    def of(self, index: Any) -> dict[str, list[Any]]:
        """`failed_edges` and `failed_nodes`, as the lookups of `index` take them."""
        return {
            "failed_edges": [_typed_edge(index, text) for text in self.fail_edge or ()],
            "failed_nodes": [typed_key(index, text) for text in self.fail_node or ()],
        }


def _typed_edge(index: Any, text: str) -> tuple[Any, ...]:
    try:
        source, target, *rest = next(csv.reader([text], skipinitialspace=True, strict=True))
        weight = [float(",".join(rest))] if rest else []
    except (ValueError, csv.Error):
        raise BywayError(
            f"--fail-edge takes A,B or A,B,WEIGHT, not {text!r}. Put a key with a comma in double quotes."
        ) from None
    return typed_key(index, source), typed_key(index, target), *weight
