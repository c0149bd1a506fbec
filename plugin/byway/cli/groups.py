"""Flags that several commands share, declared once. Typer itself sees only flat signatures."""

import inspect
from collections.abc import Callable
from typing import Any


class FlagGroup:
    """A dataclass whose fields are annotated as Typer's parameters are."""

    @classmethod
    def parameters(cls) -> list[inspect.Parameter]:
        """What the constructor takes, by keyword."""
        return list(inspect.signature(cls, eval_str=True).parameters.values())

    def given(self) -> dict[str, Any]:
        """The flags that have a value."""
        return {name: value for name, value in vars(self).items() if value is not None}


def flattened(function: Callable[..., Any]) -> Callable[..., Any]:
    """`function`, with each `FlagGroup` parameter replaced by the group's own."""
    parameters, groups = [], {}
    for parameter in inspect.signature(function, eval_str=True).parameters.values():
        group = parameter.annotation
        if isinstance(group, type) and issubclass(group, FlagGroup):
            members = group.parameters()
            groups[parameter.name] = group, [member.name for member in members]
            parameters += members
        else:
            parameters.append(parameter)

    def run(**values: Any) -> Any:
        made = {
            name: group(**{member: values.pop(member) for member in members})
            for name, (group, members) in groups.items()
        }
        return function(**values, **made)

    flat = [parameter.replace(kind=parameter.KEYWORD_ONLY) for parameter in parameters]
    run.__signature__ = inspect.Signature(flat)  # type: ignore[attr-defined]
    run.__annotations__ = {parameter.name: parameter.annotation for parameter in flat}
    return run
