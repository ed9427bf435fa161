#include "engine/layout/graph.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <optional>
#include <utility>

namespace nodal::layout {
namespace {

constexpr double crossingCost = 5;
constexpr double throughNodeCost = 14;
constexpr int bucketCells = 4;
constexpr int none = -1;

/// Bus bars lie along x, so a vertical edge is the neatest and a shallow slant the least neat.
double shapeCost(Cell a, Cell b) {
    const double dx = std::abs(a.x - b.x);
    const double dy = std::abs(a.y - b.y);
    const double squared = dx * dx + dy * dy;
    const double slant = dx == 0 ? 0 : 0.35;
    return std::sqrt(squared) + 0.22 * squared + slant;
}

int turn(Cell a, Cell b, Cell c) {
    const int cross = (b.x - a.x) * (c.y - a.y) - (b.y - a.y) * (c.x - a.x);
    return static_cast<int>(cross > 0) - static_cast<int>(cross < 0);
}

/// Whether an edge passes over the part of a cell that a bus and its devices take.
bool passesOver(Cell a, Cell b, Cell c) {
    if (c.x < std::min(a.x, b.x) || c.x > std::max(a.x, b.x) || c.y < std::min(a.y, b.y) || c.y > std::max(a.y, b.y))
        return false;
    const int cross = std::abs((b.x - a.x) * (c.y - a.y) - (b.y - a.y) * (c.x - a.x));
    return 100 * cross < 24 * std::abs(b.x - a.x) + 36 * std::abs(b.y - a.y);
}

class Annealer {
public:
    Annealer(const Graph& graph, const std::vector<Position>& positions)
        : cells_(graph.size()), edgesOf_(graph.size()) {
        snap(positions);
        for (int node = 0; node < std::ssize(graph); ++node) {
            for (const int neighbour : graph[node]) {
                if (neighbour < node) continue;
                edgesOf_[node].push_back(static_cast<int>(ends_.size()));
                edgesOf_[neighbour].push_back(static_cast<int>(ends_.size()));
                ends_.emplace_back(node, neighbour);
            }
        }
        seen_.resize(ends_.size());
        buckets_.resize(static_cast<std::size_t>(bucketColumns()) * (height_ / bucketCells + 1));
        for (int edge = 0; edge < std::ssize(ends_); ++edge) file(edge, true);
    }

    Arrangement run(int sweeps, Random& random, const std::stop_token& stop) {
        // A large drawing has no time to recover from being melted.
        const double firstHeat = sweeps > 200 ? 2.2 : 0.6;
        for (int sweep = 0; sweep < sweeps && !stop.stop_requested(); ++sweep) {
            const double heat = firstHeat * std::pow(0.1 / firstHeat, static_cast<double>(sweep) / sweeps);
            for (int node = 0; node < std::ssize(cells_); ++node) visit(node, sweep + 3 < sweeps ? heat : 1e-6, random);
        }
        Arrangement arrangement{cells_, 0};
        for (int node = 0; node < std::ssize(cells_); ++node)
            arrangement.cost += lengthCost(node, cells_[node]) + clutterCost(node, cells_[node], 1e9) / 2;
        return arrangement;
    }

private:
    int& occupant(Cell cell) { return occupants_[static_cast<std::size_t>(cell.y) * width_ + cell.x]; }
    bool isFree(Cell cell) {
        return cell.x >= 0 && cell.y >= 0 && cell.x < width_ && cell.y < height_ && occupant(cell) == none;
    }
    int bucketColumns() const { return width_ / bucketCells + 1; }

    /// Scales the drawing so that a typical node's surroundings are half empty, and fills cells from the middle out.
    void snap(const std::vector<Position>& positions) {
        std::map<std::pair<long, long>, int> crowd;
        const auto squareOf = [](Position p) { return std::pair(std::lround(p.x / 2), std::lround(p.y / 2)); };
        for (const Position& p : positions) ++crowd[squareOf(p)];
        double typical = 0;
        for (const Position& p : positions)
            typical += crowd[squareOf(p)] / (4.0 * static_cast<double>(positions.size()));
        const double scale = std::max(1.1, std::sqrt(typical / 0.5));
        const auto [left, right] = std::ranges::minmax(positions, {}, &Position::x);
        const auto [top, bottom] = std::ranges::minmax(positions, {}, &Position::y);
        const int margin = 2 + static_cast<int>(std::sqrt(positions.size()) / 2);
        // A small drawing is pressed into a band twice as wide as tall, which suits pages and screens.
        const bool small = positions.size() <= 150;
        rowsWanted_ =
            small ? std::max(3, static_cast<int>(std::sqrt(static_cast<double>(positions.size())))) : 1'000'000;
        const double widen = small ? 1.3 : 1.1;
        width_ = static_cast<int>((right.x - left.x) * scale * widen) + 2 * margin + 2;
        height_ = static_cast<int>((bottom.y - top.y) * scale / widen) + 2 * margin + 2;
        middleRow_ = margin + static_cast<int>(std::lround((bottom.y - top.y) * scale / widen / 2));
        occupants_.assign(static_cast<std::size_t>(width_) * height_, none);

        std::vector<int> order(positions.size());
        std::iota(order.begin(), order.end(), 0);
        std::ranges::sort(order, {},
                          [&](int node) { return std::pair(std::hypot(positions[node].x, positions[node].y), node); });
        for (const int node : order) {
            cells_[node] = nearestFree({margin + (positions[node].x - left.x) * scale * widen,
                                        margin + (positions[node].y - top.y) * scale / widen});
            occupant(cells_[node]) = node;
        }
    }

    Cell nearestFree(Position wanted) {
        const Cell home{static_cast<int>(std::lround(wanted.x)), static_cast<int>(std::lround(wanted.y))};
        for (int ring = 0;; ++ring) {
            std::optional<Cell> best;
            const auto distance = [&](Cell cell) { return std::hypot(cell.x - wanted.x, cell.y - wanted.y); };
            for (int dy = -ring; dy <= ring; ++dy)
                for (int dx = -ring; dx <= ring; dx += std::abs(dy) == ring ? 1 : 2 * ring)
                    if (const Cell cell{home.x + dx, home.y + dy};
                        isFree(cell) && (!best || distance(cell) < distance(*best)))
                        best = cell;
            if (best) return *best;
        }
    }

    template <class Visit> void forBuckets(Cell a, Cell b, Visit visitBucket) {
        for (int y = std::min(a.y, b.y) / bucketCells; y <= std::max(a.y, b.y) / bucketCells; ++y)
            for (int x = std::min(a.x, b.x) / bucketCells; x <= std::max(a.x, b.x) / bucketCells; ++x)
                visitBucket(buckets_[y * bucketColumns() + x]);
    }

    void file(int edge, bool present) {
        forBuckets(cells_[ends_[edge].first], cells_[ends_[edge].second], [&](std::vector<int>& bucket) {
            if (present) bucket.push_back(edge);
            else std::erase(bucket, edge);
        });
    }

    int farEnd(int edge, int node) const { return ends_[edge].first + ends_[edge].second - node; }
    bool touches(int edge, int node) const { return ends_[edge].first == node || ends_[edge].second == node; }

    double lengthCost(int node, Cell at) const {
        double cost = 3 * std::max(std::abs(at.y - middleRow_) - rowsWanted_ / 2, 0);
        for (const int edge : edgesOf_[node]) cost += shapeCost(at, cells_[farEnd(edge, node)]);
        return cost;
    }

    double edgeClutter(int node, Cell at, int other) {
        const Cell far = cells_[other];
        double cost = 0;
        ++stamp_;
        forBuckets(at, far, [&](const std::vector<int>& bucket) {
            for (const int edge : bucket) {
                if (std::exchange(seen_[edge], stamp_) == stamp_ || touches(edge, node) || touches(edge, other))
                    continue;
                const Cell a = cells_[ends_[edge].first];
                const Cell b = cells_[ends_[edge].second];
                if (turn(at, far, a) * turn(at, far, b) < 0 && turn(a, b, at) * turn(a, b, far) < 0)
                    cost += crossingCost;
            }
        });
        for (int y = std::min(at.y, far.y); y <= std::max(at.y, far.y); ++y)
            for (int x = std::min(at.x, far.x); x <= std::max(at.x, far.x); ++x)
                if (const int there = occupant({x, y});
                    there != none && there != node && there != other && passesOver(at, far, {x, y}))
                    cost += throughNodeCost;
        return cost;
    }

    /// Crossings and overlaps that a node takes part in if it stands at a cell. Counting stops past `enough`.
    double clutterCost(int node, Cell at, double enough) {
        double cost = 0;
        forBuckets(at, at, [&](const std::vector<int>& bucket) {
            for (const int edge : bucket)
                if (!touches(edge, node) && passesOver(cells_[ends_[edge].first], cells_[ends_[edge].second], at))
                    cost += throughNodeCost;
        });
        for (const int edge : edgesOf_[node])
            if (cost <= enough) cost += edgeClutter(node, at, farEnd(edge, node));
        return cost;
    }

    void visit(int node, double heat, Random& random) {
        if (edgesOf_[node].empty()) return;
        std::exponential_distribution<double> tolerance(1 / heat);
        std::optional<double> present;
        for (int attempt = 0; attempt < 8; ++attempt) {
            const auto bits = random();
            // Half the moves stay near home; the others jump beside a neighbour.
            const Cell centre = (bits & 1U) != 0
                                    ? cells_[node]
                                    : cells_[farEnd(edgesOf_[node][(bits >> 32U) % edgesOf_[node].size()], node)];
            const std::uint64_t span = (bits & 6U) != 0 ? 3 : 5;
            const auto offset = [&](unsigned shift) {
                return static_cast<int>(((bits >> shift) & 0xFFFU) % span) - static_cast<int>(span / 2);
            };
            const Cell target{centre.x + offset(4), centre.y + offset(16)};
            if (!isFree(target)) continue;
            if (!present) present = lengthCost(node, cells_[node]) + clutterCost(node, cells_[node], 1e9);
            const double length = lengthCost(node, target);
            const double allowed = *present + tolerance(random) - length;
            if (allowed < 0) continue;
            const double clutter = clutterCost(node, target, allowed);
            if (clutter > allowed) continue;
            move(node, target);
            present = length + clutter;
        }
    }

    void move(int node, Cell target) {
        for (const int edge : edgesOf_[node]) file(edge, false);
        occupant(cells_[node]) = none;
        cells_[node] = target;
        occupant(target) = node;
        for (const int edge : edgesOf_[node]) file(edge, true);
    }

    std::vector<Cell> cells_;
    std::vector<std::vector<int>> edgesOf_;
    std::vector<std::pair<int, int>> ends_;
    int width_ = 0;
    int height_ = 0;
    int middleRow_ = 0;
    int rowsWanted_ = 0;
    std::vector<int> occupants_;
    std::vector<std::vector<int>> buckets_; ///< The edges whose bounding boxes meet each square of cells.
    std::vector<std::uint64_t> seen_;
    std::uint64_t stamp_ = 0;
};

} // namespace

Arrangement arrangeOnGrid(const Graph& graph, const std::vector<Position>& positions, int sweeps, Random& random,
                          const std::stop_token& stop) {
    return Annealer(graph, positions).run(sweeps, random, stop);
}

} // namespace nodal::layout
