#include "ui/charts/chart_view.h"

#include "ui/charts/builder.h"
#include "ui/export/export_menu.h"
#include "ui/style/text.h"

#include <QMouseEvent>
#include <QToolTip>

#include <cmath>

namespace nodal::ui {
namespace {

QString shown(double value) { return QString::number(value, 'g', std::abs(value) >= 1e4 ? 8 : 5); }

} // namespace

ChartView::ChartView(QWidget* parent) : QChartView(parent) {
    setFrameShape(QFrame::NoFrame);
    setRenderHint(QPainter::Antialiasing);
    setRubberBand(QChartView::RectangleRubberBand);
    setMinimumSize(200, 90);
    setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Ignored);
    chart()->setBackgroundVisible(false);
    rebuilding_.setSingleShot(true);
    connect(&rebuilding_, &QTimer::timeout, this, &ChartView::rebuild);
    offerFigureExports(this, [this] { return figureOf(description_); });
}

void ChartView::show(Chart description) {
    const bool another = description.key != description_.key;
    description_ = std::move(description);
    setAccessibleName(translated(description_.title));
    if (another) rebuilding_.start(0);
    else schedule();
}

void ChartView::showNow(Chart description) {
    description_ = std::move(description);
    rebuild();
}

void ChartView::schedule() {
    // A small chart keeps up with a drag. A large one would make it stutter, so it waits for a pause.
    std::size_t points = description_.heat ? description_.heat->values.size() : 0;
    for (const Series& series : description_.series) points += series.y.size();
    if (!rebuilding_.isActive() || points > 250) rebuilding_.start(120);
}

void ChartView::rebuild() {
    if (!isVisible()) return;
    setBackgroundBrush(theme().paper);
    const std::unique_ptr<QChart> old(chart());
    setChart(buildChart(description_, theme(), size()).release());
    chart()->setVisible(!description_.series.empty() || description_.heat);
}

bool ChartView::event(QEvent* event) {
    if (event->type() == QEvent::Show) rebuilding_.start(0);
    if (event->type() == QEvent::Resize || event->type() == QEvent::PaletteChange ||
        event->type() == QEvent::StyleChange)
        schedule();
    return QChartView::event(event);
}

std::optional<std::size_t> ChartView::categoryAt(QPointF point) const {
    if (chart()->series().empty() || !chart()->plotArea().contains(point)) return std::nullopt;
    const double index = std::round(chart()->mapToValue(point).x());
    if (index < 0 || index >= static_cast<double>(description_.categories.size())) return std::nullopt;
    return static_cast<std::size_t>(index);
}

QString ChartView::readOut(QPointF point) const {
    QStringList lines;
    if (const auto category = categoryAt(point)) {
        lines << qt(description_.categories[*category]);
        if (const auto& heat = description_.heat) {
            const auto last = static_cast<int>(heat->rows.size()) - 1;
            const auto row =
                static_cast<std::size_t>(last - std::clamp(qRound(chart()->mapToValue(point).y()), 0, last));
            lines = {tr("%1, at %2").arg(qt(heat->rows[row]), lines[0]),
                     tr("%1: %2").arg(translated(heat->title),
                                      shown(heat->values[row * description_.categories.size() + *category]))};
        }
        if (const auto& heat = description_.heat; heat && heat->timeline) lines = {lines[0]};
        for (const Series& series : description_.series)
            if (std::isfinite(series.y[*category]))
                lines << tr("%1: %2").arg(translated(series.name.empty() ? description_.yTitle : series.name),
                                          shown(series.y[*category]));
    } else if (!chart()->series().empty() && chart()->plotArea().contains(point)) {
        double nearest = 40;
        for (const Series& series : description_.series) {
            for (std::size_t i = 0; i < series.x.size(); ++i) {
                const double distance =
                    QLineF(chart()->mapToPosition(
                               {series.x[i], description_.logarithmic ? std::log10(series.y[i]) : series.y[i]}),
                           point)
                        .length();
                if (!(distance <= nearest)) continue;
                nearest = distance;
                lines = {translated(series.name), tr("%1: %2").arg(translated(description_.xTitle), shown(series.x[i])),
                         tr("%1: %2").arg(translated(description_.yTitle), shown(series.y[i]))};
            }
        }
    }
    return lines.join('\n').trimmed();
}

void ChartView::mousePressEvent(QMouseEvent* event) {
    pressedAt_ = event->position();
    QChartView::mousePressEvent(event);
}

void ChartView::mouseMoveEvent(QMouseEvent* event) {
    const QString text = event->buttons() == Qt::NoButton ? readOut(event->position()) : QString();
    QToolTip::showText(event->globalPosition().toPoint(), text.isEmpty() ? text : "<nobr>" + plainTip(text) + "</nobr>",
                       this);
    QChartView::mouseMoveEvent(event);
}

void ChartView::mouseReleaseEvent(QMouseEvent* event) {
    if (event->button() != Qt::LeftButton) return; // Qt would zoom out on the right button, which is the menu's.
    const QPointF moved = event->position() - pressedAt_;
    if (std::min(std::abs(moved.x()), std::abs(moved.y())) >= 5) {
        QChartView::mouseReleaseEvent(event);
        return;
    }
    setRubberBand(QChartView::NoRubberBand); // Drops the band, so that a shaky click does not zoom.
    setRubberBand(QChartView::RectangleRubberBand);
    if (const auto category = categoryAt(event->position()); category && *category < description_.elements.size())
        emit elementClicked(description_.elements[*category]);
}

void ChartView::mouseDoubleClickEvent(QMouseEvent* /*event*/) { chart()->zoomReset(); }

} // namespace nodal::ui
