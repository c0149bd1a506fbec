"""The two things that Byway needs of the driver and that it has no public call for.

tests/bridge/connection/test_driver_internals.py fails when a release of the driver changes them.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any


@contextmanager
def letting_go_on_failure(transaction: Any) -> Iterator[None]:
    """Keeps the driver from rolling back a transaction that the server has ended with an error.

    The driver (6.4) has returned that connection to its pool by then. If another thread has taken it, the
    rollback ends that thread's transaction and reads its replies.
    """
    try:
        yield
    finally:
        if getattr(transaction, "_last_error", None):
            transaction._closed_flag = True


def drop_connection(session: Any) -> None:
    """Closes the session's socket without a word to the server, as an async session's `cancel` does."""
    if cancel := getattr(session, "_handle_cancellation", None):
        cancel()
