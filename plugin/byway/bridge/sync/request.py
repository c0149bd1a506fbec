"""What a sync is asked to build: the options of the call, over those that the index remembers."""

from dataclasses import dataclass
from typing import Any, Self

from byway.bridge.connection.transactions import Connection
from byway.bridge.projection.definition import Projection
from byway.bridge.store.errors import command, no_such_index
from byway.bridge.store.manifest import Generation
from byway.bridge.store.names import has_remains
from byway.bridge.store.writer import was_interrupted
from byway.errors import BywayError, Code, DamagedIndexError, suggestion
from byway.index.building import Plan
from byway.methods import method_named


@dataclass(frozen=True)
class Request:
    name: str
    given: dict[str, Any]
    projection: Projection
    plan: Plan
    streaming: bool

    published: Generation | None
    """None for a first sync, and where the index's node is damaged."""

    remembered: Generation | None
    """Whose options the index remembers: `published`, or what a node that an import left as text says."""

    @classmethod
    def read(cls, connection: Connection, name: str, given: dict[str, Any], must_exist: bool = False) -> Self:
        """A call that names any part of the projection stands alone, so a script means the same each time.

        Any other call starts from the remembered options. Naming a method drops the old one's options.
        """
        options = {option: value for option, value in given.items() if option not in Projection.model_fields}
        stated = {option: value for option, value in given.items() if option in Projection.model_fields}
        published, remembered = _stored(connection, name, needed=not stated)
        if remembered is None and not stated:
            _check_first_sync(connection, name, must_exist)
        if stated or remembered is None:
            projection = Projection.parse(stated, "sync")
        else:
            projection = remembered.projection
            if "method" not in options:
                options = {**_method_options(remembered), **options}
        return cls(name, given, projection, *_plan(options, projection), published, remembered)

    def again(self, connection: Connection) -> Self:
        """With what is published now. If a drop got in first, defaults do not stand in for its options."""
        return self.read(connection, self.name, self.given, must_exist=self.remembered is not None)

    @property
    def states_projection(self) -> bool:
        return not self.given.keys().isdisjoint(Projection.model_fields)

    @property
    def unchanged(self) -> Generation | None:
        """The published generation, if it was built from just this request."""
        asked = {"method": self.plan.name, "streaming": self.streaming}
        asked |= self.plan.options.model_dump(mode="json")
        published = self.published
        same = published and published.projection == self.projection and _method_options(published) == asked
        return published if same else None

    @property
    def dropped(self) -> dict[str, Any]:
        """The remembered options that this call neither states nor keeps, where they were no defaults."""
        if self.remembered is None or not self.states_projection:
            return {}
        manifest, before = self.remembered.manifest, self.remembered.projection.options
        if manifest.method != "exact":
            before["method"] = manifest.method
        if self.given.get("method", manifest.method) == manifest.method:
            fields = method_named(manifest.method).options.model_fields
            defaults = {"streaming": False, **{name: field.default for name, field in fields.items()}}
            options = _method_options(self.remembered)
            before |= {
                name: options[name]
                for name in defaults
                if options.get(name, defaults[name]) != defaults[name]
            }
        return {option: value for option, value in before.items() if option not in self.given}


def _method_options(generation: Generation) -> dict[str, Any]:
    """As today's model spells them, which may have gained options since the generation was built."""
    method = generation.manifest.method
    options = method_named(method).options.parse(generation.manifest.options, f"method={method!r}")
    return {"method": method, "streaming": generation.streaming, **options.model_dump(mode="json")}


def _stored(connection: Connection, name: str, needed: bool) -> tuple[Generation | None, Generation | None]:
    try:
        published = Generation.find(connection, name)
        return published, published
    except DamagedIndexError:
        try:
            return None, Generation.find(connection, name, retyped=True)
        except DamagedIndexError as error:
            if needed:
                raise DamagedIndexError(
                    f"{error} Its options are lost with it, so state them all again."
                ) from None
            return None, None


def _check_first_sync(connection: Connection, name: str, must_exist: bool) -> None:
    """A call without a projection may mean an index that a tidy-up has deleted, and must not count hops."""
    if must_exist:
        raise no_such_index(connection, name)
    # The remains of a first sync that is under way, or was killed, belong to no earlier index.
    if has_remains(connection, name) and not was_interrupted(connection, name):
        raise BywayError(
            f"There is no index {name!r} stored, though nodes still hold its properties: its BywayIndex node "
            "was deleted, and its options with it. A first sync needs them all again: node_label, "
            "relationship_type, key, weight and directed (--node-label and so on). Or remove what is left "
            f"with `{command('drop', name)}`.",
            code=Code.NO_SUCH_INDEX,
        )


def _plan(given: dict[str, Any], projection: Projection) -> tuple[Plan, bool]:
    options = dict(given)
    method, streaming = options.pop("method", "exact"), options.pop("streaming", False)
    known = [*method_named(method).options.model_fields, *Projection.model_fields, "method", "streaming"]
    if unknown := options.keys() - set(known):
        name = min(unknown)
        raise BywayError(f"There is no option {name!r} for method={method!r}. {suggestion(name, known)}")
    if not isinstance(streaming, bool):
        raise BywayError(f"streaming must be True or False, not {streaming!r}.")
    if streaming and projection.weight is not None:
        raise BywayError(
            "A streaming build is unweighted. Leave out weight, or streaming.", code=Code.UNSUPPORTED
        )
    beyond = ["one_way", "reverse_weight", "pair_mirrors", "terminals"] * (not method_named(method).directed)
    for option in beyond + ["link_id", "exclude", "keep"] * streaming:
        if getattr(projection, option):
            who, fix = ("A streaming build", "streaming") if streaming else (f"method={method!r}", "method")
            raise BywayError(
                f"{who} does not cover {option}. Leave out that, or {fix}.", code=Code.UNSUPPORTED
            )
    return (Plan.streamed if streaming else Plan.checked)(
        method, options, projection.has_directions
    ), streaming
