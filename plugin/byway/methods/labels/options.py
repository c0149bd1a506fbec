"""What a user may choose. Every choice is safe: it moves only the size and the proven stretch."""

from typing import Any, Literal, Self

from pydantic import Field, SerializerFunctionWrapHandler, model_serializer, model_validator

from byway.methods.method import Options

DEFAULT_MAX_BYTES = 256 * 2**20


class LabelsOptions(Options):
    """The build chooses what is None. Its choices go in the summary, and the options stay as stated."""

    faults: int = Field(2, ge=1, le=1000)
    """How many edges may fail at once (f)."""

    depth: int | None = Field(None, ge=0, le=8)
    """How many levels of cuts a hierarchy may have (d)."""

    cover_slack: int | None = Field(None, ge=1, le=64)
    """A cluster's radius, in lengths of the paths that it must cover (s_nc)."""

    routing_slack: float | None = Field(None, ge=1, le=64)
    """A routed path's length, in diameters of the cluster that it certifies (s_ed)."""

    congestion: float | None = Field(None, ge=1)
    """A cut is made where it separates this much node weight for each of its edges (1/phi)."""

    hub_levels: int | None = Field(None, ge=1, le=8)
    """The levels of the Thorup-Zwick labels on the nodes (k)."""

    max_bytes: int = Field(DEFAULT_MAX_BYTES, ge=1)
    """A build whose labels would be larger in all is refused."""

    scheme: Literal["auto", "detours", "two-stage", "one-stage"] = "auto"
    """What an edge's label reveals: its detours, or the hierarchy of Theorem 6.1 or of Theorem 5.1."""

    @property
    def of_hierarchy(self) -> dict[str, Any]:
        """The stated options that only a hierarchy has."""
        names = ("depth", "cover_slack", "routing_slack", "congestion")
        return {name: value for name in names if (value := getattr(self, name)) is not None}

    @model_validator(mode="after")
    def _fit_the_scheme(self) -> Self:
        if self.scheme == "detours" and self.of_hierarchy:
            raise ValueError(
                f"scheme='detours' has no hierarchy, so leave out {', '.join(self.of_hierarchy)}"
            )
        if self.scheme == "one-stage" and self.hub_levels is not None:
            raise ValueError("scheme='one-stage' has no hub trees, so leave out hub_levels")
        return self

    @model_serializer(mode="wrap")
    def _stored(self, dump: SerializerFunctionWrapHandler) -> dict[str, Any]:
        """Format 1 stored no scheme. Its options must come back equal, or a sync would rebuild in vain."""
        return {name: value for name, value in dump(self).items() if (name, value) != ("scheme", "auto")}
