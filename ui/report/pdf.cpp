#include "engine/results/markup.h"
#include "ui/report/report.h"
#include "ui/style/text.h"
#include "ui/style/theme.h"

#include <QBuffer>
#include <QColor>
#include <QFont>
#include <QFontMetricsF>
#include <QPageLayout>
#include <QPageSize>
#include <QPainter>
#include <QPdfWriter>
#include <QScopedValueRollback>

#include <algorithm>
#include <functional>
#include <utility>

namespace nodal::ui {

namespace {

/// Sets blocks down the pages. Qt's own text documents would turn the figures into bitmaps.
class Pages {
public:
    Pages(QPdfWriter& pdf, QString title)
        : pdf_(pdf), painter_(&pdf), title_(std::move(title)), width_(pdf.width()), height_(pdf.height() - 24) {
        writeFooter();
        write(title_, figureFont(20, QFont::DemiBold), colours_.ink, 4);
    }

    void add(const Report::Heading& heading) { heading_ = heading.text; }
    void add(const Report::Paragraph& paragraph) {
        write(paragraph.text, figureFont(paragraph.muted ? 10 : 11), paragraph.muted ? colours_.muted : colours_.ink,
              7);
    }

    void add(const ExportableFigure& figure) {
        FigureFormat format = FigureFormat::naturalFor(figure);
        format.size =
            figure.shrinksWhole
                ? figure.naturalSize.scaled(width_, 0.7 * height_, Qt::KeepAspectRatio).boundedTo(figure.naturalSize)
                : QSizeF(width_, 0.305 * height_);
        format.points = figure.shrinksWhole ? normalPoints * format.size.width() / figure.naturalSize.width() : 7.5;
        makeRoom(format.size.height());
        painter_.save();
        painter_.translate((width_ - format.size.width()) / 2, y_);
        painter_.setClipRect(QRectF({}, format.size));
        paintFigure(painter_, figure, format, true);
        painter_.setClipping(false);
        painter_.setPen(QPen(colours_.paper, 2)); // Viewers let a map's layers leak at the edge of a clip.
        painter_.setBrush(Qt::NoBrush);
        painter_.drawRect(QRectF({}, format.size));

        painter_.restore();
        y_ += format.size.height() + 10;
    }

    /// A table too wide for the page goes on below, with its first column again.
    void add(const Table& table) {
        std::vector<double> widths;
        for (std::size_t c = 0; c < table.columns.size(); ++c) {
            double width = QFontMetricsF(small_).horizontalAdvance(qt(table.columns[c].unit));
            for (const QString& word : translated(table.columns[c].label).split(' '))
                width = std::max(width, QFontMetricsF(bold_).horizontalAdvance(word));
            for (const auto& row : table.rows)
                width = std::max(width, QFontMetricsF(small_).horizontalAdvance(qt(table.columns[c].show(row[c]))));
            widths.push_back(std::min(width + 1, (table.columns.size() == 2 ? 0.7 : 0.42) * width_) + 2 * padding);
        }
        for (std::size_t next = 1, part = 0; part == 0 || next < widths.size(); ++part) {
            std::vector<std::size_t> columns{0};
            double used = widths[0];
            for (; next < widths.size() && (columns.size() == 1 || used + widths[next] <= width_); ++next) {
                columns.push_back(next);
                used += widths[next];
            }
            makeRoom(110);
            if (!table.title.empty())
                write(translated(table.title) + (part > 0 ? QObject::tr(", continued") : ""),
                      figureFont(11, QFont::DemiBold), colours_.ink, 2);
            addPart(table, columns, widths);
        }
    }

private:
    static constexpr double padding = 4;

    void writeFooter() {
        painter_.setFont(small_);
        painter_.setPen(colours_.muted);
        const QRectF line(0, height_ + 10, width_, 14);
        painter_.drawText(line, Qt::AlignLeft, QFontMetricsF(small_).elidedText(title_, Qt::ElideRight, width_ - 60));
        painter_.drawText(line, Qt::AlignRight, QString::number(++page_));
    }

    /// A heading waits for what follows it, so that it never ends a page. True if a page was begun.
    bool makeRoom(double height) {
        const QString heading = std::exchange(heading_, {});
        const bool full = y_ > 0 && y_ + height + (heading.isEmpty() ? 0 : 44) > height_;
        if (full) {
            pdf_.newPage();
            y_ = 0;
            writeFooter();
        }
        if (heading.isEmpty()) return full;
        y_ += y_ > 0 ? 10 : 0;
        write(heading, figureFont(14, QFont::DemiBold), colours_.ink, 3);
        painter_.fillRect(QRectF(0, y_, width_, 0.7), colours_.faint);
        y_ += 7;
        return full;
    }

    void write(const QString& text, const QFont& font, const QColor& colour, double gapBelow) {
        const double height =
            QFontMetricsF(font).boundingRect(QRectF(0, 0, width_, 0), Qt::TextWordWrap, text).height();
        makeRoom(height);
        painter_.setFont(font);
        painter_.setPen(colour);
        painter_.drawText(QRectF(0, y_, width_, height), Qt::TextWordWrap | Qt::TextDontClip, text);
        y_ += height + gapBelow;
    }

    void addPart(const Table& table, const std::vector<std::size_t>& columns, const std::vector<double>& widths) {
        double total = 0;
        std::vector<int> sides;
        for (const std::size_t c : columns) {
            total += widths[c];
            sides.push_back(Qt::TextWordWrap | (isNumeric(table, c) ? Qt::AlignRight : Qt::AlignLeft) |
                            Qt::AlignAbsolute);
        }
        const auto heightOf = [&](const QStringList& cells, const QFont& font) {
            double height = 0;
            for (qsizetype i = 0; i < cells.size(); ++i)
                height = std::max(
                    height, QFontMetricsF(font)
                                .boundingRect(QRectF(0, 0, widths[columns[i]] - 2 * padding, 0), sides[i], cells[i])
                                .height());
            return height + 2;
        };
        const auto put = [&](const QStringList& cells, const QFont& font, const QColor& colour) {
            const double height = heightOf(cells, font);
            painter_.setFont(font);
            painter_.setPen(colour);
            double x = 0;
            for (qsizetype i = 0; i < cells.size(); x += widths[columns[i++]])
                painter_.drawText(QRectF(x + padding, y_ + 1, widths[columns[i]] - 2 * padding, height - 2),
                                  sides[i] | Qt::AlignBottom | Qt::TextDontClip, cells[i]);
            y_ += height;
        };
        const auto across = [&](const std::function<std::string(std::size_t)>& textAt) {
            QStringList cells;
            for (const std::size_t c : columns) cells << qt(textAt(c));
            return cells;
        };
        for (std::size_t r = 0; r < table.rows.size(); ++r) {
            const QStringList cells = across([&](std::size_t c) { return table.columns[c].show(table.rows[r][c]); });
            if (makeRoom(heightOf(cells, small_)) || r == 0) {
                put(across([&](std::size_t c) { return table.columns[c].label; }), bold_, colours_.ink);
                if (const QStringList units = across([&](std::size_t c) { return table.columns[c].unit; });
                    !units.join("").isEmpty())
                    put(units, small_, colours_.muted);
                painter_.fillRect(QRectF(0, y_, total, 0.7), colours_.wire);
                y_ += 1;
            }
            if (r % 2 == 1) painter_.fillRect(QRectF(0, y_, total, heightOf(cells, small_)), colours_.window);
            put(cells, small_, colours_.ink);
        }
        y_ += 14;
    }

    QPdfWriter& pdf_;
    QPainter painter_;
    const Theme& colours_ = lightTheme();
    QFont small_ = figureFont(9);
    QFont bold_ = figureFont(9, QFont::DemiBold);
    QString title_;
    QString heading_;
    double width_;
    double height_;
    double y_ = 0;
    int page_ = 0;
};

} // namespace

QByteArray toPdf(const Report& report) {
    const QScopedValueRollback onPaper(typeScale(), 1.0);
    QBuffer buffer;
    buffer.open(QIODevice::WriteOnly);
    QPdfWriter pdf(&buffer);
    pdf.setCreator("Nodal Studio");
    pdf.setTitle(report.title);
    pdf.setResolution(96);
    pdf.setPageSize(QPageSize::A4);
    pdf.setPageMargins({18, 18, 18, 12}, QPageLayout::Millimeter);
    {
        Pages pages(pdf, report.title);
        for (const Report::Block& block : report.blocks) std::visit([&](const auto& each) { pages.add(each); }, block);
    }
    return buffer.data();
}

} // namespace nodal::ui
