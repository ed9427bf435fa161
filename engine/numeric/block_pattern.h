#pragma once

#include <vector>

namespace nodal {

struct Edge {
    int from = 0;
    int to = 0;
    bool operator==(const Edge&) const = default;
};

/// The nodes of a graph in an order of elimination that keeps the factors sparse (AMD).
std::vector<int> eliminationOrder(int nodeCount, const std::vector<Edge>& edges);

/// The symbolic factorisation of any matrix with a graph's pattern: one block for each node, and one pair of blocks
/// for each edge. Every update that the numeric factorisation makes has its place worked out here, once.
struct BlockPattern {
    BlockPattern(int nodeCount, std::vector<Edge> graphEdges);

    int size() const { return static_cast<int>(order.size()); }
    int slotCount() const { return static_cast<int>(neighbour.size()); }
    /// Whether an edge's slot holds the block in its from node's row.
    bool leadsFrom(const Edge& edge) const { return rank[edge.from] < rank[edge.to]; }

    std::vector<Edge> edges;
    std::vector<int> order; ///< Nodes, first eliminated first.
    std::vector<int> rank;  ///< The inverse of `order`.
    /// The k-th node eliminated owns slots firstSlot[k] to firstSlot[k + 1]: one for each later node that it is
    /// joined to by then, in order of rank.
    std::vector<int> firstSlot;
    std::vector<int> neighbour; ///< The later node of each slot.
    std::vector<int> edgeSlot;
    std::vector<int> updateSlot; ///< For each node in order, for each pair of its slots: the slot between the pair.
};

} // namespace nodal
