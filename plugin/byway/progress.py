"""Progress bars for long work against a database."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from rich import progress as bars
from rich.console import Console


class Progress:
    """Draws on standard error. `shown=None` draws only where that is a terminal."""

    def __init__(self, shown: bool | None = None) -> None:
        self._console = Console(stderr=True)
        self._shown = self._console.is_terminal if shown is None else shown

    @contextmanager
    def phase(self, title: str, total: int | None = None) -> Iterator[Callable[[int], None]]:
        """Shows one bar, and yields the function that advances it."""
        if not self._shown:
            yield lambda done: None
            return
        columns = (
            bars.TextColumn("{task.description:<28}", markup=False),
            bars.BarColumn(),
            bars.TaskProgressColumn(),
            bars.TimeElapsedColumn(),
        )
        with bars.Progress(*columns, console=self._console) as display:
            task = display.add_task(title, total=total)
            yield lambda done: display.advance(task, done)
            display.update(task, total=1, completed=1)


SILENT = Progress(shown=False)
