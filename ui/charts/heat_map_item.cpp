#include "ui/charts/heat_map_item.h"

#include "ui/diagram/legend.h"
#include "ui/style/text.h"

#include <QChart>
#include <QPainter>

#include <cmath>

namespace nodal::ui {

HeatMapItem::HeatMapItem(QChart& chart, HeatMap heat, const Theme& colours)
    : QGraphicsItem(&chart), chart_(chart), heat_(std::move(heat)), colours_(colours) {
    MapLayer layer;
    layer.smallestSpan = 0.2;
    if (heat_.aroundZero) layer.neutral = 0;
    scale_ = ColourScale::covering(heat_.values, layer);
    setZValue(5);
}

void HeatMapItem::paintCells(QPainter& painter) const {
    const auto rows = static_cast<double>(heat_.rows.size());
    const std::size_t columns = heat_.values.size() / heat_.rows.size();
    const QPointF origin = chart_.mapToPosition({-0.5, rows - 0.5});
    const QPointF step = chart_.mapToPosition({0.5, rows - 1.5}) - origin;
    const bool roomForNumbers = step.x() >= 30 && step.y() >= 13;
    const bool fine = std::max(-scale_.low, scale_.high) < 10 || (scale_.high - scale_.low < 20 && step.x() >= 44);
    const int decimals = fine ? 2 : 0;
    painter.setFont(figureFont(10));
    painter.setPen(colours_.ink);
    for (std::size_t row = 0; row < heat_.rows.size(); ++row) {
        for (std::size_t column = 0; column < columns; ++column) {
            const double value = heat_.values[row * columns + column];
            const QRectF cell(origin +
                                  QPointF(static_cast<double>(column) * step.x(), static_cast<double>(row) * step.y()),
                              QSizeF(step.x(), step.y()));
            if (std::isnan(value) || !cell.intersects(chart_.plotArea())) continue;
            if (heat_.timeline) {
                const double air = std::max(0.15 * cell.height(), (cell.height() - 30) / 2);
                painter.fillRect(cell.adjusted(0, air, 0.5, -air) & chart_.plotArea(),
                                 colours_.seriesColour(qRound(value)));
                continue;
            }
            // Each cell reaches under the next, so that no seam shows.
            painter.fillRect(cell.adjusted(0, 0, 0.5, 0.5) & chart_.plotArea(),
                             QColor(scale_.colourAt(scale_.shareOf(value), colours_)));
            if (roomForNumbers && chart_.plotArea().contains(cell.center()))
                painter.drawText(cell, Qt::AlignCenter, grouped(value, decimals));
        }
    }
}

void HeatMapItem::paint(QPainter* painter, const QStyleOptionGraphicsItem* /*option*/, QWidget* /*widget*/) {
    painter->setRenderHint(QPainter::Antialiasing, false);
    paintCells(*painter);
    if (heat_.timeline) return;
    const QRectF plot = chart_.plotArea();
    paintColourRamp(*painter, {plot.right() + 14, plot.top(), 14, plot.height()}, scale_, colours_);
    painter->translate(plot.right() + margin - 10, plot.center().y());
    painter->rotate(-90);
    painter->setFont(figureFont(12));
    painter->drawText(QRectF(-200, -10, 400, 20), Qt::AlignCenter, translated(heat_.title));
}

} // namespace nodal::ui
