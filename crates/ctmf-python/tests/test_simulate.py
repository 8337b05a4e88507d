import pickle
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from distributed import Client

import ctmf

WEEK = Path(__file__).parents[3] / "examples" / "week"
LINE = [("plant", "town", 10)]
TOWN = [{"node": "town", "requirement": 0}]


def week(**options):
    return ctmf.simulate(
        WEEK / "lines.csv",
        WEEK / "loads.csv",
        undirected=True,
        sources=WEEK / "plants.csv",
        stores=WEEK / "battery.csv",
        scale={"requirement": WEEK / "use.csv", "source": WEEK / "sun.csv"},
        **options,
    )


def test_dataframes_in_and_out():
    hours = pd.date_range("2030-01-01", periods=3, freq="h")
    load = pd.DataFrame({"town": [7, 12, 15]}, index=hours)
    stores = pd.DataFrame({"node": ["town"], "name": ["tank"], "capacity": [5]})
    given = {"source": "plant", "profile": {"requirement": load}}
    result = ctmf.simulate(LINE, TOWN, stores=stores, series=True, **given)
    assert result.shortfall == ctmf.Estimate(4, 0)
    assert result.flows["town"].tolist() == [7, 12, 11]
    assert result.contents["tank"].to_dict() == dict(zip(hours, [3, 1, 0], strict=True))
    assert result.worst_periods["period"].tolist() == [3]
    assert result.commodities["events"].tolist() == [1]
    assert pickle.loads(pickle.dumps(result)) == result
    assert ctmf.shortfall(LINE, TOWN, period=3, scale={"requirement": 2}, **given).objective == 20
    with pytest.raises(ctmf.InputError, match="period=N"):
        ctmf.shortfall(LINE, TOWN, **given)


def test_samples_are_the_same_on_threads_and_on_a_cluster():
    alone = week(sample=70, seed=3, series=True, threads=1)
    assert alone.shortfall.error > 0
    assert alone == week(sample=70, seed=3, series=True, threads=3)
    with Client(processes=False, n_workers=2, dashboard_address=None) as client:
        assert alone == week(sample=70, seed=3, series=True, client=client)


def hourly(network=LINE, **options):
    town = [{"node": "town", "requirement": 8}]
    return ctmf.simulate(network, town, source="plant", series=True, **options)


@pytest.mark.parametrize("kind", [list, tuple, np.array, pd.Series])
def test_a_list_of_numbers_has_one_for_each_period(kind):
    assert hourly(scale={"requirement": kind([0.5, 0.25, 1])}).flows["town"].tolist() == [4, 2, 8]
    assert hourly(profile={"requirement": kind([3, 12])}).flows["town"].tolist() == [3, 10]


def test_a_list_of_scales_multiplies():
    scales = [0.5, {"town": [1, 2]}]
    assert hourly(scale={"requirement": scales}).flows["town"].tolist() == [4, 8]


@pytest.mark.parametrize(
    ("index", "label"),
    [
        (pd.RangeIndex(3), None),
        (pd.RangeIndex(3, name="hour"), "1"),
        (pd.RangeIndex(2030, 2033), "2031"),
        (pd.date_range("2030-01-01", periods=3, freq="h"), "2030-01-01 01:00:00"),
    ],
)
def test_series_line_up_with_the_profile(index, label):
    load = pd.DataFrame({"town": [1, 14, 3]}, index=index)
    result = hourly(profile={"requirement": load})
    assert (load["town"] - result.flows["town"]).tolist() == [0, 4, 0]
    assert result.worst_periods["label"].tolist() == [label]
    assert hourly(profile={"requirement": load}, periods=2).flows.index.equals(index[:2])


def test_an_edge_names_its_profile():
    graph = nx.DiGraph([("plant", "town", {"capacity": 9})])
    assert hourly(graph, profile={"arc": {("plant", "town"): [1, 5]}}).shortfall.mean == 10
