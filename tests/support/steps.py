"""Stops a sync between any two of its write transactions."""

import itertools

from byway.bridge.store.names import prefix


def before_each_write(db, action):
    """Calls `action(number)` before each write transaction that `db` starts, counting from 0."""
    transact, numbers = db._connection.transact, itertools.count()

    def interrupted(work, writes=True):
        if writes:
            action(next(numbers))
        return transact(work, writes)

    db._connection.transact = interrupted


def leftovers(driver, name):
    """The nodes and properties under an index's name that its published generation does not use."""
    query = """
        OPTIONAL MATCH (i:BywayIndex {name: $name})
        RETURN COLLECT { MATCH (s:BywaySync|BywayLock {name: $name}) RETURN labels(s)[0] }
             + COLLECT { MATCH (c:BywayChunk {index: $name})
                         WHERE i IS NULL OR c.generation <> i.generation RETURN c.id }
             + [key IN COLLECT { MATCH (n) UNWIND keys(n) AS key RETURN key
                                 UNION MATCH ()-[r]->() UNWIND keys(r) AS key RETURN key }
                WHERE (key STARTS WITH $prefix OR key STARTS WITH '_byway:' + $name + ':')
                  AND (i IS NULL OR key <> i.ordinalProperty
                       AND none(part IN coalesce(i.parts, []) WHERE part ENDS WITH ' ' + key))]"""
    return driver.execute_query(query, name=name, prefix=prefix(name)).records[0][0]


def nodes_written(db, work):
    """The element ids of the user's nodes whose properties differ after any write transaction of `work`."""
    connection, written = db._connection, set()
    transact = connection.transact
    query = """MATCH (n) WHERE none(label IN labels(n) WHERE label STARTS WITH 'Byway')
               RETURN elementId(n), properties(n)"""

    def state():
        return {row[0]: row[1] for row in connection.driver.execute_query(query).records}

    def watched(job, writes=True):
        before = state() if writes else {}
        result = transact(job, writes)
        written.update(
            node for node, found in (state() if writes else {}).items() if before.get(node) != found
        )
        return result

    connection.transact = watched
    try:
        work()
    finally:
        connection.transact = transact
    return written
