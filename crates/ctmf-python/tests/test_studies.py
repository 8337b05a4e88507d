import pickle

import networkx as nx
import numpy as np
import pytest

import ctmf


def test_an_evacuation_of_a_graph():
    graph = nx.Graph()
    graph.add_edge(1, 0, capacity=240, time=1.5)
    graph.add_node(2)
    people = [{"node": 0, "requirement": 10}, {"node": 2, "requirement": 3}]
    plan = ctmf.evacuate(graph, people, terminal=1, per=60, arcs=True, paths=True, explain=True)
    assert (plan.arrivals, plan.cleared, plan.out_by[50]) == ([0, 0, 4, 8, 10], 4, 3)
    assert plan.commodities["stranded"].tolist() == [0, 3]
    assert plan.paths["nodes"].tolist() == [[0, 1]] * 3
    assert plan.arcs[["from", "load"]].values.tolist() == [[0, 4], [0, 4], [0, 2]]
    assert plan.delays[0]["steps"] == 2
    assert (plan.earliest, plan.step, "weight" in plan.commodities) == (True, 1, True)
    assert pickle.loads(pickle.dumps(plan)).paths.equals(plan.paths)
    with pytest.raises(ctmf.InputError, match="no time"):
        ctmf.evacuate([("a", "b", 1)], [{"node": "a", "requirement": 1}], terminal="b")


def test_the_worst_failures_spare_what_is_protected():
    graph = nx.cycle_graph(4)
    nx.set_edge_attributes(graph, 5, "capacity")
    graph.edges[0, 1]["protected"] = True
    loads = [{"node": node, "requirement": 2, "weight": node} for node in (1, 2, 3)]
    worst = ctmf.worst("shortfall", graph, loads, source=0, failures=2, top=2)
    assert {(item["from"], item["to"]) for item in worst.failed} == {(0, 3), (1, 2)}
    assert (worst.proved, worst.bound, worst.losses) == (True, 10, [0, 2, 2])
    assert [own["objective"] for own in worst.top] == [10, 6]
    assert pickle.loads(pickle.dumps(worst)).solution.flows == [2, 0, 0]


def test_every_result_has_a_page_and_text_fits_two_screens():
    roads = {"from": ["a"] * 200, "to": ["<b>"] * 200, "capacity": [1] * 200, "time": [1] * 200}
    given = {"commodities": [{"node": "a", "requirement": 300}], "terminal": "<b>", "quiet": True}
    for result in [
        ctmf.shortfall(roads, **given),
        ctmf.batch("shortfall", roads, each_arc_out=True, **given),
        ctmf.simulate(roads, periods=2, **given),
        ctmf.evacuate(roads, **given),
        ctmf.worst("shortfall", roads, failures=1, **given),
    ]:
        page = pickle.loads(pickle.dumps(result)).to_html()
        assert page.startswith("<!doctype html>") and "terminal=&lt;b>" in page
        assert result._repr_html_().startswith("<iframe")
    assert len(str(ctmf.shortfall(roads, arcs=True, **given)).splitlines()) <= 100
    assert len(str(ctmf.shortfall(roads, arcs=True, all=True, **given)).splitlines()) > 200


def test_check_reads_as_a_study_does():
    roads = [{"from": "a", "to": "b", "capacity": 5, "time": 2}]
    fields = [ctmf.check(roads, study=study).columns["field"] for study in (None, "evacuate")]
    assert ["time" in set(own) for own in fields] == [False, True]


def test_delays_and_profiles_go_by_a_graphs_own_nodes():
    roads = nx.DiGraph([((0, 0), (1, 1), {"capacity": 2, "time": 1})])
    given = {"commodities": [{"node": (1, 1), "requirement": 8}], "source": (0, 0), "quiet": True}
    [delay] = ctmf.evacuate(roads, explain=True, **given).delays
    assert (delay["from"], delay["to"]) == ((0, 0), (1, 1))
    profile = {"requirement": {tuple(np.array([1, 1])): [1, 5]}}
    assert ctmf.simulate(roads, profile=profile, explain=False, **given).shortfall.mean == 3


def test_foresight_says_that_it_ignores_the_weights_of_stores():
    given = {"commodities": [{"node": "a", "requirement": 3}], "source": "g", "periods": 2}
    tank = [{"node": "a", "capacity": 4, "initial": 2, "weight": 5}]
    assert ctmf.simulate([("g", "a", 2)], stores=tank, **given).shortfall.mean > 0
    with pytest.warns(ctmf.InputWarning, match="weights or priorities are ignored"):
        seen = ctmf.simulate([("g", "a", 2)], stores=tank, foresight=True, **given)
    assert seen.shortfall.mean == 0


def test_a_page_states_its_own_call_and_changes():
    roads = [{"id": "R1", "from": "a", "to": "b", "capacity": 2, "time": 1, "outage": 0.5}]
    given = {"commodities": [{"node": "a", "requirement": 3}], "terminal": "b", "quiet": True}
    live = ctmf.Live("shortfall", roads, **given)
    live.set_arc_capacity("R1", 1.5)
    changed, worst = live.solution(), ctmf.worst("shortfall", roads, failures=1, **given)
    for result, parts in [
        (ctmf.evacuate(roads, step=2, **given), ["evacuate: ", "step=2"]),
        (ctmf.simulate(roads, periods=2, sample=3, seed=7, **given), ["simulate: ", "seed=7"]),
        (ctmf.batch("maximize", roads, sample=4, **given), ["batch maximize: ", "sample=4"]),
        (worst, ["worst shortfall: ", "failures=1"]),
        (worst.solution, ["change: arc R1 has failed"]),
        (pickle.loads(pickle.dumps(changed)), ["change: arc R1 is set to 1.5"]),
    ]:
        footer = result.to_html().split("<footer>")[1].split("</footer>")[0]
        assert all(part in footer for part in parts), footer
    live.reset()
    assert "<li>change: " not in live.solution().to_html()
    assert changed.sources is changed.terminals
