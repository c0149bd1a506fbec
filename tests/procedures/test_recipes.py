"""Every recipe gives its answer. Those for backbones are run in test_backbones.py."""

import pytest
from neo4j.spatial import CartesianPoint

from byway.resources import recipes_dir
from tests.support.database import DIAMOND, create, run, sync_roads

RECIPES = sorted(path.stem for path in recipes_dir().glob("*.cypher") if not path.stem.startswith("backbone"))
PARAMETERS = {"source": "A", "target": "E", "from": "B", "to": "A"}
PARAMETERS |= {"depots": ["A", "D"], "customers": ["C", "E", "X"], "down": ["B"], "km": 2}
PARAMETERS |= {"southWest": CartesianPoint((0, 0)), "northEast": CartesianPoint((2, 2))}

# What happens after the sync, and the rows that the recipe then gives.
CASES = {
    "distance-around-closures": ("MATCH ({id: 'A'})-[r]->({id: 'B'}) SET r.closed = true", [(7,)]),
    "reroute": ("RETURN 1", [(["A", "C", "D", "E"], 7)]),
    "nearest-depot": ("RETURN 1", [("C", "A", 2), ("E", "D", 3), ("X", None, None)]),
    "weakest-links": ("RETURN 1", [("D", "E", None), ("A", "B", 2), ("B", "D", 2)]),
    "flood": (
        "MATCH (n:Junction) SET n.location = point({x: 1, y: CASE n.id WHEN 'B' THEN 1 ELSE 3 END})",
        [("B", 1, None), ("X", 2, None)],
    ),
    "depot-reach": ("RETURN 1", [("A", "A", 0), ("D", "D", 0), ("C", "A", 2)]),
    "planned-link": ("RETURN 1", [("E", 3, 2)]),
    "stale-indexes": (
        "MATCH ({id: 'X'})-[r]-() DELETE r",
        [("roads", "it has 6 relationships, and the graph has 5")],
    ),
}


@pytest.mark.parametrize("recipe", RECIPES)
def test_recipe(driver, db, recipe):
    create(driver, [*DIAMOND, ("D", "E", 3), ("B", "X", 1)])
    sync_roads(db, directed=False)
    change, rows = CASES[recipe]
    run(driver, change)
    query = (recipes_dir() / f"{recipe}.cypher").read_text()
    assert list(map(tuple, run(driver, query, **PARAMETERS))) == rows
