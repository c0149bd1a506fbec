"""The private parts of the driver that Byway leans on still do what it expects."""

import pytest
from neo4j import GraphDatabase
from neo4j.exceptions import ClientError

from byway.bridge.connection.driver_internals import drop_connection, letting_go_on_failure


def test_a_transaction_remembers_its_error_and_can_be_marked_closed(driver):
    with driver.session() as session:
        transaction = session.begin_transaction()
        with letting_go_on_failure(transaction):
            transaction.run("RETURN 1").consume()
        assert transaction._last_error is None
        assert transaction._closed_flag is False
        with pytest.raises(ClientError) as caught, letting_go_on_failure(transaction):
            transaction.run("RETURN 1 / 0").consume()
        assert transaction._last_error is caught.value
        assert transaction._closed() is True


def test_a_session_can_drop_its_connection(neo4j_server):
    asking = (
        "SHOW TRANSACTIONS YIELD connectionId, currentQuery AS q WHERE q CONTAINS 'mine' RETURN connectionId"
    )
    with GraphDatabase.driver(neo4j_server.uri, auth=neo4j_server.auth, max_connection_pool_size=1) as driver:

        def connection_used(then):
            with driver.session() as session:
                used = session.begin_transaction().run(asking).value()
                then(session)
            return used

        first = connection_used(lambda session: None)
        assert connection_used(drop_connection) == first != connection_used(lambda session: None)
