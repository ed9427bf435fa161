#include "ui/diagram/figure.h"

#include "ui/diagram/painter.h"
#include "ui/style/text.h"

#include <QFont>
#include <QPainter>

#include <algorithm>

namespace nodal::ui {

ExportableFigure figureOf(const Scene& scene, std::vector<ElementRef> highlighted) {
    const QRectF bounds = scene.geometry().bounds.isEmpty() ? QRectF(0, 0, 600, 400) : scene.geometry().bounds;
    // Large enough for every label, up to a sheet of A0.
    const double scale =
        std::min({std::clamp(620 / bounds.width(), 0.62, 1.0), 4200 / bounds.width(), 3000 / bounds.height()});
    ExportableFigure figure{"diagram", {}, bounds.size() * scale + QSizeF(190, 50), {}, {}, true};
    figure.paint = [scene, highlighted = std::move(highlighted)](QPainter& painter, const FigureStyle& style) {
        const QFont titleFont = figureFont(14, QFont::DemiBold);
        const QString title = wrapped(style.title, titleFont, style.size.width() - 20);
        const double top = title.isEmpty() ? 0 : 30 + 18 * static_cast<double>(title.count('\n'));
        painter.translate(0, top);
        const Viewport viewport =
            Viewport::fitting(scene.geometry().bounds, style.size - QSizeF(0, top), !scene.field().empty());
        Labeller labeller;

        const auto labels =
            paintDiagram(painter, scene, viewport, style.colours, labeller, {style.vector, false, highlighted});
        paintArrows(painter, scene, viewport, style.colours, labels, 0);
        const QRectF band(0, -top, style.size.width(), top);
        painter.fillRect(band, style.colours.paper);
        painter.setFont(titleFont);
        painter.setPen(style.colours.ink);
        painter.drawText(band, Qt::AlignCenter, title);
    };
    figure.data.columns = {
        {"bus", "", "", 0},
        {QStringLiteral("%1 (%2)").arg(scene.layer().title, scene.layer().unit).toStdString(), "", "", 0}};
    for (std::size_t i = 0; i < scene.values().size(); ++i)
        figure.data.rows.push_back({wholeCell(scene.geometry().bars[i].element.id), scene.values()[i]});
    return figure;
}

} // namespace nodal::ui
