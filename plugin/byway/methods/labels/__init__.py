"""Distance labels: a question is answered from the labels of its two nodes and its failed edges alone.

docs/methods/labels.md has the schemes, their proofs and the format.
"""

from byway.methods.labels.building import build
from byway.methods.labels.lookup import LabelsLookup
from byway.methods.labels.options import LabelsOptions
from byway.methods.method import Method

METHOD = Method(LabelsOptions, build, LabelsLookup, names_links=True)
