#include "ui/diagram/hit.h"

#include <algorithm>

namespace nodal::ui {

std::vector<Handle> handlesOf(const Geometry& geometry, ElementRef element) {
    std::vector<Handle> handles;
    if (const auto bar = std::ranges::find(geometry.bars, element, &Geometry::Item::element);
        bar != geometry.bars.end())
        handles = {{{element, Hit::Part::BarEnd, 0}, bar->line().p1()},
                   {{element, Hit::Part::BarEnd, 1}, bar->line().p2()}};
    if (const auto link = std::ranges::find(geometry.links, element, &Geometry::Item::element);
        link != geometry.links.end()) {
        handles = {{{element, Hit::Part::LinkEnd, 0}, link->path.front()},
                   {{element, Hit::Part::LinkEnd, 1}, link->path.back()}};
        for (qsizetype i = 0; i < link->bends.size(); ++i)
            handles.push_back({{element, Hit::Part::Bend, i}, link->bends[i]});
    }
    return handles;
}

const Geometry::Bar* barAt(const Geometry& geometry, QPointF point, double reach) {
    const auto distance = [point](const Geometry::Bar& bar) { return distanceTo(bar.line(), point); };
    const auto nearest = std::ranges::min_element(geometry.bars, {}, distance);
    return nearest != geometry.bars.end() && distance(*nearest) <= reach + sizes::barThickness / 2 ? &*nearest
                                                                                                   : nullptr;
}

std::optional<Hit> hitAt(const Geometry& geometry, QPointF point, double reach, bool withBreakers) {
    const auto onBreaker = [&](QPointF breaker) {
        return withBreakers && around(breaker, sizes::breaker + 1.5).contains(point);
    };
    std::optional<Hit> best;
    double nearest = reach;
    const auto offer = [&](Hit hit, double distance) {
        if (distance > nearest) return;
        nearest = distance;
        best = hit;
    };
    for (const Geometry::Link& link : geometry.links) {
        if (!grown(link.bounds, reach).contains(point)) continue;
        if (onBreaker(link.breakers[0]) || onBreaker(link.breakers[1])) return Hit{link.element, Hit::Part::Breaker, 0};
        for (qsizetype i = 0; i + 1 < link.path.size(); ++i) {
            const QLineF stretch(link.path[i], link.path[i + 1]);
            double distance = distanceTo(stretch, point);
            if (distanceTo(stretch, link.pie) < 0.1 &&
                std::min(lengthOf(point - link.pie), lengthOf(point - link.symbol.value_or(link.pie))) < sizes::pie)
                distance /= 4;
            offer({link.element, Hit::Part::Body, std::clamp<qsizetype>(i + 1 - link.firstBend, 0, link.bends.size())},
                  distance);
        }
    }
    for (const Geometry::Device& device : geometry.devices) {
        if (!grown(device.bounds, reach).contains(point)) continue;
        if (onBreaker(device.breaker())) return Hit{device.element, Hit::Part::Breaker, 0};
        offer({device.element, Hit::Part::Body, 0},
              std::max(std::min(lengthOf(point - device.centre()) - sizes::device,
                                distanceTo({device.root, device.centre()}, point)),
                       0.0));
    }
    if (const Geometry::Bar* bar = barAt(geometry, point, best ? reach / 2 : reach))
        return Hit{bar->element, Hit::Part::Body, 0};
    for (const Geometry::Item& note : geometry.notes)
        if (!best && note.bounds.contains(point)) best = Hit{note.element, Hit::Part::Body, 0};
    return best;
}

std::vector<ElementRef> elementsWithin(const Geometry& geometry, const QRectF& area) {
    std::vector<ElementRef> found;
    for (const Geometry::Bar& bar : geometry.bars)
        if (area.contains(bar.centre)) found.push_back(bar.element);
    for (const Geometry::Link& link : geometry.links)
        if (area.contains(link.path.front()) && area.contains(link.path.back())) found.push_back(link.element);
    for (const Geometry::Device& device : geometry.devices)
        if (area.contains(device.centre())) found.push_back(device.element);
    for (const Geometry::Item& note : geometry.notes)
        if (area.contains(note.bounds.center())) found.push_back(note.element);
    return found;
}

} // namespace nodal::ui
