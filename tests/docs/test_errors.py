"""Python, Java and the manual know the same error codes."""

import re
from pathlib import Path

from byway.errors import Code

ROOT = Path(__file__).parents[2]


def test_the_lists_of_codes_agree():
    rows = re.findall(r"^\| `(Byway\.\w+)` \| (\w+) \|", (ROOT / "docs/errors.md").read_text("utf-8"), re.M)
    java = (ROOT / "plugin/procedures/src/main/java/byway/lookup/Code.java").read_text("utf-8")
    in_java = {name: f"Byway.{text}" for name, text in re.findall(r'^  ([A-Z_]+)\("(\w+)"\)', java, re.M)}
    assert [code for code, _ in rows] == [code.value for code in Code]
    assert in_java == {Code(code).name: code for code, where in rows if where == "Both"}
