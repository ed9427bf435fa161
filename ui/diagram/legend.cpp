#include "ui/diagram/legend.h"

#include "ui/style/text.h"
#include "ui/style/ticks.h"

#include <QPainter>

namespace nodal::ui {

QRectF legendRect(const Scene& scene, QSizeF size) {
    if (scene.field().empty()) return {};
    const double width = legendWidth * typeScale();
    const double height = std::clamp(size.height() - 20, 110.0, 210.0 * typeScale());
    return {size.width() - width - 8, size.height() - height - 8, width, height};
}

void paintLegend(QPainter& painter, const Scene& scene, QSizeF size, const Theme& colours) {
    const QRectF card = legendRect(scene, size);
    if (card.isEmpty()) return;
    painter.setPen(colours.faint);
    painter.setBrush(colours.paper);
    painter.drawRoundedRect(card.translated(0.5, 0.5), 6, 6);

    double y = card.top() + 5;
    painter.setFont(figureFont(11, QFont::DemiBold));
    painter.setPen(colours.ink);
    for (const QString& word : scene.layer().title.split(' '))
        painter.drawText(QPointF(card.left() + 8, y += 13 * typeScale()), word);
    painter.setFont(figureFont(10));
    painter.setPen(colours.muted);
    painter.drawText(QPointF(card.left() + 8, y += 13 * typeScale()), scene.layer().unit);

    paintColourRamp(painter, {QPointF(card.left() + 9, y + 12), QPointF(card.left() + 23, card.bottom() - 12)},
                    scene.scale(), colours);
}

void paintColourRamp(QPainter& painter, const QRectF& ramp, const ColourScale& scale, const Theme& colours) {
    painter.setFont(figureFont(10));
    painter.setPen(colours.muted);
    QLinearGradient gradient(ramp.bottomLeft(), ramp.topLeft());
    constexpr int stops = 16;
    for (int i = 0; i <= stops; ++i)
        gradient.setColorAt(static_cast<double>(i) / stops,
                            QColor(scale.colourAt(static_cast<double>(i) / stops, colours)));
    painter.fillRect(ramp, gradient);
    const double step = roundStep(scale.high - scale.low, ramp.height() / (30 * typeScale()));
    for (auto tick = std::llround(std::ceil(scale.low / step - 1e-6));
         static_cast<double>(tick) * step <= scale.high + step * 1e-6; ++tick) {
        const double value = static_cast<double>(tick) * step;
        const QPointF at(ramp.right(), ramp.bottom() - scale.shareOf(value) * ramp.height());
        painter.drawLine(at, at + QPointF(3, 0));
        painter.drawText(at + QPointF(6, 3.5 * typeScale()),
                         (scale.low == -scale.high && tick > 0 ? "+" : "") + grouped(value, decimalsFor(step)));
    }
}

} // namespace nodal::ui
