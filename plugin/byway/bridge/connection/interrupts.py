"""Putting off Ctrl-C for the moment that a commit takes."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def interrupts_held() -> Iterator[None]:
    """The first signal that would raise `KeyboardInterrupt` does so after the block, and a second at once."""
    heard: list[int] = []

    def hear(number: int, _: object) -> None:
        if heard:
            raise KeyboardInterrupt
        heard.append(number)

    numbers = (signal.SIGINT, signal.SIGTERM) if threading.current_thread() is threading.main_thread() else ()
    held = [number for number in numbers if signal.getsignal(number) is signal.default_int_handler]
    try:
        for number in held:
            signal.signal(number, hear)
        yield
    finally:
        for number in held:
            signal.signal(number, signal.default_int_handler)
        if heard:
            raise KeyboardInterrupt
