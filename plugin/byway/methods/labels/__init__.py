"""Distance labels: a question is answered from the labels of its two nodes and its failed edges alone.

The scheme is the fault-tolerant labelling over nested length-constrained expander hierarchies, in its
two-stage form (Theorem 6.1 of the paper). docs/methods/labels.md has the proof and the format.
"""

from byway.methods.labels.building import build
from byway.methods.labels.lookup import LabelsLookup
from byway.methods.labels.options import LabelsOptions
from byway.methods.method import Method

METHOD = Method(LabelsOptions, build, LabelsLookup, names_links=True)
