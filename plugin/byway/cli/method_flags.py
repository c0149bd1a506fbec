"""Flags for the options of every method, made from their models."""

import inspect
from typing import Annotated, Any, Literal, get_args, get_origin

from typer import Option

from byway.cli.file_flags import FileFlags
from byway.cli.groups import FlagGroup


class MethodFlags(FlagGroup):
    """`--method`, and a flag for each option of any method. The method itself checks the values.

    An option that is named like a file flag is told apart by a prefix, as in `--method-max-bytes`.
    """

    _PREFIX = "method_"

    def __init__(self, **flags: Any) -> None:
        vars(self).update({name.removeprefix(self._PREFIX): value for name, value in flags.items()})

    @classmethod
    def parameters(cls) -> list[inspect.Parameter]:
        from byway.methods import method_named, method_names

        taken = {parameter.name for parameter in FileFlags.parameters()}
        takers: dict[tuple[str, type], list[str]] = {}
        for method in method_names():
            for name, field in method_named(method).options.model_fields.items():
                flag = cls._PREFIX * (name in taken) + name, bool if field.annotation is bool else str
                takers.setdefault(flag, []).append(_use(method, field))
        helps: dict[tuple[str, type], str]
        helps = {("method", str): f"One of {', '.join(method_names())}. The default is exact."}
        helps |= {flag: f"For {', '.join(uses)}." for flag, uses in takers.items()}
        return [
            inspect.Parameter(
                name,
                inspect.Parameter.KEYWORD_ONLY,
                default=None,
                annotation=Annotated[kind | None, Option(metavar="VALUE", help=text, show_default=False)],
            )
            for (name, kind), text in helps.items()
        ]


def _use(method: str, field: Any) -> str:
    """Such as `spanner (edge or node; default node)`."""
    choices = get_args(field.annotation) if get_origin(field.annotation) is Literal else ()
    default = "" if field.default is None else f"default {field.default}"
    notes = [" or ".join(map(str, choices)), "required" if field.is_required() else default]
    return f"{method} ({'; '.join(filter(None, notes))})" if any(notes) else method
