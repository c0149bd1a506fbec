"""A statement written against a release keeps working: the record may gain, and never lose or change."""

from tests.support.database import run
from tests.support.surface import recorded


def test_cypher_offers_just_what_is_recorded(driver):
    public = (
        "YIELD name, signature WHERE name STARTS WITH 'byway.' AND NOT name STARTS WITH 'byway.internal.'"
    )
    shown = [run(driver, f"SHOW {kind} {public} RETURN signature") for kind in ("PROCEDURES", "FUNCTIONS")]
    assert sorted(row[0] for rows in shown for row in rows) == recorded("cypher-surface.txt")
