import random
import subprocess
import sys
import threading
from decimal import Decimal
from fractions import Fraction

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import ctmf

ARCS = [(1, 3, 9), (2, 3, 9), (3, 0, 5)]
NEEDS = [{"node": 1, "weight": 7, "requirement": 4}, {"node": 2, "weight": 2, "requirement": 4}]


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])
def test_graphs_agree_with_networkx_min_cost_flow(kind):
    for seed in range(30):
        rng = random.Random(seed)
        nodes = ["t", 1, "1", (0, 1), frozenset({2}), 2.5, "", "A", "a"][: rng.randint(3, 7)]
        graph = kind()
        graph.add_nodes_from(nodes)
        for _ in range(12):
            data = {} if rng.random() < 0.1 else {"capacity": rng.randint(0, 9)}
            graph.add_edge(*rng.sample(nodes, 2), **data)
        needs = [
            {"node": node, "weight": rng.randint(1, 5), "requirement": rng.randint(0, 9)}
            for node in nodes[1:]
        ]

        reference = nx.MultiDiGraph(graph.to_directed())
        total = sum(need["requirement"] for need in needs)
        reference.add_node("s", demand=-total)
        reference.add_node("t", demand=total)
        reference.add_edge("s", "t")
        for need in needs:
            reference.add_edge(
                "s", need["node"], capacity=need["requirement"], weight=-need["weight"]
            )

        solution = ctmf.maximize(graph, needs, terminal="t")
        assert solution.objective == -nx.min_cost_flow_cost(reference)
        assert solution.commodities["node"].tolist() == nodes[1:]
        assert all(path[-1] == "t" and nx.is_path(graph, path) for path in solution.paths["nodes"])
        solution.verify()


def test_every_kind_of_table_gives_the_same_answer(tmp_path):
    array = np.array(ARCS)
    table = pd.DataFrame(ARCS, columns=["Source", "Target", "Capacity"])
    table.to_csv(tmp_path / "arcs.csv", index=False)
    networks = [
        ARCS,
        array,
        array.astype(np.float32),
        array.astype(">u8"),
        tuple(array.T),
        tuple(ARCS),
        table.set_index(["Source", "Target"]),
        table,
        table.convert_dtypes(),
        table.to_records(index=False),
        table.to_dict("list"),
        table.to_dict("records"),
    ]
    needs = pd.DataFrame(NEEDS)
    for network in networks:
        for commodities in [NEEDS, needs, needs.set_index("node"), needs.to_dict("list")]:
            solution = ctmf.shortfall(network, commodities, terminal=0)
            assert (solution.objective, solution.flows, solution.feasible) == (6, [4, 1], False)
            assert solution.arcs.to_numpy().tolist() == [[1, 3, 9, 4], [2, 3, 9, 1], [3, 0, 5, 5]]
    assert ctmf.shortfall(tmp_path / "arcs.csv", NEEDS, terminal=0).paths["nodes"][0] == list("130")


def test_numbers_are_exact():
    for tenth in [0.1, np.float32(0.1), Decimal("0.1"), Fraction(1, 10), "0.1"]:
        needs = [{"node": "a", "requirement": tenth}, {"node": "a", "requirement": 0.2}]
        solution = ctmf.feasible([("a", "t", 0.3)], needs, terminal="t")
        assert solution.feasible
        assert solution.commodities["flow"].sum() == Decimal("0.3")
    huge = ctmf.maximize([("a", "t", 10**30 + 1)], [{"node": "a", "weight": 10**20}], terminal="t")
    assert huge.objective == 10**50 + 10**20
    assert huge.arcs["flow"][0] == 10**30 + 1


def test_the_options_of_the_command():
    needs = [{"node": 1, "requirement": 2}, {"node": 2, "requirement": 8}]
    assert ctmf.shortfall(ARCS, needs, terminal=0, ties="proportional").flows == [1, 4]
    assert ctmf.shortfall(ARCS, needs, terminals={0: 3}, engine="dinic").flows == [2, 1]
    assert ctmf.shortfall(ARCS, needs, terminal=[0, 2], threads=2).flows == [2, 8]
    assert ctmf.shortfall(ARCS, needs, source=0, undirected=True, nodes={3: 4}).flows == [2, 2]
    graph = nx.DiGraph([(1, 0, {"mw": 1}), (2, 0)])
    with pytest.warns(ctmf.InputWarning, match='1 of 2 edges have no "mw"'):
        solution = ctmf.shortfall(graph, needs, terminal=0, column={"network.capacity": "mw"})
    assert solution.flows == [1, 8]


def test_explanation_and_display():
    solution = ctmf.shortfall(
        ARCS, [{**NEEDS[0], "name": "<b>"}, NEEDS[1]], terminal=0, explain=True
    )
    assert "these 2 ask for 8 through 1 arc that carries 5" in str(solution.explanation)
    assert solution.explanation.gains[0]["from"] == 3
    assert solution.explanation.infeasibility["commodities"] == [0, 1]
    assert solution.arcs["gain"].tolist() == [0, 0, 2]
    assert solution.terminals["flow"].tolist() == [5]
    assert "\\u003cb&gt;" in solution._repr_html_()
    assert solution.to_dot().startswith("digraph")


@pytest.mark.parametrize(
    ("network", "options", "error", "message"),
    [
        ([(1, 0, -1)], {}, ctmf.InputError, "line 1: capacity .* is negative"),
        (nx.DiGraph([(1, 0, {"capacity": float("nan")})]), {}, ctmf.InputError, "not a number"),
        (np.array([[1, 0, np.nan]]), {}, ctmf.InputError, "missing_capacity=AMOUNT"),
        (np.zeros((2, 2)), {}, ctmf.InputError, r"shape \(2, 2\)"),
        ({"from": [1], "to": [0, 0]}, {}, ctmf.InputError, "one length"),
        (nx.DiGraph([("1", 0)]), {}, ctmf.InputError, "node 1 is not in the graph"),
        (nx.DiGraph([(1, 0)]), {}, ctmf.UnboundedError, "route 1 -> 0"),
        (ARCS, {"engine": "fast"}, ctmf.InputError, "unknown engine"),
        (ARCS, {"threads": 0}, ctmf.InputError, "threads is a whole number"),
        (ARCS, {"sink": 0}, TypeError, "unexpected keyword 'sink'"),
        (([1, 1, 1], [0, 0, 0], [5, 4, 3]), {}, ctmf.InputError, "rows or columns"),
        (ARCS, {"source": {0: 4}}, ctmf.InputError, "a table goes in terminals or sources"),
        ("absent.csv", {}, FileNotFoundError, "absent.csv"),
    ],
)
def test_errors_name_the_cause(network, options, error, message):
    with pytest.raises(error, match=message):
        ctmf.maximize(network, [{"node": 1}], terminal=0, **options)


def test_what_is_ignored_is_a_warning():
    with pytest.warns(ctmf.InputWarning, match='column={"commodities.weight": "wieght"}') as caught:
        ctmf.maximize(ARCS, [{"node": 1, "wieght": 2}], terminal=0)
    assert caught[0].filename == __file__


def test_attributes_of_a_graph_are_used_or_warned_of():
    graph, needs = nx.MultiGraph([((0, 0), "t", {"mw": 5})]), [{"node": (0, 0), "requirement": 4}]
    with pytest.warns(ctmf.InputWarning, match='all edges are unlimited.*found "mw"|could matter'):
        assert ctmf.feasible(graph, needs, terminal="t")
    graph.nodes["t"]["capacity"] = 2
    column = {"network.capacity": "mw"}
    with pytest.warns(ctmf.InputWarning, match='column={"nodes.capacity": "capacity"}'):
        assert ctmf.feasible(graph, needs, terminal="t", column=column)
    options = {"terminal": "t", "column": {**column, "nodes.capacity": "capacity"}}
    assert not ctmf.feasible(graph, needs, **options)
    changes = [("cut", "arc", ("t", (0, 0), 0), 1), ("shut", "node", (0, 0), 0)]
    summary = ctmf.batch("shortfall", graph, needs, scenarios=changes, **options)
    assert summary.worst == [("shut", 4), ("cut", 3)]


def test_other_threads_run_during_a_solve():
    rng = np.random.default_rng(1)
    network = rng.integers(0, 50_000, (400_000, 3))
    needs = {"node": network[:2000, 0], "requirement": np.full(2000, 1000)}
    solving, ran_meanwhile = threading.Event(), []

    def watch():
        solving.wait()
        ran_meanwhile.append(True)

    problem = ctmf._inputs.Problem("shortfall", network, needs, {"terminal": network[0, 1]})
    watcher = threading.Thread(target=watch)
    watcher.start()
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1000)  # Now the watcher runs only if the solve lets go of the GIL.
    try:
        solving.set()
        problem.native.solve(problem.method, 1)
        assert ran_meanwhile
    finally:
        sys.setswitchinterval(interval)
        watcher.join()


def test_the_extras_are_optional():
    script = """
import sys
import ctmf
solution = ctmf.maximize([("a", "t", 5)], [{"node": "a"}], terminal="t")
print(solution.objective, {"numpy", "pandas", "networkx", "distributed"} & set(sys.modules))
"""
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "5 set()\n"
