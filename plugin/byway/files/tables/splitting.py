"""From blocks of text to rows of cells."""

import csv
import io
import re
from collections.abc import Iterable
from itertools import chain
from typing import Any

from byway.files.options import WHITESPACE, FileOptions

_LIST_COMMENT = re.compile(r"^ *(?:%|//).*|(?:^| )#.*", re.MULTILINE)
_NETWORKX_DATA = re.compile(r" \{(?:'weight': (?:np\.\w+\(([^,\n]*)\)|([^,\n]*)))?\}$", re.MULTILINE)


def split(blocks: Iterable[str], delimiter: str, options: FileOptions, strict: bool) -> Any:
    """A `csv.reader`. A strict one refuses stray quotes, but allows spaces after a closing one."""
    if delimiter == WHITESPACE:
        blocks = (spaced(block, options) for block in blocks)
    elif strict:
        padding = re.compile(f'(?<=[^"{re.escape(delimiter)}\n]") +(?={re.escape(delimiter)}|$)', re.M)
        blocks = (padding.sub("", block) if '" ' in block else block for block in blocks)
    lines = chain.from_iterable(map(io.StringIO, blocks))
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=strict)


def spaced(block: str, options: FileOptions) -> str:
    """A block of a whitespace edge list, with its comments blanked."""
    block = block.replace("\t", " ")
    if options.comments is not False and ("#" in block or "%" in block or "//" in block):
        block = _LIST_COMMENT.sub("", block)
    return _NETWORKX_DATA.sub(r" \1\2", block) if "{" in block else block


def below(block: str, lines: int) -> str:
    return "".join(block.split("\n", lines)[lines:])


def trimmed(cells: list[str]) -> list[str]:
    end = len(cells)
    while end and not cells[end - 1].strip():
        end -= 1
    return cells[:end]
