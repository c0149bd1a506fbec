"""The critical links of a route as CSV."""

from byway.analysis.spreadsheet import Destination, Sheet
from byway.index import CriticalLink
from byway.index.rounding import detour, is_close


def write_critical(links: list[CriticalLink], distance: float, path: Destination, decimal: str) -> None:
    """Writes the ranked links of a route of this `distance`. Their ids come last, if any has one."""
    sheet, named = Sheet(decimal), any(link.link is not None for link in links)
    rows = [("source", "target", "weight", "distance", "detour", "reachable", *["link"] * named)]
    for link in links:
        ends = map(sheet.text, link.edge[:2])
        numbers = (
            sheet.weight(link.edge[2]),
            *map(sheet.number, (link.distance, printed_detour(link, distance))),
        )
        rows.append((*ends, *numbers, str(link.reachable).lower(), *[sheet.text(link.link)] * named))
    sheet.write(path, rows)


def printed_detour(link: CriticalLink, distance: float) -> float:
    """A detour that was found by subtraction has noise in its last digits."""
    return link.detour if is_close(distance, link.distance) else detour(distance, link.distance)
