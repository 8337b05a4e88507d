import json
from collections import namedtuple

import networkx as nx
import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

import ctmf

NEEDS = [{"node": "a", "requirement": 9}]


def test_a_graph_reads_as_its_graphml_does(tmp_path):
    graph = nx.DiGraph(edge_default={"bandwidth": 4})
    graph.add_node("s", demand=-20, lon=1.5, lat=2.0)
    graph.add_node("a", demand=30)
    graph.add_edge("s", "a")
    graph.add_edge("a", "s", bandwidth=1, capacity_reverse=2)
    graph.add_edge("s", "b", bandwidth=9, in_service=False)
    graph.add_edge("b", "a", bandwidth=9)
    nx.write_graphml(graph, tmp_path / "graph.graphml")
    for network in [graph, tmp_path / "graph.graphml"]:
        solution = ctmf.shortfall(network, quiet=True)
        assert solution.flows == [6]
        assert solution.arcs["reverse"].tolist().count(2) == 1


@pytest.mark.parametrize("missing", [None, float("nan"), np.float32("nan"), pd.NA, pd.NaT])
def test_a_missing_value_is_no_node(missing):
    with pytest.raises(ctmf.InputError, match="line 2: the to node is blank"):
        ctmf.shortfall([("a", "t", 1), ("a", missing, 1)], NEEDS, terminal="t")
    if missing is not None:
        with pytest.raises(ctmf.InputError, match="a missing value"):
            ctmf.shortfall(nx.Graph([("a", "t"), ("a", missing)]), NEEDS, terminal="t")


def test_nodes_with_the_same_text_are_changed_apart():
    graph = nx.DiGraph([(1, "a", {"capacity": 5}), ("1", "a", {"capacity": 3})])
    live = ctmf.Live("maximize", graph, NEEDS, source=[1, "1"])
    live.set_terminal_capacity("1", 0)
    assert live.flows == [5]


def test_an_empty_list_of_stores_is_none():
    year = ctmf.simulate([("s", "a", 5)], NEEDS, source="s", stores=[], periods=2)
    assert year.shortfall.mean == 8


def test_named_tuples_go_by_their_names():
    Arc, Exit = namedtuple("Arc", "capacity target source"), namedtuple("Exit", "capacity node")
    assert ctmf.shortfall([Arc(5, "t", "a")], NEEDS, terminals=[Exit(4, "t")]).flows == [4]


def test_scalars_of_numpy_and_arrow_mean_the_plain_value():
    tenth = pa.array([0.1], pa.float32())
    series = [pd.Series([0.1], dtype="Float32"), pd.Series(np.float32([0.1]), dtype="category")]
    half = pa.array(np.float16([0.1]))
    for capacities in [[np.float32(0.1)], tenth, list(tenth), half, list(half), *series]:
        arcs = {"from": pa.array(["a"]), "to": ["t"], "capacity": capacities}
        assert str(ctmf.shortfall(arcs, NEEDS, terminal="t").flows[0]) == "0.1"
    arcs = [((np.int64(0), np.int64(1)), "t", 2.125)]
    needs = [{"node": (0, 1), "requirement": 9}]
    solution = ctmf.shortfall(arcs, needs, terminal=np.str_("t"), decimal="comma")
    assert (solution.flows, solution.commodities["node"][0]) == ([2.125], (0, 1))


def test_messages_name_keywords_and_leave_names_alone():
    with pytest.raises(ctmf.InputError, match='node "x --terminal NODE" is not'):
        ctmf.shortfall([("a", "t", 1)], NEEDS, terminal="x --terminal NODE")
    needs = [{**NEEDS[0], "name": "x --ties any"}, *NEEDS]
    text = str(ctmf.shortfall([("a", "t", 1)], needs, terminal="t"))
    assert "x --ties any" in text
    assert 'ties="proportional"' in text


def test_rows_are_filtered_and_check_shows_it():
    arcs = pd.DataFrame({"from": "a", "to": "t", "year": [2030, 2040], "capacity": [1, 2]})
    with pytest.warns(ctmf.InputWarning, match='where={"network.year": "2030"}|could matter'):
        assert ctmf.shortfall(arcs, NEEDS, terminal="t").flows == [3]
    for where in [{"network.year": 2040}, "network.year!=2030", ["network.year=2040"]]:
        assert ctmf.shortfall(arcs, NEEDS, terminal="t", where=where).flows == [2]

    check = ctmf.check(arcs, NEEDS, terminals={"t": 5}, where={"network.year": 2040})
    assert (check.supply, check.requirement, check.tables[0]["filtered"]) == (5, 9, 1)
    assert check.columns.set_index("column").loc["requirement", "range"] == [9, 9]
    assert json.loads(check.to_json())["unreachable"] == []
    assert "could matter: year" in str(ctmf.check(arcs))


def test_check_reads_stores_and_costs_as_the_command_does():
    arcs = pd.DataFrame({"from": ["s"], "to": ["a"], "capacity": [5], "cost": [2]})
    stores = pd.DataFrame({"node": ["a"], "capacity": [7]})
    check = ctmf.check(arcs, NEEDS, source="s", stores=stores, routes="cheapest")
    fields = set(zip(check.columns.table, check.columns.field, strict=True))
    assert {("stores", "capacity"), ("network", "cost")} <= fields
    with pytest.raises(ctmf.InputError, match="routes"):
        ctmf.check(arcs, routes="quickest")


def test_two_columns_of_one_name_are_refused():
    names = ["from", "to", "capacity", "capacity"]
    arrow = pa.table([["a"], ["t"], [2], [5]], names=names)
    for arcs in [arrow, pd.DataFrame([["a", "t", 2, 5]], columns=names)]:
        with pytest.raises(ctmf.InputError, match='the same name, "capacity"'):
            ctmf.shortfall(arcs, NEEDS, terminal="t")


def test_a_pandas_profile_keeps_its_labels_in_arrow():
    hours = pd.DataFrame({"a": [2, 7, 9]}, index=pd.date_range("2030-01-01", periods=3, freq="h"))
    profile = {"requirement": pa.Table.from_pandas(hours)}
    assert ctmf.simulate([("a", "t", 5)], NEEDS, terminal="t", profile=profile).shortfall.mean == 6


def test_the_index_of_a_frame_of_nodes_counts_as_in_its_csv(tmp_path):
    arcs, needs = [(0, 1, 9), (1, 2, 9)], [{"node": 0, "requirement": 9}]
    buses = pd.DataFrame({"name": [1, 2, 3], "capacity": [np.inf, 4, np.inf]})
    buses.to_csv(tmp_path / "buses.csv")
    for nodes in [buses, tmp_path / "buses.csv"]:
        with pytest.warns(ctmf.InputWarning, match="the nodes are those of its index"):
            assert ctmf.shortfall(arcs, needs, terminal=2, nodes=nodes).objective == 5


def test_a_multigraph_s_own_keys_name_its_edges():
    pipes = nx.MultiDiGraph([("a", "t", key, {"capacity": c}) for key, c in [("2", 5), ("1", 3)]])
    burst = [{"scenario": "burst", "change": "arc", "id": "1", "value": 0}]
    assert ctmf.batch("shortfall", pipes, NEEDS, terminal="t", scenarios=burst).objective.mean == 4
    profile = {"arc": {"1": [0, 4]}}
    assert ctmf.simulate(pipes, NEEDS, terminal="t", profile=profile).shortfall.mean == 4


def test_a_list_of_frames_is_refused_with_a_way_out():
    plants = pd.DataFrame({"node": ["s"], "capacity": [5]})
    with pytest.raises(ctmf.InputError, match="concat them"):
        ctmf.shortfall([("s", "a", 5)], NEEDS, sources=[plants, plants])


def test_keys_that_look_like_rows_or_groups_mean_the_same_in_any_table(tmp_path):
    def unserved(edges, scale, **more):
        pipes = nx.MultiDiGraph([("a", "t", key, own) for key, own in edges.items()])
        return ctmf.simulate(
            pipes, NEEDS, terminal="t", scale={"arc": scale}, **more
        ).shortfall.mean

    (tmp_path / "shut.csv").write_text("1\n0\n")
    numbered = {"2": {"capacity": 5}, "1": {"capacity": 3}}
    for shut in [[{"1": 0}], [{("a", "t", "1"): 0}], pa.table({"1": [0]}), tmp_path / "shut.csv"]:
        assert unserved(numbered, shut) == 4
    with pytest.raises(ctmf.InputError, match="its row is left out"):
        unserved(numbered, {"1": [0]}, where="network.capacity=5")
    lettered = {"x": {"capacity": 5}, "y": {"capacity": 3}}
    assert unserved(lettered, [{"y": 0}]) == unserved(lettered, pa.table({"y": [0]})) == 4
    assert unserved({key: {**own, "group": "y"} for key, own in lettered.items()}, {"y": [0]}) == 9


def test_a_dict_of_series_is_a_frame_and_any_node_heads_its_column():
    nodes = [1.0, 2.5, (0, 1)]
    roads = nx.DiGraph([("s", node, {"capacity": 9}) for node in nodes])
    needs = [{"node": node, "requirement": 7} for node in nodes]
    days = {node: pd.Series([own, 4], index=["mo", "tu"]) for own, node in enumerate(nodes)}
    flows = ctmf.simulate(
        roads, needs, source="s", profile={"requirement": days}, series=True
    ).flows
    assert flows.loc["mo"].tolist() == [0, 1, 2]
    with pytest.raises(ctmf.InputError, match="differ in their index"):
        ctmf.simulate(roads, needs, source="s", scale={"requirement": {**days, 2.5: days[1][::-1]}})


def test_only_the_rows_that_are_kept_must_name_nodes_of_a_graph():
    roads = nx.DiGraph([(0, 1, {"capacity": 9})])
    needs = [{"node": node, "requirement": 7, "year": year} for node, year in [(1, 40), (99, 30)]]
    assert ctmf.shortfall(roads, needs, source=0, where="commodities.year=40").flows == [7]
    with pytest.raises(ctmf.InputError, match="99"):
        ctmf.shortfall(roads, needs, source=0, where="commodities.year=30")


def test_a_sorted_frame_of_nodes_goes_by_its_ids():
    roads, needs = [(0, 1, 9), (0, 2, 9)], [{"node": own, "requirement": 9} for own in (1, 2)]
    nodes = pd.DataFrame({"id": [2, 1, 0], "capacity": [2, 1, 99]}).sort_values("id")
    assert ctmf.shortfall(roads, needs, source=0, nodes=nodes, quiet=True).flows == [1, 2]


def test_a_condition_on_a_graph_s_nodes_says_that_they_stay():
    roads = nx.DiGraph([("s", "a", {"capacity": 9})])
    roads.add_nodes_from([("s", {"area": "x"}), ("a", {"area": "y", "demand": 3})])
    with pytest.warns(ctmf.InputWarning, match="takes no node out of the graph"):
        assert ctmf.shortfall(roads, source="s", where="nodes.area=x").flows == [3]
