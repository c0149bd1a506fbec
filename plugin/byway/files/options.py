"""The options of the readers."""

import io
from collections.abc import Iterable, Mapping
from typing import Annotated, Any, Literal, Self

from pydantic import BaseModel, ConfigDict, Field, ValidationError, field_validator, model_validator

from byway.errors import BywayError, suggestion
from byway.graph.containers import listed
from byway.graph.keys import key_array
from byway.graph.weights import MAX_WEIGHT, as_weight

WHITESPACE = " "
_NAMED_DELIMITERS = {"comma": ",", "semicolon": ";", "tab": "\t", "\\t": "\t", "space": WHITESPACE}

Column = Annotated[str, Field(min_length=1)] | Annotated[int, Field(ge=1)]
"""A column's name, or its number from 1."""

Off = Literal[False]
"""Stops a reader from finding a column by its name."""


class CheckedOptions(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, strict=True, defer_build=True)

    @classmethod
    def parse(cls, options: Mapping[str, Any]) -> Self:
        """Checks a caller's options. None stands for an option that was left out."""
        for name in options.keys() - cls.model_fields.keys():
            raise BywayError(f"There is no option {name!r}. {suggestion(name, cls.model_fields)}")
        try:
            return cls(**{name: value for name, value in options.items() if value is not None})
        except ValidationError as error:
            fault = error.errors()[0]
            reason = fault["msg"].removeprefix("Value error, ")
            where = f"{fault['loc'][0]}={fault['input']!r} is refused: " if fault["loc"] else ""
            raise BywayError(f"{where}{reason}.") from None


class GraphOptions(CheckedOptions):
    """What every source of a graph accepts."""

    weight: Column | None = None
    unweighted: bool = False
    default_weight: float | None = None
    directed: bool | None = None
    link_id: Column | Off | None = None
    one_way: Column | Off | None = None
    directions: dict[str, Literal["forward", "reverse", "both", "closed"]] = Field(default_factory=dict)
    reverse_weight: Column | Off | None = None
    exclude: dict[Column, list[Any]] | None = None
    keep: list[Column] | None = None
    pair_mirrors: bool | None = None
    terminals: str | list[Any] | None = None
    key: Column | None = None

    @field_validator("default_weight", mode="before")
    @classmethod
    def _a_span_in_seconds(cls, weight: Any) -> Any:
        return weight if (number := as_weight(weight)) is None else number

    @field_validator("link_id", "one_way", "reverse_weight", mode="before")
    @classmethod
    def _a_column_or_off(cls, column: Any) -> Any:
        if column is True or (type(column) is int and column < 1):
            raise ValueError("give a column's name, its number from 1, or False for none")
        return column

    @field_validator("directions", mode="before")
    @classmethod
    def _by_text(cls, directions: Any) -> Any:
        return (
            {str(value): way for value, way in directions.items()}
            if isinstance(directions, Mapping)
            else directions
        )

    @field_validator("exclude", mode="before")
    @classmethod
    def _lists_of_values(cls, exclude: Any) -> Any:
        if exclude is False:
            return {}
        if not isinstance(exclude, Mapping):
            raise ValueError("map each column to its values, as in {'status': ['planned', 'retired']}")
        return {column: _one_or_many(values, "values to exclude") for column, values in exclude.items()}

    @field_validator("keep", mode="before")
    @classmethod
    def _a_list_of_columns(cls, keep: Any) -> Any:
        return [] if keep is False else _one_or_many(keep, "columns to keep")

    @field_validator("terminals", mode="before")
    @classmethod
    def _a_column_or_keys(cls, terminals: Any) -> Any:
        if isinstance(terminals, str):
            return terminals
        return [] if terminals is False else key_array(terminals).tolist()

    @field_validator("default_weight")
    @classmethod
    def _a_weight(cls, weight: float) -> float:
        if not 0 <= weight <= MAX_WEIGHT:
            raise ValueError(f"give a number from 0 to {MAX_WEIGHT:g}")
        return weight

    @model_validator(mode="after")
    def _one_way_to_weigh(self) -> Self:
        if self.unweighted and self.weight is not None:
            raise ValueError("weight and unweighted contradict each other")
        if self.unweighted and self.reverse_weight:
            raise ValueError("reverse_weight and unweighted contradict each other")
        if self.directed is False and (self.one_way or self.reverse_weight):
            raise ValueError(
                "one_way and reverse_weight make a graph directed, which directed=False contradicts"
            )
        return self


class FileOptions(GraphOptions):
    """What a file or a table accepts."""

    source: Column | None = None
    target: Column | None = None
    nodes: Any = None
    format: Literal["csv", "tsv", "edgelist", "xlsx", "dimacs", "graphml", "gml", "tntp", "mtx"] | None = None
    sheet: Column | None = None
    nulls: list[str] | None = None
    header: bool | None = None
    delimiter: str | None = None
    decimal: Literal[".", ","] | None = None
    comments: bool | None = None
    encoding: str | None = None
    max_bytes: int | None = Field(None, ge=1)

    @field_validator("nulls", mode="before")
    @classmethod
    def _a_list_of_words(cls, nulls: Any) -> Any:
        return _one_or_many(nulls, "words for nothing")

    @field_validator("delimiter")
    @classmethod
    def _one_character(cls, delimiter: str) -> str:
        delimiter = _NAMED_DELIMITERS.get(delimiter, delimiter)
        if len(delimiter) != 1 or delimiter in '"\r\n\0':
            raise ValueError("give one character, or one of comma, semicolon, tab and space")
        return delimiter

    @field_validator("encoding")
    @classmethod
    def _text_encoding(cls, encoding: str) -> str:
        try:
            io.TextIOWrapper(io.BytesIO(), encoding)
        except LookupError:
            raise ValueError("give a text encoding such as utf-8, utf-16 or cp1252") from None
        return encoding


def _one_or_many(values: Any, what: str) -> list[Any]:
    return (
        list(listed(values, what))
        if isinstance(values, Iterable) and not isinstance(values, str)
        else [values]
    )


def spelled(option: str, value: str | bool) -> str:
    """An option as a message offers it: for Python, and then for the command line."""
    flag = option.replace("_", "-")
    if isinstance(value, bool):
        return f"{option}={value} (--{'' if value else 'no-'}{flag})"
    if value.isupper():
        return f"{option}={value} (--{flag} {value})"
    return f"{option}={value!r} (--{flag} {value if value.isidentifier() else repr(value)})"
