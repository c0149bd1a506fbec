"""The `byway` command."""

from byway.cli.app import main

__all__ = ["main"]
