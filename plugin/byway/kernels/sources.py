"""A digest of all the source that can be compiled into a module's kernels."""

import hashlib
import re
from functools import cache
from pathlib import Path

_ROOT = Path(__file__).parents[2]
_IMPORT = re.compile(r"^from (byway[\w.]*) import (\([^)]*\)|.*)", re.MULTILINE)


@cache
def source_digest(path: Path) -> str:
    """Changes with this file, and with any of Byway's that it imports at the top, directly or not."""
    found, waiting = {path}, [path]
    while waiting:
        new = _read(waiting.pop())[1] - found
        found |= new
        waiting += new
    return hashlib.sha256(b"".join(sorted(_read(file)[0] for file in found))).hexdigest()[:12]


@cache
def _read(path: Path) -> tuple[bytes, set[Path]]:
    """A file's own digest, and the files that it imports."""
    source = path.read_bytes()
    imported = set()
    for module, names in _IMPORT.findall(source.decode()):
        base = _ROOT.joinpath(*module.split("."))
        members = [base / name for name in re.findall(r"\w+", names)] if base.is_dir() else []
        for stem in (base, *members):
            imported |= {file for file in (stem.with_suffix(".py"), stem / "__init__.py") if file.is_file()}
    return hashlib.sha256(source).digest(), imported
