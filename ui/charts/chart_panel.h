#pragma once

#include "ui/charts/chart_view.h"

#include <QListWidget>

namespace nodal::ui {

/// A list of charts beside the chosen one.
class ChartPanel : public QWidget {
    Q_OBJECT
public:
    explicit ChartPanel(QWidget* parent = nullptr);
    /// Keeps the same chart chosen if it is still there.
    void setCharts(std::vector<Chart> charts);
    ChartView& view() const { return *view_; }

private:
    void showChosen();

    std::vector<Chart> charts_;
    std::string wanted_;
    QListWidget* list_;
    ChartView* view_;
    QWidget* none_;
};

} // namespace nodal::ui
