from datetime import timedelta

import pandas as pd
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


def test_series_that_pandas_would_pair_otherwise_are_noted():
    nodes, amounts = pd.Series(["a", "b"]), pd.Series([9, 2]).sort_values()
    star = {"from": ["s", "s"], "to": nodes, "capacity": amounts.sort_index()}
    needs = {"node": nodes, "requirement": amounts}
    with pytest.warns(ctmf.InputWarning, match='commodities: the Series "node" and "requirement"'):
        assert ctmf.shortfall(star, needs, source="s").flows == [2, 2]
    with pytest.warns(ctmf.InputWarning, match='network: the Series "to" and "capacity"'):
        ctmf.shortfall({**star, "capacity": amounts}, NEEDS, source="s")
    sweep = {"scenario": nodes, "change": ["arc", "arc"], "id": [1, 1], "value": amounts}
    with pytest.warns(ctmf.InputWarning, match='scenarios: the Series "scenario" and "value"'):
        ctmf.batch("shortfall", ARCS, NEEDS, source="s", scenarios=sweep)

    assert ctmf.shortfall(star, needs, source="s", quiet=True).flows == [2, 2]
    unrelated = {**needs, "requirement": amounts.set_axis([7, 8])}
    assert ctmf.shortfall(star, unrelated, source="s").flows == [2, 2]


def test_travel_times_are_held_against_the_given_step():
    roads = [{"from": "a", "to": "t", "capacity": 70, "time": 0.2}]
    with pytest.warns(ctmf.InputWarning, match="under half a step"):
        ctmf.evacuate(roads, NEEDS, terminal="t")
    assert ctmf.evacuate(roads, NEEDS, terminal="t", step=0.1).cleared == 2

    def notes(**more):
        return ctmf.check(roads, NEEDS, terminal="t", **more).notes

    assert "under half a step" in notes(study="evacuate")[0]
    assert notes(study="evacuate", step=0.1, per=60) == []
    for more in [{"step": 0.1}, {"per": 60, "study": "simulate"}]:
        with pytest.raises(ctmf.InputError, match="needs study"):
            notes(**more)


def test_a_page_states_the_unit_of_its_amounts():
    arcs, loads = [{"from": "s", "to": "a", "capacity": 5}], [{"node": "a", "load (MW)": 4}]
    assert "requirements are in MW." in ctmf.shortfall(arcs, loads, source="s").to_html()


@pytest.mark.parametrize("column", [list, pd.Series])
def test_a_dict_of_columns_in_a_list_is_a_table_and_no_row(column):
    profile = {"requirement": [{"a": column([2, 7, 9])}]}
    run = ctmf.simulate(ARCS, NEEDS, source="s", profile=profile, series=True)
    assert run.flows["a"].tolist() == [2, 5, 5]
