#pragma once

#include "engine/results/result.h"

#include <QImage>
#include <QSizeF>
#include <QString>

class QPainter;

namespace nodal::ui {

/// A chart or diagram, ready to be drawn on white at any size. Sizes are in pixels at 96 dpi.
struct ExportableFigure {
    QString name;
    QSizeF naturalSize;
    std::function<void(QPainter&, QSizeF, bool vector)> paint;
    Table data;
    bool shrinksWhole = false; ///< At less than its natural size it needs smaller text, or it would lose detail.
};

/// The same figure with its text and symbols larger or smaller.
ExportableFigure magnified(ExportableFigure figure, double factor);

inline constexpr double pixelsPerMm = 96 / 25.4;

/// Throws InputError if the image would be too large.
QImage renderImage(const ExportableFigure& figure, QSizeF size, int dpi);
/// Writes SVG, PDF or PNG, by the path's ending, atomically. Throws InputError.
void saveFigure(const ExportableFigure& figure, const QString& path, QSizeF size, int dpi);

} // namespace nodal::ui
