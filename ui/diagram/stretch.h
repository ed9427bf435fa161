#pragma once

#include <QImage>

namespace nodal::ui {

/// Fills all of `target` with `source` stretched smoothly over a rectangle of its pixels, and with the source's edge
/// beyond that. Both are RGB32. It is several times quicker than QPainter, which allows for any transform.
void stretchOver(QImage& target, const QImage& source, const QRectF& area);

} // namespace nodal::ui
