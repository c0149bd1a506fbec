"""Large graphs, and the share of their edges and of a 4-byte edge list that an index may keep."""

from typing import NamedTuple

from tests.support.networks import gnp, real


class Target(NamedTuple):
    method: str
    graph: str
    options: dict
    share: float

    def network(self):
        return gnp(2000, 0.25) if self.graph == "G(2000, 0.25)" else real(self.graph, weighted=False)


TARGETS = [
    Target("expander", "G(2000, 0.25)", {"faults": 2000}, 0.05),
    Target("expander", "brain-mouse", {"faults": 332}, 0.10),
    Target("expander", "wormnet", {"faults": 64}, 0.35),
    Target("expander", "blogcatalog", {"faults": 64, "stretch": 12}, 0.40),
    Target("stars", "brain-mouse", {"faults": 32}, 0.10),
    Target("stars", "wormnet", {"faults": 16}, 0.30),
]
