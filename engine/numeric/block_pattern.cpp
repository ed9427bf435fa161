#include "engine/numeric/block_pattern.h"

#include <amd.h>

#include <algorithm>
#include <numeric>

namespace nodal {
namespace {

/// Lists of integers by key, in one array.
struct Lists {
    std::vector<int> first;
    std::vector<int> items;
};

Lists groupByFrom(int keyCount, const std::vector<Edge>& pairs) {
    Lists lists{std::vector<int>(keyCount + 1), std::vector<int>(pairs.size())};
    for (const Edge& pair : pairs) ++lists.first[pair.from + 1];
    std::partial_sum(lists.first.begin(), lists.first.end(), lists.first.begin());
    std::vector<int> next = lists.first;
    for (const Edge& pair : pairs) lists.items[next[pair.from]++] = pair.to;
    return lists;
}

/// Each node's later neighbours once all earlier nodes are gone: its own, and those of its children in the
/// elimination tree. All in ranks.
Lists fillIn(int size, const Lists& later) {
    Lists filled{{0}, {}};
    filled.first.reserve(size + 1);
    filled.items.reserve(2 * later.items.size());
    std::vector<int> seenBy(size, -1);
    std::vector<int> firstChild(size, -1);
    std::vector<int> nextSibling(size, -1);
    for (int k = 0; k < size; ++k) {
        seenBy[k] = k;
        const auto addAll = [&](const Lists& lists, int key) {
            for (int i = lists.first[key]; i < lists.first[key + 1]; ++i) {
                const int node = lists.items[i];
                if (seenBy[node] != k) filled.items.push_back(node);
                seenBy[node] = k;
            }
        };
        addAll(later, k);
        for (int child = firstChild[k]; child >= 0; child = nextSibling[child]) addAll(filled, child);
        std::sort(filled.items.begin() + filled.first[k], filled.items.end());
        filled.first.push_back(static_cast<int>(filled.items.size()));
        if (filled.first[k + 1] > filled.first[k]) {
            const int parent = filled.items[filled.first[k]];
            nextSibling[k] = firstChild[parent];
            firstChild[parent] = k;
        }
    }
    return filled;
}

} // namespace

std::vector<int> eliminationOrder(int nodeCount, const std::vector<Edge>& edges) {
    std::vector<int> order(nodeCount);
    const Lists graph = groupByFrom(nodeCount, edges);
    if (edges.empty() ||
        amd_order(nodeCount, graph.first.data(), graph.items.data(), order.data(), nullptr, nullptr) < AMD_OK)
        std::iota(order.begin(), order.end(), 0);
    return order;
}

BlockPattern::BlockPattern(int nodeCount, std::vector<Edge> graphEdges)
    : edges(std::move(graphEdges)), order(eliminationOrder(nodeCount, edges)), rank(nodeCount) {
    for (int k = 0; k < nodeCount; ++k) rank[order[k]] = k;
    std::vector<Edge> ranked;
    ranked.reserve(edges.size());
    for (const Edge& edge : edges)
        ranked.push_back({std::min(rank[edge.from], rank[edge.to]), std::max(rank[edge.from], rank[edge.to])});
    Lists filled = fillIn(nodeCount, groupByFrom(nodeCount, ranked));

    edgeSlot.reserve(edges.size());
    for (const Edge& edge : ranked) {
        int slot = filled.first[edge.from];
        while (filled.items[slot] != edge.to) ++slot;
        edgeSlot.push_back(slot);
    }
    for (int k = 0; k < nodeCount; ++k) {
        for (int a = filled.first[k]; a < filled.first[k + 1]; ++a) {
            int slot = filled.first[filled.items[a]];
            for (int b = a + 1; b < filled.first[k + 1]; ++b) {
                while (filled.items[slot] != filled.items[b]) ++slot;
                updateSlot.push_back(slot);
            }
        }
    }
    firstSlot = std::move(filled.first);
    neighbour = std::move(filled.items);
    for (int& node : neighbour) node = order[node];
}

} // namespace nodal
