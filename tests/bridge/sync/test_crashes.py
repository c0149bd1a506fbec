"""With the client or the server killed before any write of a sync, the old index answers or the new one."""

import multiprocessing
import os
import signal
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
from neo4j import GraphDatabase

import byway
from tests.support.database import DIAMOND, contents_of, create, cypher_distance, sync_roads
from tests.support.steps import before_each_write, leftovers

# The old index counts hops and the new one kilometres, and both match the graph. Both have arrays,
# node properties and relationship properties to write, to stage and to clear.
OLD = {"method": "labels", "faults": 1, "directed": False, "weight": None}
NEW = {**OLD, "weight": "km"}


def prepare(driver):
    create(driver, [(u, v, 100 * km) for u, v, km in DIAMOND])


def count_writes(driver, db):
    """Also returns what each index answers."""
    sync_roads(db, "rehearsal", **OLD)
    old, writes, counting = cypher_distance(driver, name="rehearsal"), [], byway.connect(driver)
    before_each_write(counting, writes.append)
    sync_roads(counting, "rehearsal", **NEW)
    new = cypher_distance(driver, name="rehearsal")
    db.drop("rehearsal")
    assert old < new
    return len(writes), old, new


def recovered(driver, db, name, new):
    """What the index answered after the kill. The next sync must then clear what was left."""
    answer = cypher_distance(driver, name=name)
    sync_roads(db, name, **NEW)
    assert cypher_distance(driver, name=name) == new
    assert leftovers(driver, name) == []
    return answer


def killed_at(step, server, work):
    def doomed():
        db = byway.connect(server.uri, server.auth)
        before_each_write(db, lambda number: number == step and os.kill(os.getpid(), signal.SIGKILL))
        work(db)

    client = multiprocessing.get_context("fork").Process(target=doomed)
    client.start()
    client.join()
    assert client.exitcode in (0, -signal.SIGKILL)
    return client.exitcode != 0


@pytest.mark.filterwarnings("ignore:.*use of fork")
def test_a_client_killed_during_a_sync(neo4j_server, driver, db):
    prepare(driver)
    sync_roads(db, "bystander")
    writes, old, new = count_writes(driver, db)
    answers = []
    for step in range(writes):
        db.drop(sync_roads(db, **OLD).name)
        sync_roads(db, **OLD)
        assert killed_at(step, neo4j_server, lambda doomed: sync_roads(doomed, **NEW))
        answers.append(recovered(driver, db, "roads", new))
    assert answers == sorted(answers)
    assert set(answers) == {old, new}


@pytest.mark.filterwarnings("ignore:.*use of fork")
def test_a_client_killed_during_a_drop(neo4j_server, driver, db):
    prepare(driver)
    sync_roads(db, "bystander")
    before, step = contents_of(driver), 0
    while sync_roads(db, **OLD) and killed_at(step, neo4j_server, lambda doomed: doomed.drop("roads")):
        if leftovers(driver, "roads") or len(db.list()) == 2:
            db.drop("roads")
        assert contents_of(driver) == before
        step += 1
    assert step > 5


@pytest.mark.long
def test_a_server_killed_during_a_sync(own_server):
    """One sync for each step stands at that step when the server dies."""
    server = own_server()
    with GraphDatabase.driver(server.uri, max_transaction_retry_time=0) as driver:
        db = byway.connect(driver)
        prepare(driver)
        sync_roads(db, "bystander")
        writes, old, new = count_writes(driver, db)
        names = [sync_roads(db, f"step {step}", **OLD).name for step in range(writes)]
        all_stand, dead = threading.Barrier(writes + 1, timeout=120), threading.Event()

        def doomed(step):
            def stand(number):
                if number == step:
                    all_stand.wait()
                    dead.wait()

            client = byway.connect(driver)
            before_each_write(client, stand)
            with pytest.raises(byway.BywayError, match="No Neo4j answers"):
                sync_roads(client, names[step], **NEW)

        with ThreadPoolExecutor(writes) as pool:
            syncs = pool.map(doomed, range(writes))
            try:
                all_stand.wait()
                server.kill()
            finally:
                dead.set()
            list(syncs)
    server.start()
    with byway.connect(server.uri) as db:
        answers = [recovered(db._connection.driver, db, name, new) for name in names]
    assert answers == sorted(answers)
    assert set(answers) == {old, new}
