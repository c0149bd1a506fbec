"""docs/cli.md: its `console` examples print what it shows, and it has every command and flag."""

import re
import shlex
from pathlib import Path

import pytest

from byway.cli.app import COMMANDS
from byway.cli.method_flags import MethodFlags

MANUAL = (Path(__file__).parents[2] / "docs" / "cli.md").read_text("utf-8")
FLAG = re.compile(r"(?<![\w-])--?[a-z][a-z-]*")


def test_examples(cli, driver):
    """They run in order, in one folder. `cat` makes the file that it shows, and ... skips any text."""
    sessions = "".join(re.findall(r"^```console\n(.*?)^```", MANUAL, re.MULTILINE | re.DOTALL))
    examples = re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", sessions, re.MULTILINE)
    assert len(examples) >= len(COMMANDS)
    for line, shown in examples:
        program, *words = shlex.split(line)
        if program == "cat":
            Path(*words).write_text(shown)
            continue
        done = cli(*words)
        printed = done.err if done.status else done.out
        assert re.fullmatch(re.escape(shown).replace(r"\.\.\.", ".*"), printed, re.DOTALL), (line, printed)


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
