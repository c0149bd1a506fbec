"""Which column of a table of links is for what."""

from dataclasses import dataclass, field, replace

from byway.files.tables.names import plain_name
from byway.files.tables.table import Table


@dataclass
class Layout:
    """Columns by their place from 0."""

    source: int
    target: int
    weight: int | None = None
    reverse_weight: int | None = None
    one_way: int | None = None
    link_id: int | None = None
    exclude: list[int] = field(default_factory=list)
    states: list[int] = field(default_factory=list)
    keep: dict[str, int] = field(default_factory=dict)

    signs: tuple[int | None, int | None] = (None, None)
    """A cost for each way that is not the weight. It still closes its way where it is negative."""

    overruled: int | None = None
    """A column of directions in a graph whose direction is settled already."""

    watched: list[int] = field(default_factory=list)
    """Columns that begin blank, in a table that would count hops. They may turn out to hold the weights."""

    def uses(self) -> dict[str, int | list[int]]:
        """The columns by the option that would name them."""
        signs = [place for place in self.signs if place is not None]
        uses = {
            name: getattr(self, name)
            for name in ("source", "target", "weight", "reverse_weight", "one_way", "link_id")
        }
        uses |= {
            "closed_ways": signs,
            "exclude": self.exclude + self.states,
            "keep": list(dict.fromkeys(self.keep.values())),
        }
        return {name: places for name, places in uses.items() if places is not None and places != []}

    def used(self) -> set[int]:
        return {
            place
            for places in self.uses().values()
            for place in (places if isinstance(places, list) else [places])
        }

    def free(self, table: Table) -> list[int]:
        """The named columns that say nothing about the network yet."""
        taken = replace(self, keep={}).used()
        return [place for place, name in enumerate(table.names) if name and place not in taken]

    def is_grid(self, table: Table) -> bool:
        return "bus" in plain_name(table.label(self.source))

    def described(self, table: Table) -> dict[str, str | list[str]]:
        """See `Graph.columns_read`."""
        # A graph format has no names for its ends.
        shown = {
            place: table.label(place) for place in range(table.width) if not table.names or table.names[place]
        }
        described: dict[str, str | list[str]] = {}
        for use, places in {**self.uses(), "left": sorted(shown.keys() - self.used())}.items():
            if isinstance(places, list):
                described |= {use: list(map(table.label, places))} if places else {}
            elif places in shown:
                described[use] = shown[places]
        return described
