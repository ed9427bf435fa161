#pragma once

#include "engine/model/diagram.h"

#include <random>
#include <stop_token>

namespace nodal::layout {

/// Each node's neighbours, each once.
using Graph = std::vector<std::vector<int>>;
using Random = std::mt19937_64;

struct Cell {
    int x = 0;
    int y = 0;
    bool operator==(const Cell&) const = default;
};

/// Positions whose distances follow the graph's, with an edge about 1 long and the longest extent along x.
std::vector<Position> minimiseStress(const Graph& graph, Random& random);

struct Arrangement {
    std::vector<Cell> cells;
    double cost = 0;
};
/// Gives each node a cell of its own near its position, then anneals: short edges, few crossings, and no edge
/// through a node.
Arrangement arrangeOnGrid(const Graph& graph, const std::vector<Position>& positions, int sweeps, Random& random,
                          const std::stop_token& stop);

} // namespace nodal::layout
