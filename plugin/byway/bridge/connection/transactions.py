"""Transactions against one database, with the driver's errors put in the user's terms."""

import re
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from typing import Any, TypeVar

import neo4j
from neo4j import exceptions

from byway.bridge.connection.driver_internals import drop_connection, letting_go_on_failure
from byway.bridge.connection.interrupts import interrupts_held
from byway.errors import BywayError, Code, DamagedIndexError, StaleIndexError

T = TypeVar("T")

_PLUGIN_ERROR = re.compile(r"byway\.[\w.$]+Exception: (.*) \[(Byway\.\w+)\]", re.DOTALL)
_PLUGIN_ERRORS = {kind.code: kind for kind in (StaleIndexError, DamagedIndexError)}


class ConnectionLostError(BywayError):
    """No server answers."""

    code = Code.CONNECTION_LOST.value


def _touch(transaction: neo4j.ManagedTransaction) -> None:
    with letting_go_on_failure(transaction):
        transaction.run("MATCH (n) RETURN 1 LIMIT 1").consume()


class Connection:
    """Each call is a transaction of its own. The driver retries it, so every write is idempotent.

    It does not retry a commit whose reply was lost, though.

    Calls share the bookmarks of the driver's `execute_query`, and so see what the user wrote with that.
    """

    def __init__(
        self, driver: neo4j.Driver, database: str | None, place: str = "the driver's address"
    ) -> None:
        self.driver = driver
        self._database = database
        self._place = place

    def read(self, query: str, /, **parameters: Any) -> list[neo4j.Record]:
        return self.transact(lambda transaction: list(transaction.run(query, parameters)), writes=False)

    def read_once(self, query: str, /, **parameters: Any) -> list[neo4j.Record]:
        """`read` in one round trip instead of three, unless there is an error that a retry may cure."""
        with self.session(access=neo4j.READ_ACCESS) as session:
            try:
                return list(session.run(query, parameters))
            except (exceptions.Neo4jError, exceptions.DriverError) as error:
                if not error.is_retryable():
                    raise
        return self.read(query, **parameters)

    def write(self, query: str, /, **parameters: Any) -> list[neo4j.Record]:
        return self.transact(lambda transaction: list(transaction.run(query, parameters)))

    def transact(self, work: Callable[[neo4j.ManagedTransaction], T], writes: bool = True) -> T:
        with ExitStack() as committing, self.session() as session:

            def attempt(transaction: neo4j.ManagedTransaction) -> T:
                committing.close()
                with letting_go_on_failure(transaction):
                    result = work(transaction)
                committing.enter_context(interrupts_held())  # The driver can hang if a commit is cut short.
                return result

            return session.execute_write(attempt) if writes else session.execute_read(attempt)

    def has_plugin(self) -> bool:
        return bool(self.read("SHOW PROCEDURES YIELD name WHERE name = 'byway.distance' RETURN name"))

    def position(self) -> frozenset[str]:
        """The server's bookmarks, which stay the same only while nothing is committed.

        They may name a commit that is not visible yet, or not on every member, so later calls wait for it.
        """
        with self.session(chained=False) as session:
            session.execute_write(_touch)
            bookmarks = session.last_bookmarks().raw_values
        self.driver.execute_query_bookmark_manager.update_bookmarks((), bookmarks)
        return bookmarks

    @contextmanager
    def session(self, chained: bool = True, access: str = neo4j.WRITE_ACCESS) -> Iterator[neo4j.Session]:
        with (
            self.translating(),
            self.driver.session(
                database=self._database,
                bookmark_manager=self.driver.execute_query_bookmark_manager if chained else None,
                default_access_mode=access,
                fetch_size=-1,
                notifications_min_severity="OFF",
            ) as session,
        ):
            try:
                yield session
            except KeyboardInterrupt:
                # It may have cut a message in half, and a rollback would then wait for ever.
                drop_connection(session)
                raise

    @contextmanager
    def translating(self) -> Iterator[None]:
        try:
            yield
        except exceptions.Neo4jError as error:
            raise self._refusal(error) from None
        except exceptions.IncompleteCommit:
            raise ConnectionLostError(
                f"The connection to {self._place} broke during a commit, which may or may not have taken "
                "effect. It is safe to run a sync, drop or lookup again."
            ) from None
        except (exceptions.ServiceUnavailable, exceptions.SessionExpired, OSError) as error:
            raise ConnectionLostError(
                f"No Neo4j answers at {self._place}. Start it (`byway server` runs a local one), or correct "
                f"NEO4J_URI. The driver said: {str(error).partition(chr(10))[0]}"
            ) from None
        except exceptions.DriverError as error:
            raise BywayError(f"The Neo4j driver refused: {error}", code=Code.DATABASE_ERROR) from None
        except UnicodeEncodeError as error:
            raise BywayError(f"The text {error.object[:80]!r} is not valid Unicode.") from None

    def _refusal(self, error: exceptions.Neo4jError) -> BywayError:
        message, code = error.message or "", error.code or ""
        if from_plugin := _PLUGIN_ERROR.search(message):
            text = from_plugin[1].replace("pass allowStale: true.", "pass allow_stale=True.")
            return _PLUGIN_ERRORS.get(from_plugin[2], BywayError)(text, code=from_plugin[2])
        if isinstance(error, exceptions.AuthError) or code.endswith("AuthenticationRateLimit"):
            return BywayError(
                f"Neo4j at {self._place} refused the user name or password. Pass auth=(user, password), "
                "or set NEO4J_USERNAME and NEO4J_PASSWORD.",
                code=Code.DATABASE_ERROR,
            )
        if code.endswith("DatabaseNotFound"):
            return BywayError(
                f"The server has no database {self._database!r}. Correct NEO4J_DATABASE.",
                code=Code.DATABASE_ERROR,
            )
        if code.endswith("DatabaseUnavailable"):
            return ConnectionLostError(f"The database at {self._place} is starting or has stopped: {message}")
        if "Bookmark" in code:
            return BywayError(
                f"Neo4j has not reached a commit that this driver has seen: {message} ({code}). If the "
                "database was restored or replaced, connect with a new driver.",
                code=Code.DATABASE_ERROR,
            )
        if code.endswith("ProcedureNotFound"):
            return BywayError(
                "The server has no Byway plugin, or an older one. Run `byway plugin install DIR` with its "
                "plugins folder, and restart it.",
                code=Code.MISSING_DEPENDENCY,
            )
        return BywayError(f"Neo4j refused: {message} ({code})", code=Code.DATABASE_ERROR)
