"""Distances in a graph when edges and nodes are down.

The names in `__all__` are the public surface; every submodule is private. Each name is imported on
first use, so that a lookup from a file does not wait for the Neo4j driver or SciPy. Type checkers and
editors read `__init__.pyi` in place of this file, and a test holds the two together.
"""

from importlib import import_module as _import_module

_HOMES = {
    "byway.analysis": ("Impact", "Scenario", "Sweep", "groups", "n_minus_1", "n_minus_2", "sweep"),
    "byway.assessment": ("Assessment", "Demand", "Harm", "assess"),
    "byway.bridge.client.database": ("Database", "IndexInfo", "connect"),
    "byway.bridge.client.handle": ("DatabaseIndex",),
    "byway.bridge.client.outage": ("DatabaseOutage",),
    "byway.errors": ("BywayError", "DamagedIndexError", "PluginMissingWarning", "StaleIndexError"),
    "byway.index": ("Graph", "Index", "Outage", "Stream", "build", "load"),
    "byway.index.answers": ("Affected", "Answer", "CriticalLink", "Reach", "Route"),
    "byway.index.labels": ("decode_labels",),
    "byway.report": ("write_report",),
}
_HOME_OF = {name: home for home, names in _HOMES.items() for name in names}

__all__ = sorted(_HOME_OF)


def __getattr__(name: str) -> object:
    if name not in _HOME_OF:
        raise AttributeError(f"module 'byway' has no attribute {name!r}")
    value = globals()[name] = getattr(_import_module(_HOME_OF[name]), name)
    return value


def __dir__() -> list[str]:
    return list(__all__)
