"""What a user may choose. Every choice is safe: it moves only the size and the proven stretch."""

from pydantic import Field

from byway.methods.method import Options


class LabelsOptions(Options):
    faults: int = Field(2, ge=1, le=1000)
    """How many edges may fail at once (f)."""

    depth: int = Field(1, ge=0, le=8)
    """How many levels of cuts a hierarchy may have (d)."""

    cover_slack: int = Field(16, ge=1, le=64)
    """A cluster's radius, in lengths of the paths that it must cover (s_nc)."""

    routing_slack: float = Field(2.0, ge=1, le=64)
    """A routed path's length, in diameters of the cluster that it certifies (s_ed)."""

    congestion: float = Field(16.0, ge=1)
    """A cut is made where it separates this much node weight for each of its edges (1/phi)."""

    hub_levels: int = Field(2, ge=1, le=8)
    """The levels of the Thorup-Zwick labels on the nodes (k)."""

    max_bytes: int = Field(256 * 2**20, ge=1)
    """A build whose labels would be larger in all is refused."""
