"""Finding weights and coordinates among the attributes of GraphML and networkx."""

from collections.abc import Sequence

from byway.errors import BywayError, suggestion
from byway.files.names import ROW_NUMBER, WEIGHT, X, Y, named_columns
from byway.files.options import GraphOptions


def weight_attribute(numeric: dict[str, bool], options: GraphOptions, where: str, fix: str) -> str | None:
    """The attribute that holds the weights. `numeric` tells of each attribute whether it holds numbers."""
    names = list(numeric)
    if options.unweighted:
        return None
    if options.weight is not None:
        places = named_columns(names, str(options.weight))
        if not places:
            known = suggestion(str(options.weight), names)
            raise BywayError(f"{where} has no edge attribute {options.weight!r}. {known}")
        return names[places[0]]
    usual = [names[place] for place in WEIGHT.candidates(names)]
    if len(usual) == 1:
        return usual[0]
    if unclear := usual or [name for name in names if numeric[name] and not ROW_NUMBER.candidates([name])]:
        listed = " or ".join(map(repr, unclear))
        raise BywayError(f"{where}: It is unclear whether the weights are in {listed}. {fix}")
    return None


def place_attributes(names: Sequence[str]) -> tuple[str, str] | None:
    """The attributes that hold x and y, if there are both."""
    x, y = X.candidates(names), Y.candidates(names)
    return (names[x[0]], names[y[0]]) if x and y else None
