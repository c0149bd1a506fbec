"""A failed area, and the nodes and links that it touches."""

import json
import warnings
from collections.abc import Mapping
from typing import Any

import numpy as np

from byway.errors import BywayError, missing_package
from byway.graph import Links
from byway.graph.arrays import Array, Bools, Floats

try:
    import shapely
    from shapely.geometry import shape
except ImportError:
    raise missing_package("shapely", "failed_area") from None


class Area:
    """From GeoJSON, as a dict or as text, or from anything with `__geo_interface__`. Its border is inside."""

    def __init__(self, given: Any) -> None:
        try:
            parts = _parts(json.loads(given) if isinstance(given, str | bytes) else given)
        except (AttributeError, LookupError, TypeError, ValueError, shapely.errors.ShapelyError) as error:
            raise BywayError(
                "failed_area must be GeoJSON, or have a __geo_interface__, and this is neither or is broken: "
                f"{error}."
            ) from None
        for part in parts:
            if not part.is_valid:
                raise BywayError(f"failed_area is a broken polygon: {shapely.is_valid_reason(part)}.")
        self.geometry = shapely.union_all(parts)
        if self.geometry.is_empty:
            raise BywayError("failed_area is empty: it has no geometry with coordinates.")
        shapely.prepare(self.geometry)
        self.low, self.high = np.reshape(self.geometry.bounds, (2, 2))

    def holds(self, places: Floats) -> Bools:
        """For each row (x, y). A place of NaN is outside."""
        inside: Bools = ((places >= self.low) & (places <= self.high)).all(axis=1)
        inside[inside] = shapely.intersects_xy(self.geometry, *places[inside].T)
        return inside

    def touches(self, starts: Floats, ends: Floats, courses: Array | None = None) -> Bools:
        """For each link, by its course in WKT where it has one, and else by its straight line."""
        near = (np.maximum(starts, ends) >= self.low) & (np.minimum(starts, ends) <= self.high)
        touched: Bools = near.all(axis=1)
        lines = shapely.linestrings(np.stack([starts[touched], ends[touched]], axis=1))
        touched[touched] = shapely.intersects(self.geometry, lines)
        drawn = has_course(courses, len(starts))
        if courses is not None and drawn.any():
            shapes = shapely.from_wkt(courses[drawn], on_invalid="ignore")
            if (broken := shapely.is_missing(shapes)).any():
                raise BywayError(f"A link's geometry is not WKT: {courses[drawn][broken][0][:80]!r}.")
            touched[drawn] = shapely.intersects(self.geometry, shapes)
        return touched

    def outlines(self) -> list[list[Floats]]:
        """For each part, its outer ring and then its holes, as rows (x, y). A line is its own ring."""
        parts = shapely.get_parts(shapely.get_parts(self.geometry))
        return [
            list(map(shapely.get_coordinates, shapely.get_rings(part).tolist() or [part])) for part in parts
        ]

    def warn_of_nothing(self, low: Floats, high: Floats) -> None:
        """For an area that touched nothing, in a network that lies between these corners."""

        def overlaps(area_low: Floats, area_high: Floats) -> bool:
            return bool(((area_low <= high) & (area_high >= low)).all())

        swapped = overlaps(self.low[::-1], self.high[::-1]) and not overlaps(self.low, self.high)
        hint = " With its axes swapped it would fit: GeoJSON has x, the longitude, first." * swapped
        warnings.warn(
            f"failed_area touches no node and no link. It spans {_span(self.low, self.high)}, and the "
            f"network {_span(low, high)}.{hint}",
            stacklevel=2,
        )


def has_course(courses: Array | None, count: int) -> Bools:
    if courses is None:
        return np.zeros(count, np.bool_)
    return np.fromiter((isinstance(text, str) and text != "" for text in courses.tolist()), np.bool_, count)


def no_coordinates() -> BywayError:
    return BywayError(
        "failed_area needs the coordinates of the nodes, and this graph has none. Give it `coordinates`, "
        "a file of nodes (`nodes=`, or --nodes), or in a database the properties x and y."
    )


def warn_of_unplaced(count: int) -> None:
    if count:
        warnings.warn(
            f"failed_area cannot tell where {count:,} of the nodes are, since they have no coordinates. "
            "They stay up, and so do their links that have no geometry.",
            stacklevel=2,
        )


def flooded(given: Any, places: Floats | None, links: Links) -> tuple[list[int], list[int]]:
    """The ordinals of the nodes in an area, and the rows of the links that touch it."""
    area = Area(given)
    if places is None or not (placed := np.isfinite(places).all(axis=1)).any():
        raise no_coordinates()
    warn_of_unplaced(int((~placed).sum()))
    nodes = area.holds(places)
    rows = area.touches(places[links.sources], places[links.targets], links.attributes.get("geometry"))
    if not (nodes.any() or rows.any()):
        area.warn_of_nothing(places[placed].min(axis=0), places[placed].max(axis=0))
    return np.flatnonzero(nodes).tolist(), np.flatnonzero(rows & links.open).tolist()


def _parts(given: Any) -> list[Any]:
    found = getattr(given, "__geo_interface__", given)
    if isinstance(found, list | tuple):
        return [part for member in found for part in _parts(member)]
    if not isinstance(found, Mapping):
        raise TypeError(f"it holds a {type(found).__name__}")
    if "type" not in found:
        raise ValueError("it has no 'type'")
    if found["type"] == "FeatureCollection":
        return _parts(found["features"])
    if found["type"] == "Feature":
        return [] if found["geometry"] is None else _parts(found["geometry"])
    with np.errstate(invalid="ignore"):
        return [shape(found)]


def _span(low: Floats, high: Floats) -> str:
    return f"x {low[0]:g} to {high[0]:g}, y {low[1]:g} to {high[1]:g}"
