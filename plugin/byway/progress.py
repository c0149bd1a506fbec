"""Progress bars for long work."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from rich import progress as bars
from rich.console import Console

# The display of the phase that is open: None if that phase is not shown, and False outside any.
_DISPLAY: ContextVar[bars.Progress | bool | None] = ContextVar("display", default=False)


class Progress:
    """Draws on standard error. `shown=None` draws only where that is a terminal."""

    def __init__(self, shown: bool | None = None, transient: bool = False) -> None:
        self._console, self._transient = Console(stderr=True), transient
        self._shown = self._console.is_terminal if shown is None else shown

    @contextmanager
    def phase(self, title: str, total: int | None = None) -> Iterator[Callable[[int], None]]:
        """Shows one bar, and yields the function that advances it."""
        if not self._shown:
            with _current(None):
                yield lambda done: None
            return
        columns = (
            bars.TextColumn("{task.description:<28}", markup=False),
            bars.BarColumn(),
            bars.TaskProgressColumn(),
            bars.TimeElapsedColumn(),
        )
        with (
            bars.Progress(*columns, console=self._console, transient=self._transient) as display,
            _current(display),
        ):
            task = display.add_task(title, total=total)
            yield lambda done: display.advance(task, done)
            display.update(task, total=1, completed=1)


SILENT = Progress(shown=False)


@contextmanager
def step(title: str, total: int) -> Iterator[Callable[[int], None]]:
    """A passing bar for code that is handed no `Progress`, such as a method's build.

    It stands under the bar of the open phase, if that is shown. Outside any phase it draws on a terminal.
    """
    display = _DISPLAY.get()
    if isinstance(display, bars.Progress):
        task = display.add_task(title, total=total)
        try:
            yield lambda done: display.advance(task, done)
        finally:
            display.remove_task(task)
    else:
        with Progress(False if display is None else None, transient=True).phase(title, total) as advance:
            yield advance


@contextmanager
def _current(display: bars.Progress | None) -> Iterator[None]:
    outer = _DISPLAY.get()
    _DISPLAY.set(display)
    try:
        yield
    finally:
        _DISPLAY.set(outer)  # A generator may end in another context, where a token would be refused.
