"""An index as users hold it: a method's contents, with the keys of the nodes."""

from byway.index.answers import Answer, CriticalLink, Route
from byway.index.building import build
from byway.index.graph import Graph
from byway.index.local import Index, load
from byway.index.outage import Outage
from byway.index.stream import Stream

__all__ = ["Answer", "CriticalLink", "Graph", "Index", "Outage", "Route", "Stream", "build", "load"]
