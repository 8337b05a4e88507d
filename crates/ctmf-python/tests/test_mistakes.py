from datetime import timedelta

import pytest
from distributed import Client

import ctmf

ARCS = [("s", "a", 5)]
NEEDS = [{"node": "a", "requirement": 7}]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"scale": 1.2}, "scale is a dict"),
        ({"where": {"commodities.node": []}}, "has no values"),
        ({"column": {"commodities.weight": None}}, "is not text"),
        ({"column": ["network.capacity=rating"]}, "column is a dict"),
        ({"profile": {"requirement": [1, None]}}, "line 2.* is blank"),
        ({"explain": True}, "is for one period"),
        ({"engine": None}, "engine is a name"),
        ({"step": timedelta(minutes=15)}, "divide it"),
        ({"client": "localhost"}, "is a distributed.Client"),
    ],
)
def test_a_bad_argument_is_named(options, words):
    with pytest.raises((ctmf.InputError, TypeError), match=words):
        ctmf.simulate(ARCS, NEEDS, source="s", periods=1, **options)


def test_text_for_undirected_is_said_to_count_as_true():
    with pytest.warns(ctmf.InputWarning, match="'False' is text, which counts as True"):
        solution = ctmf.shortfall([("a", "s", 5)], NEEDS, source="s", undirected="False")
    assert solution.objective == 2


def test_a_closed_client_is_named():
    with Client(processes=False, n_workers=1, dashboard_address=None) as client:
        pass
    with pytest.raises(ctmf.InputError, match="closed"):
        ctmf.batch("shortfall", ARCS, NEEDS, source="s", each_arc_out=True, client=client)


def test_a_missing_problem_is_not_blamed_on_the_network():
    with pytest.raises(ctmf.InputError, match="first argument"):
        ctmf.batch(ARCS, NEEDS, source="s", each_arc_out=True)


def test_a_frame_that_gives_columns_is_not_read_as_rows():
    class Frame(list):
        columns = ("from", "to", "capacity")

    with pytest.raises(ctmf.InputError, match="convert this Frame"):
        ctmf.shortfall(Frame([[1, 2, 3], [2, 3, 4], [1, 4, 9]]), NEEDS, source=1)


def test_what_lifts_a_limit_or_is_ignored_gives_a_warning():
    with pytest.warns(ctmf.InputWarning, match="makes it unlimited"):
        ctmf.shortfall(ARCS, NEEDS, source="s", sources={"s": 1})
    with pytest.warns(ctmf.InputWarning, match="seed"):
        ctmf.batch("shortfall", ARCS, NEEDS, source="s", each_arc_out=True, seed=5)


def test_whole_scenarios_keep_their_changes_beside_rows():
    heat = {"scenario": "heat", "changes": [{"change": "requirement", "id": "a", "value": 20}]}
    cut = {"scenario": "cut", "change": "arc", "id": "#1", "value": 0}
    scenarios = [{"format": 1, **heat}, cut, {"scenario": "calm", "changes": []}]
    summary = ctmf.batch("shortfall", ARCS, NEEDS, source="s", scenarios=scenarios)
    assert summary.worst == [("heat", 15), ("cut", 7), ("calm", 2)]


def test_a_time_limit_may_be_a_timedelta():
    limit = timedelta(minutes=1)
    assert ctmf.worst("shortfall", ARCS, NEEDS, source="s", failures=1, time_limit=limit).proved
