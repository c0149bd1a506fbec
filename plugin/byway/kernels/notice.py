"""Tells a user at a terminal why the first answer is slow."""

import sys
import threading
import time
from typing import Any

from numba.core import event

_PATIENCE = 3.0  # seconds
_NOTICE = "Byway is compiling its kernels for this machine. Later runs will find them ready."


class CompileNotice(event.Listener):  # type: ignore[misc]
    """Speaks once, when compiling has taken that long in all. Numba compiles on one thread at a time."""

    def __init__(self) -> None:
        self._left = _PATIENCE
        self._outermost: Any = None
        self._start = 0.0
        self._timer: threading.Timer | None = None
        self._spoken = False

    def on_start(self, compiling: Any) -> None:
        dispatcher = compiling.data["dispatcher"]
        if self._outermost is None and dispatcher.py_func.__module__.startswith("byway."):
            self._outermost, self._start = dispatcher, time.monotonic()
            if not self._spoken and sys.stderr and sys.stderr.isatty():
                self._timer = threading.Timer(self._left, self._speak)
                self._timer.start()

    def on_end(self, compiling: Any) -> None:
        if compiling.data["dispatcher"] is self._outermost:
            self._outermost = None
            self._left -= time.monotonic() - self._start
            if self._timer:
                self._timer.cancel()

    def _speak(self) -> None:
        self._spoken = True
        print(_NOTICE, file=sys.stderr, flush=True)
