"""A program written against a release keeps working: the records may gain, and never lose or change."""

from tests.support.surface import python_surface, recorded


def test_python_offers_just_what_is_recorded():
    assert list(python_surface()) == recorded("python-surface.txt")
