"""What a sync is asked to build: the options of the call, over those that the index remembers."""

from dataclasses import dataclass
from typing import Any, Self

from byway.bridge.projection.definition import Projection
from byway.bridge.store.manifest import Generation
from byway.errors import BywayError, suggestion
from byway.index.building import Plan
from byway.methods import method_named


@dataclass(frozen=True)
class Request:
    projection: Projection
    plan: Plan
    streaming: bool

    @classmethod
    def of(cls, given: dict[str, Any], live: Generation | None) -> Self:
        """A call that names any part of the projection stands alone, so a script means the same each time.

        Any other call starts from what `live` was built with. Naming a method drops the old one's options.
        """
        options = {name: value for name, value in given.items() if name not in Projection.model_fields}
        stated = {name: value for name, value in given.items() if name in Projection.model_fields}
        if stated or live is None:
            projection = Projection.parse(stated, "sync")
        else:
            projection = live.projection
            if "method" not in options:
                remembered = {"method": live.manifest.method, "streaming": live.streaming}
                options = {**remembered, **live.manifest.options, **options}
        method, streaming = options.pop("method", "exact"), options.pop("streaming", False)
        known = [*method_named(method).options.model_fields, *Projection.model_fields, "method", "streaming"]
        if unknown := options.keys() - set(known):
            name = min(unknown)
            raise BywayError(f"There is no option {name!r} for method={method!r}. {suggestion(name, known)}")
        if not isinstance(streaming, bool):
            raise BywayError(f"streaming must be True or False, not {streaming!r}.")
        if streaming and projection.weight is not None:
            raise BywayError("A streaming build is unweighted. Leave out weight, or streaming.")
        plan = (Plan.streamed if streaming else Plan.checked)(method, options, projection.directed)
        return cls(projection, plan, streaming)

    def made(self, generation: Generation) -> bool:
        """Whether the generation was built from just this request."""
        built = (generation.projection, generation.manifest.method, generation.manifest.options)
        asked = (self.projection, self.plan.name, self.plan.options.model_dump(mode="json"))
        return built == asked and generation.streaming == self.streaming
