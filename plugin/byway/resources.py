"""The files that ship beside the code: in the installed package, or else in the checkout."""

from pathlib import Path

from byway.errors import BywayError, Code

_PACKAGE = Path(__file__).resolve().parent
_CHECKOUT = _PACKAGE.parents[1]

BUNDLED = _PACKAGE / "_bundled"  # filled by hatch_build.py, in a wheel only
PROCEDURES = _CHECKOUT / "plugin" / "procedures"  # the Maven module, in a checkout only


def migrations_dir() -> Path:
    return _root() / "migrations"


def recipes_dir() -> Path:
    return _root() / "cypher"


def _root() -> Path:
    if BUNDLED.is_dir():
        return BUNDLED
    if PROCEDURES.is_dir():
        return _CHECKOUT
    raise BywayError(
        "This installation of Byway lacks its migrations and recipes. Install it again.",
        code=Code.MISSING_DEPENDENCY,
    )
