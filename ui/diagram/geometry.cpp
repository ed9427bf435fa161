#include "ui/diagram/geometry.h"

#include "ui/style/text.h"
#include "ui/style/theme.h"

#include <QFontMetricsF>

#include <algorithm>
#include <cmath>

namespace nodal::ui {

double lengthOf(QPointF vector) { return std::sqrt(QPointF::dotProduct(vector, vector)); }

double distanceTo(const QLineF& segment, QPointF point) {
    const QPointF run = segment.p2() - segment.p1();
    const double squared = QPointF::dotProduct(run, run);
    const double share =
        squared > 0 ? std::clamp(QPointF::dotProduct(point - segment.p1(), run) / squared, 0.0, 1.0) : 0;
    return lengthOf(point - segment.p1() - run * share);
}

double snapped(double coordinate) { return std::round(std::clamp(coordinate, -1e6, 1e6) / gridStep) * gridStep; }
QPointF snapped(QPointF point) { return {snapped(point.x()), snapped(point.y())}; }

Geometry::Geometry(const Case& grid) {
    BarIndex barOf;
    for (std::size_t row = 0; row < grid.buses.size(); ++row) {
        const auto shape = grid.diagram.buses.find(grid.buses[row].id);
        if (shape == grid.diagram.buses.end()) continue;
        const bool vertical = shape->second.vertical;
        Bar bar{{refTo(shape->first), row, {}},
                toPoint(shape->second.centre),
                vertical ? QPointF(0, 1) : QPointF(1, 0),
                vertical ? QPointF(1, 0) : QPointF(0, 1),
                shape->second.length / 2};
        bar.bounds = grown(QRectF(bar.at(-bar.half), bar.at(bar.half)), sizes::barThickness / 2);
        barOf[shape->first] = bars.size();
        bars.push_back(bar);
    }
    routeLinks(grid, barOf, *this);
    placeDevices(grid, barOf, *this);
    for (std::size_t row = 0; row < grid.notes.size(); ++row) {
        const Note& note = grid.notes[row];
        const QSizeF size =
            QFontMetricsF(figureFont(note.size)).size(0, qt(note.text)).expandedTo({note.size, note.size});
        notes.push_back({refTo(note.id), row, QRectF({note.x, note.y}, size)});
    }
    const auto cover = [this](const auto& items) {
        for (const Item& item : items) bounds |= item.bounds;
    };
    cover(bars);
    cover(links);
    cover(devices);
    cover(notes);
}

const Geometry::Item* Geometry::find(ElementRef element) const {
    const auto in = [element](const auto& items) -> const Item* {
        const auto found = std::ranges::find(items, element, &Item::element);
        return found == items.end() ? nullptr : &*found;
    };
    switch (element.kind) {
    case Kind::Bus: return in(bars);
    case Kind::Branch:
    case Kind::DcLine: return in(links);
    case Kind::Note: return in(notes);
    default: return in(devices);
    }
}

} // namespace nodal::ui
