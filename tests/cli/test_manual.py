"""docs/cli.md: its `console` examples print what it shows, and it has every command and flag."""

import re
from pathlib import Path

import pytest

from byway.cli.app import COMMANDS
from byway.cli.method_flags import MethodFlags
from tests.support.console import check_console

MANUAL = (Path(__file__).parents[2] / "docs" / "cli.md").read_text("utf-8")
FLAG = re.compile(r"(?<![\w-])--?[a-z][a-z-]*")


def test_examples(cli, driver):
    assert check_console(cli, MANUAL) >= len(COMMANDS)


@pytest.mark.parametrize("command", COMMANDS)
def test_every_flag_is_documented(cli, command):
    """In the command's own section, or in a shared one that it links to."""
    sections = {
        title.strip("`").lower().replace(" ", "-"): text
        for title, text in re.findall(r"^##+ (.*)\n((?:(?!##+ ).*\n)*)", MANUAL, re.MULTILINE)
    }
    own = sections[f"byway {command}".replace(" ", "-")]
    text = own + "".join(sections[anchor] for anchor in re.findall(r"\]\(#([\w-]+)\)", own))
    entries = re.findall(r"^  (-\S.*?)(?:  |$)", cli(*command.split(), "--help").out, re.MULTILINE)
    flags = set(FLAG.findall(" ".join(entries)))
    assert {"--help", "--json"} <= flags
    of_methods = {"--" + option.name.replace("_", "-") for option in MethodFlags.parameters()[1:]}
    of_methods |= {flag.replace("--", "--no-") for flag in of_methods}
    assert flags - {"-h", "--help", "--json"} - of_methods - set(FLAG.findall(text)) == set()
