#pragma once

#include "engine/results/result.h"

#include <QImage>
#include <QString>

#include <functional>

class QPainter;

namespace nodal::ui {

struct Theme;

inline constexpr double pixelsPerMm = 96 / 25.4;
/// The size of a figure's small type when it is not magnified.
inline constexpr double normalPoints = 8.25;

/// How one figure is to be painted.
struct FigureStyle {
    QSizeF size;
    const Theme& colours;
    bool vector = false; ///< With no bitmaps.
    QString title;       ///< Empty for none.
};

/// A chart or diagram, ready to be drawn on white at any size. Sizes are in pixels at 96 dpi.
struct ExportableFigure {
    QString name; ///< For its file.
    QString title;
    QSizeF naturalSize;
    std::function<void(QPainter&, const FigureStyle&)> paint;
    Table data;
    bool shrinksWhole = false; ///< At less than its natural size it loses detail, unless its text shrinks too.
};

/// How a figure is to be written.
struct FigureFormat {
    QSizeF size;
    int dpi = 300;
    double points = normalPoints;
    bool grey = false;
    QString title;

    static FigureFormat naturalFor(const ExportableFigure& figure) {
        return {figure.naturalSize, 300, normalPoints, false, figure.title};
    }
};

/// At the painter's origin, in its units.
void paintFigure(QPainter& painter, const ExportableFigure& figure, const FigureFormat& format, bool vector);
/// Throws InputError if the image would be too large.
QImage renderImage(const ExportableFigure& figure, const FigureFormat& format);
QByteArray renderSvg(const ExportableFigure& figure, const FigureFormat& format);
/// Writes SVG, PDF or PNG, by the path's ending, atomically. Throws InputError.
void saveFigure(const ExportableFigure& figure, const QString& path, const FigureFormat& format);

} // namespace nodal::ui
