"""What any index says about itself, whether it is in memory or in a database."""

from byway.errors import BywayError
from byway.index.container import Manifest
from byway.methods.contents import Fact


class Described:
    _manifest: Manifest

    @property
    def _counts(self) -> Manifest:
        """The manifest with its counts as they are now. Those of a live index change."""
        return self._manifest

    @property
    def method(self) -> str:
        return self._manifest.method

    @property
    def options(self) -> dict[str, Fact]:
        """The method's options, defaults included."""
        return dict(self._manifest.options)

    @property
    def node_count(self) -> int:
        return self._counts.node_count

    @property
    def edge_count(self) -> int:
        return self._counts.edge_count

    @property
    def directed(self) -> bool:
        return self._manifest.directed

    @property
    def stretch(self) -> float | None:
        """No distance exceeds the true one by more than this factor. None if only connectivity is kept."""
        return self._manifest.stretch

    @property
    def faults(self) -> int | None:
        """How many failures a lookup may name, or None for any number."""
        return self._manifest.faults

    @property
    def explicit_edges(self) -> int:
        """How many edges the index stores one by one."""
        return self._counts.explicit_edges

    @property
    def nbytes(self) -> int:
        """The stored size, node keys aside."""
        return self._counts.nbytes

    @property
    def probes(self) -> int:
        """How many adjacency entries the build read."""
        probes = self._manifest.facts.get("probes")
        if not isinstance(probes, int):
            raise BywayError("Only method='adjacency' counts probes; the others read every edge.")
        return probes

    @property
    def summary(self) -> dict[str, Fact]:
        """The figures above, and what the method has to tell about its build."""
        return self._counts.summary
