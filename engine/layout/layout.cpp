#include "engine/layout/layout.h"

#include "engine/layout/graph.h"

#include <algorithm>
#include <cmath>

namespace nodal {
namespace {

constexpr Position cellSize{170, 160};

layout::Arrangement bestArrangement(const layout::Graph& graph, std::uint64_t seed, int effort,
                                    const std::stop_token& stop) {
    // A fixed number of node visits, not a time limit, so that the drawing does not depend on the machine.
    const int sweepsInAll = std::max(4, 150'000 / static_cast<int>(graph.size())) * effort;
    const int tries = std::clamp(sweepsInAll / 400, 1, 6 * effort);
    layout::Random random(seed);
    layout::Arrangement best;
    for (int attempt = 0; attempt < tries && (attempt == 0 || !stop.stop_requested()); ++attempt) {
        layout::Arrangement next = layout::arrangeOnGrid(graph, layout::minimiseStress(graph, random),
                                                         std::min(sweepsInAll / tries, 800), random, stop);
        if (attempt == 0 || next.cost < best.cost) best = std::move(next);
    }
    return best;
}

/// Renumbers one coordinate from 0, without the rows or columns that hold nothing.
void closeGaps(std::vector<layout::Cell>& cells, int layout::Cell::* coordinate) {
    std::map<int, int> renumbered;
    for (const layout::Cell& cell : cells) renumbered[cell.*coordinate] = 0;
    int next = 0;
    for (auto& [from, to] : renumbered) to = next++;
    for (layout::Cell& cell : cells) cell.*coordinate = renumbered[cell.*coordinate];
}

} // namespace

bool isFullyDrawn(const Case& grid) { return grid.diagram.buses.size() == grid.buses.size(); }

Diagram completedDiagram(const Case& grid, std::uint64_t seed, int effort, const std::stop_token& stop) {
    Diagram diagram = grid.diagram;
    std::map<BusId, int> nodeOf;
    for (const Bus& bus : grid.buses)
        if (!diagram.buses.contains(bus.id)) nodeOf.emplace(bus.id, static_cast<int>(nodeOf.size()));
    if (nodeOf.empty()) return diagram;

    layout::Graph graph(nodeOf.size());
    std::map<BusId, int> connections;
    forEachTable([&](auto table) {
        for (const auto& element : grid.*table) {
            if (refTo(element.id).kind >= Kind::Contract) return;
            forEachBusOf(element, [&](BusId bus) { ++connections[bus]; });
            if constexpr (requires { element.from; }) {
                if (!nodeOf.contains(element.from) || !nodeOf.contains(element.to)) continue;
                const int from = nodeOf[element.from];
                const int to = nodeOf[element.to];
                if (std::ranges::find(graph[from], to) != graph[from].end()) continue;
                graph[from].push_back(to);
                graph[to].push_back(from);
            }
        }
    });
    std::vector<layout::Cell> cells = bestArrangement(graph, seed, effort, stop).cells;
    closeGaps(cells, &layout::Cell::x);
    closeGaps(cells, &layout::Cell::y);

    double top = 0;
    for (const auto& [bus, shape] : diagram.buses)
        top = std::max(top, std::ceil((shape.centre.y + shape.length / 2) / gridStep) * gridStep + cellSize.y);
    for (const auto& [bus, node] : nodeOf)
        diagram.buses[bus] = {{cells[node].x * cellSize.x, top + cells[node].y * cellSize.y},
                              std::clamp(20.0 * connections[bus] + 20, 60.0, 140.0),
                              false};
    return diagram;
}

} // namespace nodal
