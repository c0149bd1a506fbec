"""Numbers and links as a reader sees them."""

import math
from collections.abc import Sequence
from decimal import Decimal
from typing import Any


def number(value: float) -> str:
    """Six significant digits, or all those before the point. Thin spaces group them in any locale."""
    if math.isinf(value):
        return "no route"
    text = f"{value:,.0f}" if 1e5 <= value < 1e15 else f"{value:,.6g}"
    if 1e-9 <= value < 1e-4:
        text = f"{Decimal(text):f}"
    return text.replace(",", "\u202f")


def signed(change: float) -> str:
    if math.isinf(change):
        return "reached"
    return ("\u2212" if change < 0 else "+") + number(abs(change))


def link_name(edge: Sequence[Any]) -> str:
    return f"{edge[0]} \u2013 {edge[1]}"


def counted(count: int, noun: str) -> str:
    return f"{number(count)} {noun}{'' if count == 1 else 's'}"
