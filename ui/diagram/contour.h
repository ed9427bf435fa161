#pragma once

#include <QPainterPath>

namespace nodal::ui {

/// The region where a grid of samples, given row by row, is above a level. Sample (x, y) is at the point (x, y).
QPainterPath regionAbove(const std::vector<float>& samples, int columns, float level);

} // namespace nodal::ui
