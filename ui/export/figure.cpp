#include "ui/export/figure.h"

#include "engine/io/files.h"

#include <QBuffer>
#include <QFileInfo>
#include <QPainter>
#include <QPdfWriter>
#include <QSvgGenerator>

namespace nodal::ui {
namespace {

void paintOn(QPaintDevice& device, const ExportableFigure& figure, QSizeF size, double magnification, bool vector) {
    QPainter painter(&device);
    painter.setRenderHints(QPainter::Antialiasing | QPainter::TextAntialiasing);
    painter.scale(magnification, magnification);
    figure.paint(painter, size, vector);
}

void writeSvg(QBuffer& buffer, const ExportableFigure& figure, QSizeF size) {
    QSvgGenerator svg;
    svg.setOutputDevice(&buffer);
    svg.setResolution(96);
    svg.setSize(size.toSize());
    svg.setViewBox(QRectF({}, size));
    svg.setTitle(figure.name);
    svg.setDescription("Made with Nodal Studio");
    paintOn(svg, figure, size, 1, true);
    // A viewer without the font should fall back to one like it.
    buffer.buffer().replace("font-family=\"Inter\"", "font-family=\"Inter, Helvetica, Arial, sans-serif\"");
}

void writePdf(QBuffer& buffer, const ExportableFigure& figure, QSizeF size) {
    QPdfWriter pdf(&buffer);
    pdf.setCreator("Nodal Studio");
    pdf.setTitle(figure.name);
    pdf.setResolution(96);
    pdf.setPageSize(QPageSize(size / pixelsPerMm, QPageSize::Millimeter, {}, QPageSize::ExactMatch));
    pdf.setPageMargins({});
    paintOn(pdf, figure, size, 1, true);
}

} // namespace

ExportableFigure magnified(ExportableFigure figure, double factor) {
    figure.paint = [paint = figure.paint, factor](QPainter& painter, QSizeF size, bool vector) {
        painter.scale(factor, factor);
        paint(painter, size / factor, vector);
    };
    return figure;
}

QImage renderImage(const ExportableFigure& figure, QSizeF size, int dpi) {
    const double magnification = dpi / 96.0;
    const QSizeF pixels = size * magnification;
    QImage image;
    if (pixels.width() * pixels.height() <= 2e8 && std::max(pixels.width(), pixels.height()) < 32000)
        image = QImage(pixels.toSize(), QImage::Format_RGB32);
    if (image.isNull())
        throw InputError(QObject::tr("the image would be too large; lower its size or resolution").toStdString());
    image.fill(Qt::white);
    paintOn(image, figure, size, magnification, false);
    image.setDotsPerMeterX(qRound(dpi / 0.0254));
    image.setDotsPerMeterY(qRound(dpi / 0.0254));
    return image;
}

void saveFigure(const ExportableFigure& figure, const QString& path, QSizeF size, int dpi) {
    QBuffer buffer;
    buffer.open(QIODevice::WriteOnly);
    const QString format = QFileInfo(path).suffix().toLower();
    if (format == "svg") writeSvg(buffer, figure, size);
    else if (format == "pdf") writePdf(buffer, figure, size);
    else if (format == "png") renderImage(figure, size, dpi).save(&buffer, "PNG");
    else
        throw InputError(path.toStdString(), 0,
                         QObject::tr("a figure's name must end in .svg, .pdf or .png").toStdString());
    writeAtomically(path.toStdString(), {buffer.data().constData(), static_cast<std::size_t>(buffer.data().size())});
}

} // namespace nodal::ui
