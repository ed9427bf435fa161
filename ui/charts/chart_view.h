#pragma once

#include "engine/results/chart.h"

#include <QChartView>
#include <QTimer>

namespace nodal::ui {

/// Shows a chart description. Hovering reads out values, a drag zooms in, and a double click zooms out.
class ChartView : public QChartView {
    Q_OBJECT
public:
    explicit ChartView(QWidget* parent = nullptr);

    /// Drawn a moment later and only if visible, so that charts never hold up the diagram.
    void show(Chart description);
    /// Draws it at once, for a chart that grows as a study runs.
    void showNow(Chart description);
    /// Draws it now, if it is visible.
    void rebuild();
    const Chart& description() const { return description_; }
    /// What hovering at a point of the widget says.
    QString readOut(QPointF point) const;

signals:
    void elementClicked(nodal::ElementRef element);

protected:
    bool event(QEvent* event) override;
    void mousePressEvent(QMouseEvent* event) override;
    void mouseMoveEvent(QMouseEvent* event) override;
    void mouseReleaseEvent(QMouseEvent* event) override;
    void mouseDoubleClickEvent(QMouseEvent* event) override;

private:
    void schedule();

    std::optional<std::size_t> categoryAt(QPointF point) const;

    Chart description_;
    QTimer rebuilding_;
    QPointF pressedAt_;
};

} // namespace nodal::ui
