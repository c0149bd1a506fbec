"""What programs may rely on, as lines of text. `python -m tests.support.surface` prints Python's."""

import dataclasses
import inspect
from pathlib import Path

import byway
from byway.methods import method_named, method_names

RECORDS = Path(__file__).parents[1] / "stored"


def recorded(name):
    return (RECORDS / name).read_text("utf-8").splitlines()


def call(name, function):
    signature = inspect.signature(function)
    parameters = [p.replace(annotation=p.empty) for p in signature.parameters.values() if p.name != "self"]
    return f"{name}{inspect.Signature(parameters)}"


def members(name, cls):
    fields = [field.name for field in dataclasses.fields(cls)] if dataclasses.is_dataclass(cls) else []
    if issubclass(cls, BaseException):
        yield f"{name}({cls.__base__.__name__})"
        return
    for member in sorted({*dir(cls), *fields}):
        if not member.startswith("_"):
            value = getattr(cls, member, None)
            yield call(f"{name}.{member}", value) if callable(value) else f"{name}.{member}"
    if name in ("Demand", "Scenario", "Stream"):  # Users construct no other class.
        yield call(name, cls)


def python_surface():
    for name in byway.__all__:
        value = getattr(byway, name)
        yield from members(name, value) if inspect.isclass(value) else [call(name, value)]
    for method in method_names():
        yield f"method {method}: {', '.join(method_named(method).options.model_fields)}"


if __name__ == "__main__":
    print("\n".join(python_surface()))
