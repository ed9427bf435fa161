#include "ui/charts/chart_panel.h"

#include "ui/style/text.h"
#include "ui/style/widgets.h"

namespace nodal::ui {

ChartPanel::ChartPanel(QWidget* parent)
    : QWidget(parent), list_(new QListWidget), view_(new ChartView),
      none_(makeLabel(tr("Charts appear when the case has an answer."), "muted")) {
    list_->setObjectName("chartList");
    list_->setAccessibleName(tr("Charts"));
    list_->setFixedWidth(165);
    list_->setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
    auto* layout = tightLayout<QHBoxLayout>(this, 0, 1);
    layout->addWidget(list_);
    layout->addWidget(view_, 1);
    layout->addWidget(none_, 0, Qt::AlignCenter);
    connect(list_, &QListWidget::currentRowChanged, this, [this](int row) {
        if (row >= 0) wanted_ = charts_[row].key;
        showChosen();
    });
}

void ChartPanel::setCharts(std::vector<Chart> charts) {
    const bool sameList = std::ranges::equal(charts, charts_, {}, &Chart::title, &Chart::title);
    charts_ = std::move(charts);
    none_->setVisible(charts_.empty());
    list_->setVisible(!charts_.empty());
    view_->setVisible(!charts_.empty());
    if (!sameList) {
        const QSignalBlocker quiet(list_);
        list_->clear();
        for (const Chart& chart : charts_) list_->addItem(translated(chart.title));
        const auto chosen = std::ranges::find(charts_, wanted_, &Chart::key);
        list_->setCurrentRow(chosen == charts_.end() ? 0 : static_cast<int>(chosen - charts_.begin()));
    }
    showChosen();
}

void ChartPanel::showChosen() { view_->show(list_->currentRow() < 0 ? Chart() : charts_[list_->currentRow()]); }

} // namespace nodal::ui
