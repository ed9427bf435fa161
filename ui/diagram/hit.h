#pragma once

#include "ui/diagram/geometry.h"

namespace nodal::ui {

/// What lies under the pointer.
struct Hit {
    enum class Part : std::uint8_t { Body, Breaker, BarEnd, LinkEnd, Bend };
    ElementRef element;
    Part part = Part::Body;
    qsizetype index = 0; ///< Which end or bend; on a link's body, where a new bend would go.
};

struct Handle {
    Hit hit;
    QPointF at;
};

/// The points by which one element can be reshaped.
std::vector<Handle> handlesOf(const Geometry& geometry, ElementRef element);

/// `reach` is how near counts, in diagram coordinates. Breakers are only hit `withBreakers`, when they are drawn.
std::optional<Hit> hitAt(const Geometry& geometry, QPointF point, double reach, bool withBreakers);
const Geometry::Bar* barAt(const Geometry& geometry, QPointF point, double reach);
std::vector<ElementRef> elementsWithin(const Geometry& geometry, const QRectF& area);

} // namespace nodal::ui
