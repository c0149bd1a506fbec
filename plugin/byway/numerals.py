"""Weights and distances as text."""


def weight_text(weight: float) -> str:
    """The shortest text that reads back as just this weight."""
    return repr(float(weight)).removesuffix(".0")


def distance_text(distance: float, digits: int = 12) -> str:
    """Few enough digits to hide the noise of a sum, but never fewer than three after the point."""
    whole = len(f"{abs(distance):.0f}")
    return weight_text(distance) if whole + 3 > 15 else f"{distance:.{max(digits, whole + 3)}g}"
