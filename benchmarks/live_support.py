"""What the parts of the live index's benchmark share."""

import time

CREATE = """CALL byway.create('roads',
                              {nodeLabel: 'Junction', relationshipType: 'ROAD', key: 'id', weight: 'km'})"""
DISTANCE = "CALL byway.distance($name, $source, $target, $config) YIELD distance RETURN distance"


class Asker:
    """One session on a stored network."""

    def __init__(self, stored):
        self.stored = stored
        self._session = stored.driver.session(database="neo4j")

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self._session.close()

    def run(self, statement, /, **parameters):
        return list(self._session.run(statement, parameters))

    def distance(self, question, name="roads"):
        source, target = (self.stored.nodes[end] for end in (question.source, question.target))
        config = self.stored.config(question.failed)
        return self.run(DISTANCE, name=name, source=source, target=target, config=config)[0][0]


def status(asker):
    return asker.run("CALL byway.status()")[0]


def await_rest(asker):
    while status(asker)["pendingChanges"]:
        time.sleep(0.1)
