import pickle
import random

import networkx as nx
import pytest

import ctmf


@pytest.mark.parametrize("seed", range(20))
def test_the_cost_is_that_of_networkx(seed):
    rng = random.Random(seed)
    graph = nx.gnm_random_graph(12, 50, seed=seed, directed=True)
    for edge in graph.edges.values():
        edge.update(capacity=rng.randrange(1, 20), cost=rng.randrange(30))
    solution = ctmf.maximize(graph, [{"node": 0}], terminal=1, routes="cheapest")
    cheapest = nx.max_flow_min_cost(graph, 0, 1, weight="cost")
    assert solution.cost == nx.cost_of_flow(graph, cheapest, weight="cost")
    assert solution.cost == sum(solution.paths["cost"]) == pickle.loads(pickle.dumps(solution)).cost
    solution.verify()


def test_a_cost_column_names_the_option():
    arcs = {"from": ["a"], "to": ["b"], "capacity": [1], "cost": [2]}
    with pytest.warns(ctmf.InputWarning, match='routes="cheapest"'):
        assert ctmf.maximize(arcs, [{"node": "a"}], terminal="b").cost is None
