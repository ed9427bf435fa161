#include "ui/pages/result_view.h"

#include "engine/layout/layout.h"
#include "ui/charts/builder.h"
#include "ui/charts/chart_view.h"
#include "ui/diagram/view.h"
#include "ui/export/export_menu.h"
#include "ui/pages/headline_strip.h"
#include "ui/pages/hour_slider.h"
#include "ui/pages/problem_list.h"
#include "ui/style/text.h"
#include "ui/style/widgets.h"
#include "ui/tables/table_view.h"

#include <QSplitter>

namespace nodal::ui {
namespace {

/// The first cells of a row, which say what it is.
QString captionOf(const Table& table, std::size_t row) {
    QStringList parts;
    for (std::size_t c = 0; c < std::min<std::size_t>(table.columns.size(), 3); ++c)
        if (const std::string text = table.columns[c].show(table.rows[row][c]); !text.empty())
            parts << QStringLiteral("%1: %2 %3")
                         .arg(translated(table.columns[c].label), qt(text), qt(table.columns[c].unit))
                         .trimmed();
    return parts.join("     ");
}

} // namespace

ResultView::ResultView(QWidget* parent)
    : QWidget(parent), strip_(new HeadlineStrip), pictures_(new QTabWidget), tables_(new QTabWidget),
      diagramTab_(new QFrame(this)), caption_(makeParagraph({})), hours_(new HourSlider), diagram_(new DiagramView) {
    pictures_->setObjectName("pictures");
    tables_->setObjectName("tables");
    diagramTab_->setProperty("role", "paper");
    diagramTab_->hide();
    caption_->setContentsMargins(14, 6, 14, 2);
    auto* diagramLayout = tightLayout<QVBoxLayout>(diagramTab_);
    auto* heading = tightLayout<QHBoxLayout>();
    heading->addWidget(caption_, 1);
    heading->addWidget(hours_, 1);
    hours_->setContentsMargins(0, 3, 14, 0);
    diagramLayout->addLayout(heading);
    diagramLayout->addWidget(diagram_, 1);
    offerFigureExports(diagram_, [this] { return diagram_->figure(); });

    auto* splitter = new QSplitter(Qt::Vertical);
    splitter->addWidget(pictures_);
    splitter->addWidget(tables_);
    splitter->setHandleWidth(1);
    splitter->setChildrenCollapsible(false);
    splitter->setStretchFactor(0, 2);
    splitter->setStretchFactor(1, 1);
    splitter->setSizes({420, 200});
    auto* layout = tightLayout<QVBoxLayout>(this);
    layout->addWidget(strip_);
    layout->addWidget(splitter, 1);
    connect(&solving_, &Job::failed, caption_, &QLabel::setText);
}

void ResultView::setOutdated(bool outdated) { strip_->setOutdated(outdated); }

void ResultView::setResult(std::shared_ptr<const Result> result) {
    const QString shownBefore = pictures_->tabText(pictures_->currentIndex());
    solving_.cancel();
    for (QTabWidget* tabs : {pictures_, tables_}) {
        while (tabs->count() > 0) {
            QWidget* page = tabs->widget(0);
            tabs->removeTab(0);
            if (page != diagramTab_) delete page;
        }
    }
    diagram_->changeScene([](Scene& scene) { scene = Scene(); });
    needsFit_ = true;
    result_ = std::move(result);
    if (!result_) return;
    if (result_->status == Status::Solved) strip_->showFigures(result_->figures);
    else strip_->showMessage(qt(result_->message), true);

    for (const Chart& chart : result_->charts) {
        auto* view = new ChartView;
        view->show(chart);
        pictures_->addTab(view, translated(chart.title));
    }
    for (const Table& table : result_->tables)
        if (!table.rows.empty()) addTable(table);
    if (!result_->problems.empty()) {
        auto* problems = new ProblemList;
        problems->setProblems(result_->problems);
        tables_->addTab(problems, tr("Problems (%1)").arg(result_->problems.size()));
    }
    for (int tab = 0; tab < pictures_->count(); ++tab)
        if (pictures_->tabText(tab) == shownBefore) pictures_->setCurrentIndex(tab);
    pictures_->setVisible(pictures_->count() > 0);
}

void ResultView::addTable(const Table& table) {
    auto* model = new ResultModel;
    auto* view = new TableView(model);
    model->setTable({result_, &table});
    view->setObjectName(qt(table.key));
    view->setAccessibleName(translated(table.title));
    view->setSelectionBehavior(QAbstractItemView::SelectRows);
    tables_->addTab(view, translated(table.title));
    if (!table.stateOf) return;
    hours_->setVisible(table.timeline.has_value());
    if (table.timeline) {
        hours_->setCount(static_cast<int>(table.rows.size()));
        diagram_->changeScene([&](Scene& scene) { scene.fixPriceScale(table.timeline->low, table.timeline->high); });
        connect(hours_, &HourSlider::rowChosen, view, &TableView::chooseRow);
    }
    // Where the rows are elements or hours, the diagram says more than a chart, so it comes first.
    pictures_->insertTab(table.elements.empty() && !table.timeline ? pictures_->count() : 0, diagramTab_,
                         tr("Diagram"));
    pictures_->setCurrentIndex(0);
    connect(view, &TableView::rowChosen, this, [this, &table](int row) { showState(table, row); });
    connect(view, &QTableView::clicked, this, [this] { pictures_->setCurrentWidget(diagramTab_); });
    view->selectRow(0);
}

void ResultView::showState(const Table& table, int row) {
    solving_.start([this, keep = result_, &table, row,
                    drawn = needsFit_ ? Diagram() : diagram_->scene().grid().diagram](const std::stop_token& stop) {
        auto state = std::make_shared<SolvedCase>(table.stateOf(row));
        state->grid.diagram = drawn.buses.empty() ? completedDiagram(state->grid, 1, 1, stop) : drawn;
        return [this, state, &table, row] {
            caption_->setText(captionOf(table, row) +
                              (state->solution.solved() ? QString() : '\n' + qt(state->solution.message)));
            diagram_->changeScene([&](Scene& scene) {
                scene.setCase({state, &state->grid});
                scene.setSolution({state, &state->solution});
            });
            hours_->showRow(row);
            const bool first = std::exchange(needsFit_, false);
            if (first) diagram_->fit();
            if (table.elements.empty()) return;
            diagram_->setHighlighted({table.elements[row]});
            if (!first) diagram_->reveal(table.elements[row]);
        };
    });
}

void ResultView::fillExportMenu(QMenu& menu) {
    if (!result_) return;
    if (!diagram_->scene().geometry().bars.empty())
        addFigureExports(*menu.addMenu(tr("Diagram")), this, diagram_->figure());
    for (const Chart& chart : result_->charts)
        addFigureExports(*menu.addMenu(translated(chart.title)), this, figureOf(chart));
    menu.addSeparator();
    addResultExports(menu, this, result_);
}

} // namespace nodal::ui
