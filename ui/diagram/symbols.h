#pragma once

#include "ui/diagram/pen.h"
#include "ui/diagram/scene.h"

// The engineers' symbols. `centre` is in screen coordinates.
namespace nodal::ui {

void paintPie(DiagramPen& pen, QPointF centre, double loading, bool atLimit, const Theme& colours);
/// The rings of a transformer, or the mark of a DC line.
void paintLinkSymbol(DiagramPen& pen, QPointF centre, const Geometry::Link& link, const QColor& colour,
                     const Theme& colours);
void paintDeviceSymbol(DiagramPen& pen, QPointF centre, const Geometry::Device& device, const QColor& colour,
                       const Theme& colours);

} // namespace nodal::ui
