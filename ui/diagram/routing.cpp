// Gives each end of each branch a connection point of its own, and joins the points.
#include "ui/diagram/geometry.h"

#include <algorithm>
#include <cmath>

namespace nodal::ui {
namespace {

using Bar = Geometry::Bar;
using Link = Geometry::Link;

constexpr double inset = 10;
constexpr double spacing = 20;
constexpr double shortestStub = 24;

struct Terminal {
    double side = 1;
    double wanted = 0; ///< Offset along the bar.
    double lean = 0;   ///< Which way, and how flatly, the link leaves; it orders terminals that want one spot.
    double tie = 0;
    double offset = 0;
    double stub = shortestStub;
    bool facing = false; ///< The other bar is straight across.
};

double reach(const Bar& bar) { return std::max(bar.half - inset, 0.0); }

Terminal terminalFor(const Link& link, std::size_t end, const Bar& bar, const Bar& other) {
    const bool bent = !link.bends.empty();
    QPointF toward = other.at(std::clamp(other.offsetOf(bar.centre), -reach(other), reach(other)));
    if (bent) toward = end == 0 ? link.bends.front() : link.bends.back();
    const double height = bar.heightOf(toward);
    const bool level = !bent && std::abs(height) < 2 * shortestStub && bar.along == other.along;
    Terminal terminal;
    terminal.side = level || height >= 0 ? 1 : -1;
    terminal.wanted = bar.offsetOf(toward);
    if (!bent && !level && bar.along == other.along) {
        const double low = std::max(-reach(bar), bar.offsetOf(other.centre) - reach(other));
        const double high = std::min(reach(bar), bar.offsetOf(other.centre) + reach(other));
        terminal.facing = low <= high;
        if (terminal.facing) terminal.wanted = (low + high) / 2;
    }
    const double clamped = std::clamp(terminal.wanted, -reach(bar), reach(bar));
    const double overshoot = terminal.wanted - clamped;
    // Of links that run along the row, the nearest leaves outermost, so that they nest.
    terminal.lean = level && overshoot != 0
                        ? std::copysign(2, overshoot) + 1 / (overshoot + std::copysign(1, overshoot))
                        : std::atan2(overshoot, std::abs(height));
    terminal.wanted = clamped;
    terminal.tie = link.element.id * (level && overshoot < 0 ? -1 : 1);
    return terminal;
}

/// Moves terminals, in order, as little as possible to keep them apart: runs that collide share their mean.
void spread(const std::vector<Terminal*>& terminals, double limit) {
    const auto count = static_cast<double>(terminals.size());
    const double gap = count > 1 ? std::min(spacing, 2 * limit / (count - 1)) : 0;
    struct Run {
        double start;
        double size;
    };
    std::vector<Run> runs;
    for (std::size_t i = 0; i < terminals.size(); ++i) {
        Run run{terminals[i]->wanted - gap * static_cast<double>(i), 1};
        for (; !runs.empty() && runs.back().start > run.start; runs.pop_back())
            run = {(runs.back().start * runs.back().size + run.start * run.size) / (runs.back().size + run.size),
                   runs.back().size + run.size};
        runs.push_back(run);
    }
    std::size_t i = 0;
    for (const Run& run : runs)
        for (int k = 0; k < static_cast<int>(run.size); ++k, ++i)
            terminals[i]->offset =
                std::max(std::min(run.start, limit - gap * (count - 1)), -limit) + gap * static_cast<double>(i);
}

/// Links that lean one way get longer stubs towards the middle, so that they fan out without touching.
void stagger(const std::vector<Terminal*>& terminals) {
    const auto fan = [](auto first, const auto& last, double direction) {
        for (double extra = 0; first != last && (*first)->lean * direction > 0; ++first, extra += 11)
            (*first)->stub = shortestStub + std::min(extra, 44.0);
    };
    fan(terminals.begin(), terminals.end(), -1);
    fan(terminals.rbegin(), terminals.rend(), 1);
}

void addEnd(QPolygonF& path, const Bar& bar, const Terminal& terminal, std::optional<QPointF> bend) {
    const QPointF root = bar.at(terminal.offset);
    path << root;
    if (!bend || std::abs(bar.offsetOf(*bend) - terminal.offset) > 0.5)
        path << root + bar.after * terminal.side * terminal.stub;
}

/// `twins` is how many links between the same buses come before it. Their symbols stand apart along the way.
void placeSymbols(Link& link, bool hasSymbol, int twins) {
    QLineF longest(link.path[0], link.path[0]);
    for (qsizetype i = 0, first = 0; i + 1 < link.path.size(); ++i) {
        // Stretches in one straight line count as one.
        if (distanceTo({link.path[first], link.path[i + 1]}, link.path[i]) > 0.1) first = i;
        if (const QLineF stretch(link.path[first], link.path[i + 1]);
            lengthOf(stretch.p2() - stretch.p1()) > lengthOf(longest.p2() - longest.p1()))
            longest = stretch;
    }
    const double length = lengthOf(longest.p2() - longest.p1());
    link.direction = length > 0 ? (longest.p2() - longest.p1()) / length : QPointF(1, 0);
    const QPointF forwards = link.bars[0] < link.bars[1] ? link.direction : -link.direction;
    const int places = twins % 2 == 1 ? (twins + 1) / 2 : -twins / 2;
    link.pie = longest.center() + forwards * std::clamp(26.0 * places, -length / 3, length / 3);
    if (!hasSymbol) return;
    link.symbol = link.pie - link.direction * std::min(16.0, length / 8);
    link.pie = *link.symbol + link.direction * 34;
}

void join(Link& link, const Geometry& geometry, std::array<Terminal, 2> ends) {
    const Bar& from = geometry.bars[link.bars[0]];
    const Bar& to = geometry.bars[link.bars[1]];
    const bool bent = !link.bends.empty();
    if (!bent && from.along == to.along && ends[0].side == ends[1].side) {
        // Out and back on one side: make the middle stretch run level.
        const double rise = from.heightOf(to.centre) * ends[0].side;
        ends[0].stub = std::max(ends[0].stub, ends[1].stub + rise) + 6;
        ends[1].stub = ends[0].stub - rise;
    } else if (!bent && from.along == to.along) {
        const double squeeze = std::abs(from.heightOf(to.centre)) / (ends[0].stub + ends[1].stub);
        for (Terminal& end : ends) end.stub *= std::min(squeeze, 1.0);
    }
    addEnd(link.path, from, ends[0], bent ? std::optional(link.bends.front()) : std::nullopt);
    link.firstBend = link.path.size();
    link.path << link.bends;
    QPolygonF tail;
    addEnd(tail, to, ends[1], bent ? std::optional(link.bends.back()) : std::nullopt);
    std::ranges::reverse_copy(tail, std::back_inserter(link.path));
    link.breakers = {link.path.front() + from.after * ends[0].side * sizes::breakerDistance,
                     link.path.back() + to.after * ends[1].side * sizes::breakerDistance};
    link.bounds = grown(link.path.boundingRect(), sizes::pie + 2);
}

} // namespace

void routeLinks(const Case& grid, const BarIndex& barOf, Geometry& geometry) {
    std::vector<std::array<Terminal, 2>> terminals;
    const auto addLinks = [&](const auto& table) {
        for (std::size_t row = 0; row < table.size(); ++row) {
            const auto from = barOf.find(table[row].from);
            const auto to = barOf.find(table[row].to);
            if (from == barOf.end() || to == barOf.end()) continue;
            Link& link = geometry.links.emplace_back();
            link.element = refTo(table[row].id);
            link.row = row;
            link.bars = {from->second, to->second};
            link.inService = table[row].inService;
            if (const auto bends = grid.diagram.bends.find(link.element); bends != grid.diagram.bends.end())
                for (const Position bend : bends->second) link.bends << toPoint(bend);
            const Bar& a = geometry.bars[from->second];
            const Bar& b = geometry.bars[to->second];
            terminals.push_back({terminalFor(link, 0, a, b), terminalFor(link, 1, b, a)});
        }
    };
    addLinks(grid.branches);
    addLinks(grid.dcLines);

    std::vector<std::vector<Terminal*>> sides(2 * geometry.bars.size());
    for (std::size_t k = 0; k < terminals.size(); ++k)
        for (std::size_t end = 0; end < 2; ++end)
            sides[2 * geometry.links[k].bars[end] + (terminals[k][end].side > 0 ? 1 : 0)].push_back(&terminals[k][end]);
    for (auto& side : sides) {
        std::ranges::sort(side, {}, [](const Terminal* t) { return std::tuple(t->wanted, t->lean, t->tie); });
        stagger(side);
    }
    for (int pass = 0; pass < 3; ++pass) {
        for (std::size_t s = 0; s < sides.size(); ++s) spread(sides[s], reach(geometry.bars[s / 2]));
        // If one end of a straight link has had to move, the other follows it.
        for (std::size_t k = 0; k < terminals.size(); ++k) {
            auto& ends = terminals[k];
            if (!ends[0].facing || !ends[1].facing) continue;
            const std::size_t leader =
                std::abs(ends[0].offset - ends[0].wanted) >= std::abs(ends[1].offset - ends[1].wanted) ? 0 : 1;
            const QPointF spot = geometry.bars[geometry.links[k].bars[leader]].at(ends[leader].offset);
            for (std::size_t end = 0; end < 2; ++end)
                ends[end].wanted = geometry.bars[geometry.links[k].bars[end]].offsetOf(spot);
        }
    }
    std::map<std::pair<std::size_t, std::size_t>, int> twins;
    for (std::size_t k = 0; k < terminals.size(); ++k) {
        Link& link = geometry.links[k];
        join(link, geometry, terminals[k]);
        placeSymbols(link, link.element.kind == Kind::DcLine || grid.branches[link.row].isTransformer(),
                     twins[std::minmax(link.bars[0], link.bars[1])]++);
    }
}

} // namespace nodal::ui
