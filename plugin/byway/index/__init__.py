"""An index as users hold it: a method's contents, with the keys of the nodes."""

from byway.index.answers import Affected, Answer, CriticalLink, Reach, Route
from byway.index.building import build
from byway.index.graph import Graph
from byway.index.local import Index, load
from byway.index.outage import Outage
from byway.index.stream import Stream

__all__ = [
    "Affected",
    "Answer",
    "CriticalLink",
    "Graph",
    "Index",
    "Outage",
    "Reach",
    "Route",
    "Stream",
    "build",
    "load",
]
