// Times a LEMON min-cost flow on an instance that `cargo xtask compare` wrote (ortools_peer.py
// describes the file), and prints the seconds and the weighted shortfall with the cost, modulo 2^61.

#include <lemon/cost_scaling.h>
#include <lemon/network_simplex.h>
#include <lemon/smart_graph.h>

#include <chrono>
#include <cstdint>
#include <fstream>
#include <iostream>
#include <string>

using Graph = lemon::SmartDigraph;
using Values = Graph::ArcMap<int64_t>;

template <class Solver>
int solve(const Graph& graph, const Values& capacity, const Values& cost, Graph::Node source,
          Graph::Node terminal, int64_t total, uint64_t worth) {
  const auto start = std::chrono::steady_clock::now();
  Solver solver(graph);
  solver.upperMap(capacity).costMap(cost).stSupply(source, terminal, total);
  if (solver.run() != Solver::OPTIMAL) return 1;
  const std::chrono::duration<double> seconds = std::chrono::steady_clock::now() - start;
  std::cout << seconds.count() << ' ' << (worth + solver.template totalCost<uint64_t>()) % (1ull << 61) << '\n';
  return 0;
}

int main(int count, char** arguments) {
  if (count != 3) return 2;
  std::ifstream file(arguments[2], std::ios::binary);
  const auto next = [&] {
    int64_t value = 0;
    file.read(reinterpret_cast<char*>(&value), sizeof value);
    return value;
  };
  const int64_t nodes = next(), arcs = next(), commodities = next(), last = next();

  Graph graph;
  Values capacity(graph), cost(graph);
  for (int64_t node = 0; node <= nodes; ++node) graph.addNode();
  const auto add = [&](int64_t tail, int64_t head, int64_t limit, int64_t price) {
    const auto arc = graph.addArc(graph.nodeFromId(tail), graph.nodeFromId(head));
    capacity[arc] = limit;
    cost[arc] = price;
  };
  for (int64_t arc = 0; arc < arcs; ++arc) {
    const int64_t tail = next(), head = next(), limit = next();
    add(tail, head, limit, 0);
  }
  int64_t total = 0;
  uint64_t worth = 0;
  for (int64_t commodity = 0; commodity < commodities; ++commodity) {
    const int64_t node = next(), requirement = next(), weight = next();
    add(nodes, node, requirement, -weight);
    total += requirement;
    worth += uint64_t(requirement) * weight;
  }
  for (int64_t arc = 0; arc < arcs; ++arc) cost[graph.arcFromId(arc)] = next();
  add(nodes, last, total, 0);  // What is not served takes a free bypass.

  const auto run = std::string(arguments[1]) == "cost-scaling"
                       ? solve<lemon::CostScaling<Graph, int64_t>>
                       : solve<lemon::NetworkSimplex<Graph, int64_t>>;
  return run(graph, capacity, cost, graph.nodeFromId(nodes), graph.nodeFromId(last), total, worth);
}
