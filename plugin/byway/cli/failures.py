"""Keys, failures and other changes as people type them."""

import csv
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

from typer import Option

import byway
from byway.cli.groups import FlagGroup
from byway.errors import BywayError, Code


def typed_key(index: Any, text: str) -> int | str:
    """The key that a person means by `text`, in a local index or one in the database."""
    key: int | str = (index._keys.from_text if isinstance(index, byway.Index) else index._key_from_text)(text)
    return key


def typed_link(index: Any, text: str) -> Any:
    """The same for a link's id."""
    if isinstance(index, byway.Index):
        return index._table.from_text(text) if index._has_links else text
    return index._link_from_text(text)


@dataclass
class FailureFlags(FlagGroup):
    fail_edge: Annotated[
        list[str] | None,
        Option(metavar="A,B[,WEIGHT]", help="Fail the links from A to B, or one of that weight. Repeatable."),
    ] = None
    fail_link: Annotated[list[str] | None, Option(metavar="ID", help="Fail a link. Repeatable.")] = None
    fail_node: Annotated[list[str] | None, Option(metavar="KEY", help="Fail a node. Repeatable.")] = None
    fail_area: Annotated[
        str | None, Option(metavar="GEOJSON", help="Fail all that this area touches: a file, or its text.")
    ] = None
    new_weight: Annotated[
        list[str] | None,
        Option(metavar="LINK=WEIGHT", help="Reweigh a link, named by its id or as A,B. Repeatable."),
    ] = None
    add_edge: Annotated[
        list[str] | None, Option(metavar="A,B,WEIGHT", help="Add a link from A to B. Repeatable.")
    ] = None

    def of(self, index: Any) -> dict[str, Any]:
        """The keywords that the lookups of `index` take."""
        changes = {
            "failed_edges": [_typed_edge(index, text, "--fail-edge") for text in self.fail_edge or ()],
            "failed_nodes": [typed_key(index, text) for text in self.fail_node or ()],
            "failed_links": [typed_link(index, text) for text in self.fail_link or ()],
            "failed_area": None if self.fail_area is None else _geojson(self.fail_area),
            "new_weights": _typed_weights(index, self.new_weight or []),
            "added_edges": [_typed_edge(index, text, "--add-edge") for text in self.add_edge or ()],
        }
        return {name: value for name, value in changes.items() if value or isinstance(value, bytes)}

    @property
    def inputs(self) -> list[Path]:
        return [Path(self.fail_area)] if self.fail_area and not _is_json(self.fail_area) else []


def _cells(text: str) -> list[str]:
    return next(csv.reader([text], skipinitialspace=True, strict=True), [])


def _typed_edge(index: Any, text: str, flag: str) -> tuple[Any, ...]:
    try:
        source, target, *rest = _cells(text)
        weight = [float(",".join(rest))] if rest else []
    except (ValueError, csv.Error):
        raise BywayError(
            f"{flag} takes A,B or A,B,WEIGHT, not {text!r}. Put a key with a comma in double quotes."
            + " A link's id goes with --fail-link." * (flag == "--fail-edge" and "," not in text)
        ) from None
    return typed_key(index, source), typed_key(index, target), *weight


def _typed_weights(index: Any, texts: list[str]) -> dict[Any, float]:
    weights: dict[Any, float] = {}
    for text in texts:
        name, _, number = text.rpartition("=")
        try:
            (first, *others), weight = _cells(name), float(number)
        except (ValueError, csv.Error):
            raise BywayError(f"--new-weight takes ID=WEIGHT or A,B=WEIGHT, not {text!r}.") from None
        link = _typed_edge(index, name, "--new-weight") if others else typed_link(index, first)
        if link in weights and weights[link] != weight:
            raise BywayError(f"--new-weight gives {name} two weights.")
        weights[link] = weight
    return weights


def _is_json(text: str) -> bool:
    return text.lstrip().startswith("{")


def _geojson(given: str) -> str | bytes:
    try:
        return given if _is_json(given) else Path(given).read_bytes()
    except OSError as error:
        raise BywayError(f"Cannot read {given}: {error.strerror}.", code=Code.BAD_FILE) from None
