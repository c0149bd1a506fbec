"""The interface between a method and everything above it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, Generic, Protocol, Self, TypeVar

from pydantic import BaseModel, ConfigDict, Field, ValidationError

from byway.errors import BywayError, suggestion
from byway.graph import Adjacency, EdgeList
from byway.graph.arrays import Array, Ints
from byway.methods.contents import Contents
from byway.methods.lookup import Lookup


class Options(BaseModel):
    """Options that validate themselves. The command line hands in text, which is converted."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, defer_build=True)

    @classmethod
    def parse(cls, given: Mapping[str, Any], subject: str) -> Self:
        """Raises `BywayError` with every fault. `subject` says whose options they are."""
        try:
            return cls.model_validate(dict(given))
        except ValidationError as error:
            faults = []
            for fault in error.errors():
                name = str(fault["loc"][0]) if fault["loc"] else ""
                reason = fault["msg"].removeprefix("Value error, ").rstrip(".")
                if fault["type"] == "extra_forbidden":
                    faults.append(f"There is no option {name!r}. {suggestion(name, cls.model_fields)}")
                elif fault["type"] == "missing":
                    faults.append(f"The option {name!r} is required.")
                else:
                    faults.append(f"{name}={fault['input']!r}: {reason}." if name else f"{reason}.")
            raise BywayError(f"Bad options for {subject}. {' '.join(faults)}") from None


class Accumulator(Protocol):
    """A build that sees each unweighted, undirected edge once, in batches, in any order."""

    def insert(self, sources: Ints, targets: Ints) -> None: ...

    def delete(self, sources: Ints, targets: Ints) -> None: ...

    def contents(self) -> Contents: ...


class StreamOptions(Options):
    """How a stream is held, whatever its method. docs/methods/streams.md explains them."""

    buffer: int | None = Field(None, ge=1)
    ledger: bool = True


OptionsT = TypeVar("OptionsT", bound=Options)


@dataclass(frozen=True)
class Method(Generic[OptionsT]):
    """One way to index a graph. Its module exposes it as `METHOD`."""

    options: type[OptionsT]
    build: Callable[[EdgeList, OptionsT], Contents]
    open: Callable[[Contents], Lookup]

    directed: bool = False
    """Whether it covers directed graphs and terminals. `build` sees neither otherwise."""

    names_links: bool = False
    """Whether the index also keeps the links' ids and attributes. One that forgets edges should not."""

    rebuild: Callable[[EdgeList, OptionsT, Mapping[str, Array]], Contents] | None = None
    """`build`, given the arrays of an earlier index with equal options. Each is fetched when it is read,
    and the method must check that what it reuses still fits."""

    probe: Callable[[Adjacency, OptionsT], Contents] | None = None
    """`build` for an unweighted graph that stays in the database."""

    stream: Callable[[int, OptionsT, StreamOptions], Accumulator] | None = None
    """Starts a one-pass build over this many nodes."""
