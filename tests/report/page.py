"""A report as its parts, without a browser."""

import base64
import gzip
import json
from html.parser import HTMLParser

import numpy as np


class Page(HTMLParser):
    """What a browser would make of a report: its tags, its text, its tables and its figure."""

    def __init__(self, path):
        super().__init__()
        self.tags, self.text, self.tables, self.figure = [], "", {}, None
        self._cell = False
        self.feed(path.read_text("utf-8"))

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))
        if tag == "table":
            self._rows = self.tables[dict(attributes)["id"]] = []
        elif tag == "tr":
            self._rows.append([])
        elif tag == "td":
            self._rows[-1].append("")
            self._cell = True

    def handle_endtag(self, tag):
        self._cell &= tag != "td"

    def handle_data(self, data):
        if self.cdata_elem == "script" and self.tags[-1][1].get("id") == "figure":
            self.figure = json.loads(data)
        elif self.cdata_elem not in ("script", "style"):
            self.text += data
            if self._cell:
                self._rows[-1][-1] += data

    def drawn(self, glyph, colour):
        """The columns of each glyph of this kind and colour."""
        for renderer in self.figure["doc"]["roots"][0]["attributes"]["renderers"]:
            shape = renderer["attributes"]["glyph"]
            if shape["name"] == glyph and colour in json.dumps(shape["attributes"]):
                entries = renderer["attributes"]["data_source"]["attributes"]["data"]["entries"]
                yield {name: column_of(column) for name, column in entries}


def column_of(column):
    if isinstance(column, list):
        return column
    raw = base64.b64decode(column["array"]["data"])
    return np.frombuffer(gzip.decompress(raw) if raw[:2] == b"\x1f\x8b" else raw, column["dtype"]).tolist()
