"""The ways to index a graph. Each is a subpackage that exposes a `METHOD`, and is found by its name."""

import pkgutil
from importlib import import_module
from typing import Any

from byway.errors import BywayError, suggestion
from byway.methods.method import Method


def method_names() -> list[str]:
    packages = [found.name for found in pkgutil.iter_modules(__path__) if found.ispkg]
    return [name.replace("_", "-") for name in packages if not name.startswith("_")]


def method_named(name: str) -> Method[Any]:
    if name not in (names := method_names()):
        raise BywayError(f"There is no method {name!r}. {suggestion(str(name), names)}")
    method: Method[Any] = import_module(f"{__name__}.{name.replace('-', '_')}").METHOD
    return method
