"""Every recipe gives its answer. Those for backbones are run in test_backbones.py."""

import pytest

from byway.resources import recipes_dir
from tests.support.database import DIAMOND, create, run, sync_roads

RECIPES = sorted(path.stem for path in recipes_dir().glob("*.cypher") if not path.stem.startswith("backbone"))
PARAMETERS = {"source": "A", "target": "E", "from": "B", "to": "A"}
PARAMETERS |= {"depots": ["A", "D"], "customers": ["C", "E", "X"], "down": ["B"]}

# What happens after the sync, and the rows that the recipe then gives.
CASES = {
    "distance-around-closures": ("MATCH ({id: 'A'})-[r]->({id: 'B'}) SET r.closed = true", [(7,)]),
    "reroute": ("RETURN 1", [(["A", "C", "D", "E"], 7)]),
    "nearest-depot": ("RETURN 1", [("C", "A", 2), ("E", "D", 3), ("X", None, None)]),
    "weakest-links": ("RETURN 1", [("D", "E", None), ("A", "B", 2), ("B", "D", 2)]),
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
