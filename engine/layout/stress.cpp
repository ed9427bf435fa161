#include "engine/layout/graph.h"

#include <algorithm>
#include <cmath>

// Stress is minimised one pair at a time, in random order and with a falling step (Zheng, Pawar and Goodman, "Graph
// drawing by stochastic gradient descent"). Each node answers to its near neighbours and to a few pivots, each of
// which stands for the nodes nearest to it.
namespace nodal::layout {
namespace {

struct Term {
    int node;
    int other;
    float distance;
    float weight;
};

/// Other components count as a little further away than the furthest node of this one.
std::vector<int> hopsFrom(const Graph& graph, int source) {
    std::vector<int> hops(graph.size(), -1);
    std::vector<int> queue{source};
    hops[source] = 0;
    for (std::size_t next = 0; next < queue.size(); ++next) {
        for (const int neighbour : graph[queue[next]]) {
            if (hops[neighbour] >= 0) continue;
            hops[neighbour] = hops[queue[next]] + 1;
            queue.push_back(neighbour);
        }
    }
    std::ranges::replace(hops, -1, std::max(hops[queue.back()], static_cast<int>(std::cbrt(graph.size()))) + 1);
    return hops;
}

std::vector<Term> termsOf(const Graph& graph, Random& random) {
    const int size = static_cast<int>(graph.size());
    const int pivotCount = std::min(size, size > 20000 ? 16 : 80);
    std::vector<int> pivots;
    std::vector<std::vector<int>> hops;
    std::vector<int> nearest(size, size + 1);
    std::vector<int> region(size);
    for (int pivot = static_cast<int>(random() % graph.size()); std::ssize(pivots) < pivotCount;) {
        hops.push_back(hopsFrom(graph, pivot));
        for (int node = 0; node < size; ++node) {
            if (hops.back()[node] >= nearest[node]) continue;
            nearest[node] = hops.back()[node];
            region[node] = static_cast<int>(pivots.size());
        }
        pivots.push_back(pivot);
        pivot = static_cast<int>(std::ranges::max_element(nearest) - nearest.begin());
    }
    std::vector<float> members(pivotCount);
    for (const int owner : region) ++members[owner];

    std::vector<Term> terms;
    for (int node = 0; node < size; ++node) {
        for (const int neighbour : graph[node]) {
            terms.push_back({node, neighbour, 1, 1});
            for (const int second : graph[neighbour])
                if (second != node && pivotCount < size && graph[neighbour].size() < 40)
                    terms.push_back({node, second, 2, 0.25F});
        }
        for (int p = 0; p < pivotCount; ++p)
            if (const auto d = static_cast<float>(hops[p][node]); d > 1)
                terms.push_back({node, pivots[p], d, std::min(members[p], d) / (d * d)});
    }
    return terms;
}

void turnLongSideAlongX(std::vector<Position>& positions) {
    Position mean;
    for (const Position& p : positions)
        mean = {mean.x + p.x / static_cast<double>(positions.size()),
                mean.y + p.y / static_cast<double>(positions.size())};
    double spread = 0;
    double skew = 0;
    for (Position& p : positions) {
        p = {p.x - mean.x, p.y - mean.y};
        spread += p.x * p.x - p.y * p.y;
        skew += 2 * p.x * p.y;
    }
    const double angle = std::atan2(skew, spread) / 2;
    for (Position& p : positions)
        p = {p.x * std::cos(angle) + p.y * std::sin(angle), p.y * std::cos(angle) - p.x * std::sin(angle)};
}

} // namespace

std::vector<Position> minimiseStress(const Graph& graph, Random& random) {
    std::vector<Term> terms = termsOf(graph, random);
    std::vector<Position> positions(graph.size());
    std::uniform_real_distribution<double> anywhere(0, 1);
    for (Position& position : positions) position = {anywhere(random), anywhere(random)};
    double firstStep = 1;
    for (const Term& term : terms) firstStep = std::max(firstStep, 1.0 / term.weight);
    constexpr int rounds = 40;
    constexpr double lastStep = 0.05;
    for (int round = 0; round < rounds; ++round) {
        const double step = firstStep * std::pow(lastStep / firstStep, static_cast<double>(round) / (rounds - 1));
        if (round % 4 == 0) std::ranges::shuffle(terms, random);
        for (const Term& term : terms) {
            Position& p = positions[term.node];
            const double dx = p.x - positions[term.other].x;
            const double dy = p.y - positions[term.other].y;
            const double length = std::sqrt(dx * dx + dy * dy) + 1e-9;
            const double pull = std::min(term.weight * step, 1.0) * (length - term.distance) / (2 * length);
            p = {p.x - pull * dx, p.y - pull * dy};
        }
    }
    turnLongSideAlongX(positions);
    return positions;
}

} // namespace nodal::layout
