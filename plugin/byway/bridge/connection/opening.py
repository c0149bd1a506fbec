"""From what users connect with to a `Connection`."""

import os
from typing import Any

import neo4j
import neo4j.auth_management

from byway.bridge.connection.transactions import Connection
from byway.errors import BywayError

_RETRY_SECONDS = 15


def open_connection(target: Any, auth: Any, database: str | None) -> tuple[Connection, bool]:
    """A connection that has been tried, and whether its driver was made here and so is ours to close."""
    if isinstance(target, neo4j.Driver):
        if auth is not None:
            raise BywayError("A Driver carries its own credentials, so leave auth out.")
        connection = Connection(target, database)
        connection.read("RETURN 1")
        return connection, False
    if target is None:
        target = os.environ.get("NEO4J_URI", "bolt://localhost:7687")
        database = database or os.environ.get("NEO4J_DATABASE")
        if auth is None and "NEO4J_PASSWORD" in os.environ:
            auth = (os.environ.get("NEO4J_USERNAME", "neo4j"), os.environ["NEO4J_PASSWORD"])
    elif is_py2neo(target, "Graph"):
        auth, database = auth or target.service.profile.auth, database or target.name
        target = _py2neo_uri(target.service.profile)
    elif not isinstance(target, str):
        raise BywayError(
            f"connect needs a URI, a neo4j.Driver or a py2neo.Graph, not a {type(target).__name__}."
        )
    connection = Connection(_driver(target, auth), database, target)
    try:
        with connection.translating():
            connection.driver.verify_connectivity()
        connection.read("RETURN 1")
    except BaseException:
        connection.driver.close()
        raise
    return connection, True


def is_py2neo(value: Any, kind: str) -> bool:
    """Tells py2neo's classes apart without importing it."""
    return any(base.__name__ == kind and base.__module__.startswith("py2neo") for base in type(value).__mro__)


def _driver(uri: str, auth: Any) -> neo4j.Driver:
    """No message here repeats `auth`, or a URI that may hold a password."""
    if "@" in uri:
        raise BywayError(
            "Keep credentials out of the URI. Pass auth=(user, password), or set NEO4J_PASSWORD."
        )
    if isinstance(auth, list | tuple) and len(auth) == 2 and all(isinstance(part, str) for part in auth):
        auth = neo4j.basic_auth(*auth)
    if auth is not None and not isinstance(auth, neo4j.Auth | neo4j.auth_management.AuthManager):
        raise BywayError("auth must be (user, password) as two strings, or a neo4j.Auth.")
    try:
        return neo4j.GraphDatabase.driver(uri, auth=auth, max_transaction_retry_time=_RETRY_SECONDS)
    except (neo4j.exceptions.ConfigurationError, ValueError):
        raise BywayError(
            "The URI is not a Neo4j address. It should look like bolt://localhost:7687."
        ) from None


def _py2neo_uri(profile: Any) -> str:
    """py2neo's own connection is not used: its protocol version has no element ids."""
    if profile.protocol != "bolt":
        raise BywayError("This py2neo Graph speaks HTTP. Open it with a bolt:// address.")
    scheme = "neo4j" if getattr(profile, "routing", False) else "bolt"
    security = ("+s" if profile.verify else "+ssc") if profile.secure else ""
    host = f"[{profile.host}]" if ":" in profile.host else profile.host
    return f"{scheme}{security}://{host}:{profile.port_number}"
