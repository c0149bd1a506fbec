"""The build chooses what the user leaves open, and keeps what the user states."""

import pytest

import byway
from byway.methods.labels.building.hubs import levels_for
from byway.methods.labels.options import LabelsOptions
from tests.methods.labels.cases import expander, labelled, necklace, reweighted
from tests.support.networks import grid, real
from tests.support.vectors import VECTORS


def test_choices_are_in_the_summary_and_the_options_stay_as_stated():
    index = labelled(grid(5, 5))
    assert (index.summary["scheme"], index.summary["hub_levels"]) == ("detours", 2)
    assert {name for name, value in index.options.items() if value is not None} == {"faults", "max_bytes"}


@pytest.mark.parametrize(
    "stated", [{"depth": 2}, {"cover_slack": 5}, {"routing_slack": 3, "hub_levels": 4}, {"congestion": 6}]
)
def test_a_stated_option_holds(stated):
    index = labelled(necklace(4, 5), **stated)
    assert index.summary["scheme"] == "two-stage"
    assert {name: index.summary[name] for name in stated} == stated == {n: index.options[n] for n in stated}


def test_stored_options_come_back_equal():
    """A sync rebuilds where they do not."""
    released = byway.load(VECTORS / "labels-jumps.byway").options
    for stored in (released, labelled(grid(3, 3)).options, labelled(grid(3, 3), scheme="one-stage").options):
        assert LabelsOptions.parse(stored, "labels").model_dump(mode="json") == stored


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"scheme": "detours", "depth": 0}, "leave out depth"),
        ({"scheme": "one-stage", "hub_levels": 2}, "out hub"),
    ],
)
def test_an_option_that_the_scheme_lacks_is_refused(options, cause):
    with pytest.raises(byway.BywayError, match=cause):
        labelled(grid(3, 3), **options)


def test_hub_levels_grow_with_the_graph():
    assert [levels_for(count) for count in (0, 2500, 2501, 37_000, 38_000, 10**6)] == [2, 2, 3, 3, 4, 5]


def test_one_stage_saves_the_factor_of_the_hub_trees():
    network, stated = reweighted(grid(7, 7), (1, 2, 5)), {"depth": 0, "cover_slack": 2, "routing_slack": 1}
    one, two = (labelled(network, scheme=scheme, **stated).stretch for scheme in ("one-stage", "two-stage"))
    assert two == 4 * (one + 1) - 1 <= 131


def test_an_expander_gets_small_labels_and_a_low_stretch():
    index = labelled(expander(1024))
    assert index.stretch == 11
    assert index.nbytes < 500_000


@pytest.mark.slow
def test_a_backbone_gets_tight_clusters_where_its_detours_are_too_many():
    index = labelled(real("telecom-as7018"), faults=9)
    assert (index.summary["cover_slack"], index.stretch) == (2, 131)
