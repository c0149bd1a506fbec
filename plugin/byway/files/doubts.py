"""Warnings about a file that can be read, but may not mean what it says."""

import re
import unicodedata
from collections.abc import Collection

import numpy as np

from byway.files.options import spelled
from byway.files.origin import Origin, quoted
from byway.graph import Links
from byway.graph.arrays import Bools

_SLIPS = re.compile(r"\.0*$| (?= )", re.MULTILINE)  # A full stop, the .0 of a float, and doubled spaces.
_SCIENTIFIC = re.compile(r"^[1-9](?:\.[0-9]+)?e\+[01][0-9]$", re.MULTILINE)


def look_alikes(names: Collection[str]) -> tuple[str, str] | None:
    """Two of these distinct names that differ only as one name does when it is typed or exported twice."""
    joined = "\n".join(names)
    plain = _SLIPS.sub("", unicodedata.normalize("NFKC", joined).casefold())
    if "e+" in plain:
        plain = _SCIENTIFIC.sub(lambda number: f"{float(number[0]):.0f}", plain)
    if plain != joined and len(set(forms := plain.split("\n"))) < len(forms):
        seen: dict[str, str] = {}
        for name, form in zip(names, forms, strict=True):
            if (first := seen.setdefault(form, name)) != name:
                return first, name
    return None


def warn_of_look_alikes(origin: Origin, ids: Collection[str]) -> None:
    if found := look_alikes(ids):
        origin.warn(
            f"{' and '.join(map(quoted, found))} are read as two nodes. If they are one, spell them alike."
        )


def warn_of_strays(origin: Origin, ids: list[str]) -> None:
    """`ids` are those that only the file of nodes has: spare sites, but also slips and rows of totals."""
    if ids:
        others = f" and {len(ids) - 1:,} more" * (len(ids) > 1)
        origin.warn(f"No edge touches the node {quoted(ids[0])}{others}.")


def mirrored(links: Links, among: Bools) -> Bools:
    """Which of these rows have one among them that runs the other way."""
    tails, heads = links.sources[among].astype(np.int64), links.targets[among].astype(np.int64)
    pairs, opposite = np.sort(tails << 32 | heads), heads << 32 | tails
    found = np.zeros(len(links), bool)
    if len(pairs):
        found[among] = pairs.take(np.searchsorted(pairs, opposite), mode="clip") == opposite
    return found


def warn_of_mirror_images(origin: Origin, links: Links) -> None:
    """In a list of both directions, each link would have a twin, and failing one copy would do no harm."""
    proper = links.sources != links.targets
    count, ascending = proper.sum(), (links.sources < links.targets).sum()
    if 4 * min(ascending, count - ascending) > count and 2 * mirrored(links, proper).sum() > count:
        warn_of_twins(origin)


def warn_of_twins(origin: Origin) -> None:
    origin.warn(
        "Most links are listed in both directions, so each is read as two parallel links, and failing one "
        f"leaves its twin. If the two rows are one link, pass {spelled('pair_mirrors', True)}. If each leads "
        f"one way, pass {spelled('directed', True)}. If there really are two, pass "
        f"{spelled('pair_mirrors', False)}."
    )
