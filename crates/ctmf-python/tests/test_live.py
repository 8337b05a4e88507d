import pickle
import random

import networkx as nx
import numpy as np
import pytest

import ctmf

LOADS = [
    {"name": f"load {n}", "node": n, "weight": n % 3 + 1, "requirement": 4} for n in range(1, 8)
]


def grid():
    graph = nx.convert_node_labels_to_integers(nx.grid_2d_graph(2, 4))
    nx.set_edge_attributes(graph, 9, "capacity")
    return graph


def test_changes_equal_solves_from_scratch():
    graph, loads, rng = grid(), [dict(load) for load in LOADS], random.Random(1)
    live = ctmf.Live("shortfall", graph, loads, source=0)
    base = live.flows
    for _ in range(30):
        edge, load = rng.choice(list(graph.edges)), rng.choice(loads)
        graph.edges[edge]["capacity"] = rng.randrange(40) / 2
        load.update(weight=rng.randrange(5), requirement=rng.randrange(9))
        live.set_arc_capacity(edge, graph.edges[edge]["capacity"])
        live.set_weight(load["name"], load["weight"])
        live.set_requirement(load["name"], load["requirement"])
        cold = ctmf.shortfall(graph, loads, source=0)
        assert (live.objective, live.flows) == (cold.objective, cold.flows)
        live.solution().verify()
    live.reset()
    assert live.flows == base
    live.set_terminal_capacity(0, 3)
    assert sum(live.flows) == 3
    live.set_node_capacity(0, 1)
    assert sum(live.flows) == 1


def test_a_bad_change_says_what_is_wrong():
    live = ctmf.Live("shortfall", grid(), LOADS, source=0)
    with pytest.raises(ctmf.InputError, match="no commodity"):
        live.set_requirement("load 9", 1)
    with pytest.raises(ctmf.InputError, match="negative"):
        live.set_arc_capacity((0, 1), -1)


def test_results_can_be_pickled():
    solution = ctmf.shortfall(grid(), LOADS, source=0)
    copy = pickle.loads(pickle.dumps(solution))
    assert copy.arcs.equals(solution.arcs)
    assert (str(copy), copy.flows) == (str(solution), solution.flows)
    assert str(pickle.loads(pickle.dumps(solution.explanation))) == str(copy.explanation)
    summary = ctmf.batch("shortfall", grid(), LOADS, source=0, each_arc_out=True, outcomes=True)
    copy = pickle.loads(pickle.dumps(summary))
    assert (copy, str(copy), copy.outcomes) == (summary, str(summary), summary.outcomes)


def test_a_large_problem_is_solved_on_other_threads():
    pipes = [(node, node + 1, 5) for node in range(100_000)]
    town = [{"name": "town", "node": 100_000, "requirement": 7}]
    live = ctmf.Live("shortfall", pipes, town, source=0, threads=2)
    assert live.objective == 2
    live.set_arc_capacity("#500", 1)
    assert live.flows == [1]


FORK = [("s", "a", {"capacity": 5}), ("s", "b", {"capacity": 5})]
NEEDS = [{"node": "a", "requirement": 7}, {"node": "b", "requirement": 3}]


def test_later_edits_of_the_input_change_nothing():
    graph = nx.DiGraph(FORK)
    live = ctmf.Live("shortfall", graph, NEEDS, source="s")
    graph.remove_edge("s", "a")
    live.set_arc_capacity(("s", "b"), 0)
    assert live.flows == [5, 0]
    arcs = np.array([[0, 1, 5]])
    solution = ctmf.shortfall(arcs, [{"node": 1, "requirement": 2}], source=0)
    arcs[:] = 9
    assert solution.paths["nodes"][0] == [0, 1]


def test_a_reverse_capacity_is_never_set_the_wrong_way():
    live = ctmf.Live("shortfall", nx.Graph(FORK), NEEDS, source="a")
    with pytest.raises(ctmf.InputError, match="from 'a' to 's'"):
        live.set_reverse_capacity(("a", "s"), 1)
    live.set_reverse_capacity(("s", "a"), 1)
    assert live.flows == [7, 1]
    with pytest.raises(ctmf.InputError, match="needs a requirement"):
        live.set_requirement("a", None)


@pytest.mark.parametrize("kind", [nx.DiGraph, nx.MultiGraph])
def test_an_edge_is_the_same_edge_when_others_are_left_out(kind):
    graph = kind()
    for head, year in [("x", 2040), ("a", 2030), ("b", 2030)]:
        graph.add_edge("p", head, capacity=5, year=year)
    left_out, first, last = graph.edges
    loads = [{"node": node, "requirement": 5} for node in "ab"]
    given = {"source": "p", "where": {"network.year": np.array([2030])}}

    live = ctmf.Live("shortfall", graph, loads, **given)
    live.set_arc_capacity(first, 1)
    live.set_arc_capacity(last, 2)
    assert live.flows == [1, 2]
    with pytest.raises(ctmf.InputError, match=r"there is no arc .*'x'"):
        live.set_arc_capacity(left_out, 0)
    with pytest.raises(ctmf.InputError, match='arc #2: the value "NaN"'):
        live.set_arc_capacity(last, np.nan)

    summary = ctmf.batch("shortfall", graph, loads, scenarios=[("s", "arc", first, 1)], **given)
    assert [own.mean for own in summary.shortfalls] == [4, 0]
    run = ctmf.simulate(graph, loads, profile={"arc": {first: [3, 0]}}, series=True, **given)
    assert run.flows.to_dict("list") == {"a": [3, 0], "b": [5, 5]}


def test_names_that_look_alike_reach_their_own_edges_and_nodes():
    graph = nx.DiGraph(
        [("p", 1, {"capacity": 9, "id": "#2"}), ("p", "1", {"capacity": 9, "id": "#1"})]
    )
    loads = [{"node": node, "requirement": 5} for node in (1, "1")]
    live = ctmf.Live("shortfall", graph, loads, source="p")
    live.set_arc_capacity(("p", "1"), 1)
    assert live.flows == [5, 1]
    for kind, item in [("arc", ("p", "1")), ("node", "1"), ("requirement", "1")]:
        assert ctmf.shortfall(graph, loads, source="p", profile={kind: {item: [1]}}).flows == [5, 1]
