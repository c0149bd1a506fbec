"""The `console` examples of the manual."""

import re
import shlex
from pathlib import Path


def check_console(cli, page):
    """Runs them in order, in one folder, and counts them.

    `cat` makes the file that it shows, and ... skips any text.
    """
    sessions = "".join(re.findall(r"^```console\n(.*?)^```", page, re.MULTILINE | re.DOTALL))
    examples = re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", sessions, re.MULTILINE)
    for line, shown in examples:
        program, *words = shlex.split(line)
        if program == "cat":
            Path(*words).write_text(shown)
            continue
        done = cli(*words)
        printed = done.err if done.status else done.out
        assert re.fullmatch(re.escape(shown).replace(r"\.\.\.", ".*"), printed, re.DOTALL), (line, printed)
    return len(examples)
