"""A sync says what it indexed, and what it doubts."""

import json
import logging
import warnings

import pytest

import byway
from byway.bridge.projection.definition import Projection
from byway.bridge.sync.review import review
from tests.support.database import DIAMOND, create, run, sync_roads

ROADS = {"node_label": "Junction", "relationship_type": "ROAD", "key": "id", "weight": "km"}


def doubts(db, **options):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        review(db._connection, Projection(**ROADS | options))
    return " | ".join(str(warning.message) for warning in caught)


def test_every_sync_says_what_it_indexed_and_defaulted(cli, driver, db, caplog):
    create(driver, [*DIAMOND, ("D", "E", None)])
    words = ["sync", "roads", "--relationship-type", "ROAD", "--weight", "km", "--default-weight", "2"]
    for done in (cli(*words), cli("sync", "roads")):
        assert done.err == ""
        for said in ("5 of any label (the default)", "5 of the type ROAD", "km, and 2 for the 1 without it"):
            assert said in done.out
        assert "both ways (the default)" in done.out
    assert json.loads(cli("sync", "roads", "--json").out)["projection"]["weight"] == "km"
    with caplog.at_level(logging.INFO, "byway"):
        db.sync("roads")
    assert "5 of the type ROAD" in caplog.text


def test_one_flag_of_the_projection_stands_alone_and_lists_what_it_drops(cli, driver, db):
    create(driver, DIAMOND)
    sync_roads(db, engine="search")
    done = cli("sync", "roads", "--key", "id")
    assert (
        "node_label=['Junction'], relationship_type=['ROAD'], weight='km', directed=True, engine='search'"
        in done.err
    )
    assert "distances count hops" in done.out
    assert db.index("roads").distance("D", "C").distance == 1


def test_a_first_sync_without_options_works_and_warns(driver, db):
    create(driver, DIAMOND)
    with pytest.warns(UserWarning, match="No index 'roads' was stored.*count hops") as caught:
        assert db.sync("roads").edge_count == 4
    assert caught[0].filename == __file__


def test_mistyped_names_get_their_count_and_the_near_spelling(driver, db):
    create(driver, DIAMOND)
    create(driver, [("A", "D", 9)], kind="FERRY")
    run(driver, "MATCH ()-[r:ROAD]->() SET r.closed = false, r.ref = 1")
    assert doubts(db, default_weight=1, link_id="ref", exclude={"status": "planned"}) == ""
    with pytest.warns(
        UserWarning, match="4 relationships have no property 'kms'.*Did you mean 'km'"
    ) as caught:
        sync_roads(db, weight="kms", default_weight=1)
    assert caught[0].filename.endswith("database.py")
    assert "0 relationships have the type 'FERY'. Did you mean 'FERRY'" in doubts(
        db, relationship_type=["ROAD", "FERY"]
    )
    assert "0 nodes have the label 'Port'." in doubts(db, node_label=["Junction", "Port"])
    assert "the property 'Closed'. Did you mean 'closed'" in doubts(db, exclude={"Closed": True})
    assert "0 relationships have the property 'direction'." in doubts(db, one_way="direction")
    assert "these terminals: 'Z'." in doubts(db, terminals=["A", "Z"])


def test_opposite_relationships_in_an_undirected_index(driver, db):
    create(driver, [*DIAMOND, *((v, u, km) for u, v, km in DIAMOND[:3])])
    with pytest.warns(UserWarning, match="failing one leaves its twin.*pair_mirrors.*directed"):
        sync_roads(db, directed=False)
    assert doubts(db, directed=True) == doubts(db, pair_mirrors=True) == ""
    run(driver, "MATCH ()-[r]->() SET r.ref = 1, r.oneway = true")
    assert (
        doubts(db, link_id="ref")
        == "All links lead both ways, whatever 'oneway' says. Pass one_way='oneway'."
    )


@pytest.mark.parametrize(
    "options",
    [
        {"terminals": "site"},
        {"pair_mirrors": True},
        {"streaming": True, "weight": None, "exclude": {"closed": True}},
    ],
)
def test_other_methods_refuse_link_options_by_name(db, options):
    with pytest.raises(byway.BywayError, match=f"does not cover {list(options)[-1]}") as caught:
        sync_roads(db, directed=False, method="expander", faults=1, **options)
    assert caught.value.code == "Byway.Unsupported"
