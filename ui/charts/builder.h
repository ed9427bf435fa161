#pragma once

#include "engine/results/chart.h"
#include "ui/export/figure.h"
#include "ui/style/theme.h"

#include <memory>

class QChart;

namespace nodal::ui {

/// A chart description as a Qt chart, laid out for a size. Category i stands at x = i.
std::unique_ptr<QChart> buildChart(const Chart& chart, const Theme& colours, QSizeF size);
ExportableFigure figureOf(const Chart& chart);

} // namespace nodal::ui
