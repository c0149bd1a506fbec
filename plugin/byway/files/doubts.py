"""Warnings about a file that can be read, but may not mean what it says."""

import re
import unicodedata
import warnings
from collections.abc import Collection

import numpy as np

from byway.files.options import spelled
from byway.files.text import quoted
from byway.graph import Links

_SLIPS = re.compile(r"\.0*$| (?= )", re.MULTILINE)  # A full stop, the .0 of a float, and doubled spaces.


def look_alikes(names: Collection[str]) -> tuple[str, str] | None:
    """Two of these distinct names that differ only as one name does when it is typed or exported twice."""
    joined = "\n".join(names)
    plain = _SLIPS.sub("", unicodedata.normalize("NFKC", joined).casefold())
    if plain != joined:
        seen: dict[str, str] = {}
        for name, form in zip(names, plain.split("\n"), strict=True):
            if (first := seen.setdefault(form, name)) != name:
                return first, name
    return None


def warn_of_look_alikes(where: str, ids: Collection[str]) -> None:
    if found := look_alikes(ids):
        both = " and ".join(map(quoted, found))
        _warn(f"{where}: {both} are read as two nodes. If they are one, spell them alike.")


def warn_of_strays(where: str, ids: list[str]) -> None:
    """`ids` are those that only the file of nodes has: spare sites, but also slips and rows of totals."""
    if ids:
        others = f" and {len(ids) - 1:,} more" * (len(ids) > 1)
        _warn(f"{where}: No edge touches the node {quoted(ids[0])}{others}.")


def warn_of_mirror_images(where: str, links: Links) -> None:
    """In a list of both directions, each link would have a twin, and failing one copy would do no harm."""
    tails, heads = links.sources.astype(np.int64), links.targets.astype(np.int64)
    if tails.sum() != heads.sum() or (tails == heads).all():
        return
    if np.array_equal(np.sort(tails << 32 | heads), np.sort(heads << 32 | tails)):
        _warn(
            f"{where} lists every link in both directions, so each is read as two parallel links. "
            f"If the rows lead one way, pass {spelled('directed', True)}. If there really are two of each, "
            "pass directed=False (--undirected)."
        )


def _warn(message: str) -> None:
    warnings.warn(message, stacklevel=2)
