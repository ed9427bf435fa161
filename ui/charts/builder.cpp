#include "ui/charts/builder.h"

#include "ui/charts/heat_map_item.h"
#include "ui/style/text.h"
#include "ui/style/ticks.h"

#include <QAreaSeries>
#include <QBarSeries>
#include <QBarSet>
#include <QCategoryAxis>
#include <QChart>
#include <QCoreApplication>
#include <QGraphicsLayout>
#include <QGraphicsScene>
#include <QLegendMarker>
#include <QLineSeries>
#include <QPainter>
#include <QScatterSeries>
#include <QStackedBarSeries>

namespace nodal::ui {
namespace {

using Style = Series::Style;

/// Past this many, separate bars and markers are slow and too thin to see, and are drawn as areas and lines.
constexpr std::size_t mostMarks = 130;

/// Qt Charts takes every text for markup.
QString escaped(std::string_view text) { return translated(text).toHtmlEscaped(); }

struct Extent {
    double low = unlimited;
    double high = -unlimited;
    void cover(double value) {
        if (!std::isfinite(value)) return;
        low = std::min(low, value);
        high = std::max(high, value);
    }
};

class Builder {
public:
    Builder(const Chart& description, const Theme& colours, QSizeF size)
        : description_(description), colours_(colours), size_(size / typeScale()), chart_(std::make_unique<QChart>()),
          above_(description.categories.size()), below_(above_) {}

    std::unique_ptr<QChart> run() {
        for (const Series& series : description_.series) {
            const bool bars = series.style == Style::Bars || series.style == Style::Stacked;
            if (bars && series.y.size() <= mostMarks) addBars(series);
            else if (series.style == Style::Stacked) addArea(series);
            else if (series.style == Style::Region) addRegion(series);
            else if (series.style == Style::Points && series.y.size() <= 4 * mostMarks) addPoints(series);
            else addLines(series);
        }
        // Bars go in first, so that lines and points lie over them.
        for (QAbstractBarSeries* bars : {stacked_, grouped_})
            if (bars != nullptr) chart_->addSeries(bars);
        for (QAbstractSeries* series : overlays_ + markers_) chart_->addSeries(series);
        if (description_.heat) chart_->addSeries(new QLineSeries); // Axes map points only for a series.
        addAxes();
        dress();
        if (description_.heat) {
            chart_->setMargins({6, 6, description_.heat->timeline ? 12 : HeatMapItem::margin, 2});
            std::make_unique<HeatMapItem>(*chart_, *description_.heat, colours_)
                .release()
                ->show(); // The chart owns it.
        }
        return std::move(chart_);
    }

private:
    QColor colourOf(const Series& series) const { return colours_.seriesColour(series.colour); }
    bool isShort() const { return size_.height() < 260; }

    QPointF pointOf(const Series& series, std::size_t i) {
        const QPointF point(series.x.empty() ? static_cast<double>(i) : series.x[i],
                            description_.logarithmic ? std::log10(series.y[i]) : series.y[i]);
        x_.cover(point.x());
        y_.cover(point.y());
        return point;
    }

    /// The span of a stacked value.
    std::pair<double, double> stack(std::size_t i, double value) {
        double& end = value >= 0 ? above_[i] : below_[i];
        const double start = std::exchange(end, end + value);
        y_.cover(start);
        y_.cover(end);
        return {start, end};
    }

    void addBars(const Series& series) {
        const bool stacks = series.style == Style::Stacked;
        QAbstractBarSeries*& bars = stacks ? stacked_ : grouped_;
        if (bars == nullptr) bars = stacks ? static_cast<QAbstractBarSeries*>(new QStackedBarSeries) : new QBarSeries;
        bars->setBarWidth(series.y.size() < 5 ? 0.5 : 0.72);
        auto* set = new QBarSet(escaped(series.name));
        for (std::size_t i = 0; i < series.y.size(); ++i) {
            const double value = std::isfinite(series.y[i]) ? series.y[i] : 0;
            set->append(value);
            if (stacks) stack(i, value);
            y_.cover(value);
        }
        y_.cover(0);
        set->setColor(colourOf(series));
        set->setPen(colours_.grey ? QPen(colours_.ink, 0.6) : QPen(Qt::transparent, 0));
        bars->append(set);
    }

    void addArea(const Series& series) {
        QList<QPointF> starts;
        QList<QPointF> ends;
        for (std::size_t i = 0; i < series.y.size(); ++i) {
            const auto [start, end] = stack(i, std::isfinite(series.y[i]) ? series.y[i] : 0);
            for (const double side : {-0.5, 0.5}) {
                starts.emplace_back(static_cast<double>(i) + side, start);
                ends.emplace_back(static_cast<double>(i) + side, end);
            }
        }
        auto* area = new QAreaSeries;
        area->setUpperSeries(new QLineSeries(area));
        area->setLowerSeries(new QLineSeries(area));
        area->upperSeries()->replace(ends);
        area->lowerSeries()->replace(starts);
        area->setName(escaped(series.name));
        area->setColor(colourOf(series));
        area->setPen(QPen(Qt::transparent, 0));
        overlays_ << area;
    }

    void addRegion(const Series& series) {
        auto* area = new QAreaSeries;
        area->setUpperSeries(new QLineSeries(area));
        for (std::size_t i = 0; i < series.y.size(); ++i) area->upperSeries()->append(pointOf(series, i));
        QColor tint = colourOf(series);
        tint.setAlpha(45);
        area->setName(escaped(series.name));
        area->setColor(tint);
        area->setPen(QPen(Qt::transparent, 0));
        overlays_ << area;
    }

    void addPoints(const Series& series) {
        auto* points = new QScatterSeries;
        QList<QPointF> list;
        for (std::size_t i = 0; i < series.y.size(); ++i)
            if (std::isfinite(series.y[i])) list << pointOf(series, i);
        points->replace(list);
        points->setName(escaped(series.name));
        points->setMarkerSize(list.size() > 40 ? 4.5 : 8);
        if (colours_.grey) points->setMarkerShape(markerOf(series));
        points->setColor(colourOf(series));
        const QColor edge = colours_.grey ? colours_.ink : colours_.paper;
        points->setPen(QPen(list.size() > 40 ? colourOf(series) : edge, 1));
        overlays_ << points;
    }

    static QScatterSeries::MarkerShape markerOf(const Series& series) {
        constexpr std::array shapes{QScatterSeries::MarkerShapeCircle, QScatterSeries::MarkerShapeRectangle,
                                    QScatterSeries::MarkerShapeTriangle, QScatterSeries::MarkerShapeRotatedRectangle,
                                    QScatterSeries::MarkerShapeStar};
        return shapes[(series.colour + 5) % shapes.size()];
    }

    /// Each colour becomes a pattern of dashes and a few markers. Qt's legend draws only the dashes, so the marker goes
    /// into the name.
    void dressInGrey(QLineSeries& line, const Series& series, const QList<QPointF>& run) {
        const std::array<QList<qreal>, 8> dashes{
            {{}, {4, 2}, {1, 1.5}, {5, 1.5, 1, 1.5}, {8, 2}, {2, 3}, {4, 1, 1, 1, 1, 1}, {2, 1}}};
        QPen pen(series.colour >= 0 ? colours_.ink : QColor(0x909090), series.colour >= 0 ? 1.4 : 2.4, Qt::SolidLine,
                 Qt::FlatCap, Qt::RoundJoin);
        if (series.colour % 8 > 0) pen.setDashPattern(dashes[series.colour % 8]);
        line.setPen(pen);
        if (series.colour < 0) return;
        auto* marks = new QScatterSeries;
        const qsizetype step = 1 + run.size() / 9;
        for (qsizetype i = series.colour % step; i < run.size(); i += step) marks->append(run[i]);
        marks->setMarkerShape(markerOf(series));
        marks->setMarkerSize(6.5);
        marks->setPen(QPen(colours_.ink, 1));
        marks->setBrush(series.colour % 2 == 0 ? colours_.ink : colours_.paper);
        markers_ << marks;
        const QStringView glyphs = series.colour % 2 == 0 ? u"●■▲◆★" : u"○□△◇☆";
        if (!line.name().isEmpty()) line.setName(glyphs[series.colour % glyphs.size()] + (' ' + line.name()));
    }

    /// One Qt series for each unbroken run.
    void addLines(const Series& series) {
        QString name = escaped(series.name);
        QList<QPointF> run;
        for (std::size_t i = 0; i <= series.y.size(); ++i) {
            if (i < series.y.size() && std::isfinite(series.y[i])) {
                const QPointF point = pointOf(series, i);
                // A limit on each category is level across it.
                if (series.style == Style::Dashed && series.x.empty())
                    run << point - QPointF(0.5, 0) << point + QPointF(0.5, 0);
                else run << point;
                continue;
            }
            if (i < series.y.size() && !series.x.empty()) x_.cover(series.x[i]);
            if (run.isEmpty()) continue;
            auto* line = new QLineSeries;
            const bool dense = series.x.empty() && series.y.size() > mostMarks;
            const double width = series.style == Style::Dashed ? 1.3 : 2.2;
            QColor colour = colourOf(series);
            if (series.style == Style::Faint) colour.setAlpha(150);
            line->setPen(QPen(colour, dense || series.style == Style::Faint ? 1 : width,
                              series.style == Style::Dashed ? Qt::DashLine : Qt::SolidLine, Qt::FlatCap,
                              Qt::RoundJoin));
            line->setName(std::exchange(name, {}));
            if (colours_.grey && series.style == Style::Line) dressInGrey(*line, series, run);
            line->setPointsVisible(run.size() == 1);
            line->replace(withoutLevelPoints(std::exchange(run, {})));
            overlays_ << line;
        }
    }

    static QList<QPointF> withoutLevelPoints(const QList<QPointF>& run) {
        QList<QPointF> kept;
        for (qsizetype i = 0; i < run.size(); ++i)
            if (i == 0 || i + 1 == run.size() || run[i].y() != run[i - 1].y() || run[i].y() != run[i + 1].y())
                kept << run[i];
        return kept;
    }

    using TickLabel = std::function<QString(double value, double step)>;

    /// An axis that writes its own labels, again after every zoom, at steps of at least `smallestStep`.
    static QCategoryAxis* labelledAxis(double low, double high, double ticks, double smallestStep,
                                       const TickLabel& labelOf) {
        auto* axis = new QCategoryAxis;
        axis->setLabelsPosition(QCategoryAxis::AxisLabelsPositionOnValue);
        const auto relabel = [axis, ticks, smallestStep, labelOf](double from, double to) {
            if (!(to - from > 1e-9 * std::abs(to))) return;
            for (const QString& label : axis->categoriesLabels()) axis->remove(label);
            const double step =
                smallestStep > 0 && ticks >= to - from
                    ? smallestStep
                    : std::max(roundStep(to - from, smallestStep > 0 ? ticks / 1.42 : ticks), smallestStep);
            axis->setStartValue(from - step);
            for (auto tick = std::llround(std::ceil(from / step - 1e-6));
                 static_cast<double>(tick) * step <= to + 1e-6 * step; ++tick) {
                QString label = labelOf(static_cast<double>(tick) * step, step);
                while (axis->categoriesLabels().contains(label)) label += QChar(0x200B); // Qt wants them all different.
                axis->append(label, std::clamp(static_cast<double>(tick) * step, from, to));
            }
        };
        relabel(low, high);
        axis->setProperty("low", low);
        axis->setProperty("high", high);
        QObject::connect(axis, &QValueAxis::rangeChanged, axis, relabel);
        return axis;
    }

    static QCategoryAxis* numberAxis(Extent extent, double ticks, bool roundEnds, double smallestStep,
                                     const TickLabel& labelOf) {
        if (extent.low > extent.high) extent = {0, 1};
        // Equal values must not be blown up into noise.
        const double missing = std::max(std::max(2e-3 * std::abs(extent.high), 1e-3) - (extent.high - extent.low), 0.0);
        if (missing > 0) extent = {extent.low == 0 ? 0 : extent.low - 10 * missing, extent.high + 10 * missing};
        if (roundEnds) {
            const double air = 0.03 * (extent.high - extent.low);
            const double step = std::max(roundStep(extent.high - extent.low, ticks), smallestStep);
            const bool fromZero = extent.low > -1e-3 * air && extent.low < step;
            // The ends go on to the next tick only if it is near.
            const auto outwards = [&](double end) {
                const double tick = std::ceil((end + air) / step) * step;
                return tick - end < 0.7 * step ? tick : end + 2 * air;
            };
            extent = {fromZero ? 0 : -outwards(-extent.low), outwards(extent.high)};
        } else if (smallestStep == 0) {
            extent = {extent.low - 0.01 * (extent.high - extent.low), extent.high + 0.01 * (extent.high - extent.low)};
        }
        return labelledAxis(extent.low, extent.high, ticks, smallestStep, labelOf);
    }

    QCategoryAxis* categoryAxis() const {
        const QFontMetricsF metrics(figureFont(11 / typeScale()));
        const auto count = static_cast<double>(description_.categories.size());
        const double room = size_.width() - (isShort() || description_.heat ? 210 : 80);
        const auto fitted = [metrics, most = std::max(room / count - 8, 64.0)](const std::string& category) {
            return metrics.elidedText(qt(category), Qt::ElideRight, most);
        };
        const double widest =
            metrics.horizontalAdvance(fitted(std::ranges::max(description_.categories, {}, &std::string::size)));
        const bool upright = count <= 30 && widest > 16 && (widest + 5) * count > room;
        auto* axis = labelledAxis(-0.5, count - 0.5, room / (upright ? 13 : widest + 5), 1,
                                  [fitted, categories = description_.categories](double value, double) {
                                      return value > -0.5 && value < static_cast<double>(categories.size()) - 0.5
                                                 ? fitted(categories[qRound(value)]).toHtmlEscaped()
                                                 : QString();
                                  });
        if (upright) axis->setLabelsAngle(-90);
        axis->setGridLineVisible(false);
        return axis;
    }

    QCategoryAxis* rowAxis(const std::vector<std::string>& rows) const {
        const auto count = static_cast<double>(rows.size());
        auto* axis = labelledAxis(-0.5, count - 0.5, (size_.height() - 90) / 14, 1, [rows](double value, double) {
            const auto fromBottom = static_cast<std::size_t>(std::max(qRound(value), 0));
            return fromBottom < rows.size() ? qt(rows[rows.size() - 1 - fromBottom]).toHtmlEscaped() : QString();
        });
        axis->setGridLineVisible(description_.heat->timeline);
        return axis;
    }

    void addAxes() {
        const TickLabel plain = [](double value, double step) { return grouped(value, decimalsFor(step)); };
        const TickLabel power = [](double value, double) {
            return QStringLiteral("10<sup>%1</sup>").arg(qRound(value));
        };
        QCategoryAxis* x = description_.categories.empty()
                               ? numberAxis(x_, size_.width() / 100, false, description_.wholeX ? 1 : 0, plain)
                               : categoryAxis();
        QCategoryAxis* y = description_.heat
                               ? rowAxis(description_.heat->rows)
                               : numberAxis(y_, std::max((size_.height() - 80) / 42, 3.0), true,
                                            description_.logarithmic ? 1 : 0, description_.logarithmic ? power : plain);
        for (const auto& [axis, title, side] :
             {std::tuple(x, description_.xTitle, Qt::AlignBottom), std::tuple(y, description_.yTitle, Qt::AlignLeft)}) {
            chart_->addAxis(axis, side);
            for (QAbstractSeries* series : chart_->series()) series->attachAxis(axis);
            axis->setRange(axis->property("low").toDouble(), axis->property("high").toDouble());
            axis->setTitleText(escaped(title));
            // Qt would cut a long title short.
            const double room = axis == x ? size_.width() - 90 : size_.height() - 100;
            const double fitting =
                12 * room / QFontMetricsF(figureFont(12 / typeScale())).horizontalAdvance(translated(title) + ' ');
            axis->setTitleFont(figureFont(std::clamp(fitting, 9.0, isShort() ? 10.0 : 12.0)));
            axis->setTitleBrush(colours_.muted);
            axis->setLabelsFont(figureFont(isShort() ? 10 : 11));
            axis->setLabelsColor(colours_.wire);
            axis->setTruncateLabels(false);
            axis->setLinePenColor(colours_.faint);
            axis->setGridLineColor(colours_.faint);
        }
    }

    void dress() {
        // In a low panel the list beside the chart names it, and the legend goes where there is room.
        if (!isShort()) chart_->setTitle(escaped(description_.title));
        chart_->setTitleFont(figureFont(14, QFont::DemiBold));
        chart_->setTitleBrush(colours_.ink);
        chart_->setBackgroundBrush(colours_.paper);
        chart_->setBackgroundPen(Qt::NoPen);
        chart_->setBackgroundRoundness(0);
        chart_->layout()->setContentsMargins(0, 0, 0, 0);
        chart_->setMargins({6, 6, 12, 2});
        QLegend& legend = *chart_->legend();
        double width = 0;
        for (QLegendMarker* marker : legend.markers()) {
            marker->setVisible(!marker->label().isEmpty());
            if (marker->type() != QLegendMarker::LegendMarkerTypeXY) marker->setShape(QLegend::MarkerShapeRectangle);
            if (!marker->label().isEmpty())
                width += QFontMetricsF(figureFont(11 / typeScale())).horizontalAdvance(marker->label()) + 40;
        }
        legend.setVisible(width > 0);
        legend.setAlignment(isShort() || width > size_.width() - 40 ? Qt::AlignRight : Qt::AlignTop);
        legend.setMarkerShape(QLegend::MarkerShapeFromSeries);
        legend.setFont(figureFont(isShort() ? 10 : 11));
        legend.setLabelColor(colours_.wire);
        legend.layout()->setContentsMargins(legend.alignment() == Qt::AlignRight ? 14 : 0, 0, 0, 0);
    }

    const Chart& description_;
    const Theme& colours_;
    QSizeF size_;
    std::unique_ptr<QChart> chart_;
    QAbstractBarSeries* stacked_ = nullptr;
    QAbstractBarSeries* grouped_ = nullptr;
    QList<QAbstractSeries*> overlays_;
    QList<QAbstractSeries*> markers_;
    std::vector<double> above_;
    std::vector<double> below_;
    Extent x_;
    Extent y_;
};

} // namespace

std::unique_ptr<QChart> buildChart(const Chart& chart, const Theme& colours, QSizeF size) {
    return Builder(chart, colours, size).run();
}

ExportableFigure figureOf(const Chart& chart) {
    const auto paint = [chart](QPainter& painter, const FigureStyle& style) {
        const QSizeF size = style.size;
        QGraphicsScene scene;
        QChart* built = buildChart(chart, style.colours, size).release();
        built->setTitle(
            wrapped(style.title, built->titleFont(), size.width() - 30).toHtmlEscaped().replace('\n', "<br>"));
        scene.addItem(built);
        built->setGeometry(QRectF({}, size));
        for (int pass = 0; pass < 2; ++pass) {
            built->layout()->invalidate();
            built->layout()->activate();
        }
        scene.render(&painter, QRectF({}, size), QRectF({}, size));
    };
    return {qt(chart.key), translated(chart.title), QSizeF(160, 100) * pixelsPerMm, paint, tableOf(chart)};
}

} // namespace nodal::ui
