#pragma once

#include "ui/diagram/scene.h"

namespace nodal::ui {

inline constexpr double legendWidth = 76;

/// Empty if the scene has no map.
QRectF legendRect(const Scene& scene, QSizeF size);
void paintLegend(QPainter& painter, const Scene& scene, QSizeF size, const Theme& colours);

/// An upright scale, with its ticks to the right.
void paintColourRamp(QPainter& painter, const QRectF& ramp, const ColourScale& scale, const Theme& colours);

} // namespace nodal::ui
