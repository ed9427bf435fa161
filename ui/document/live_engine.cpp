#include "ui/document/live_engine.h"

#include "engine/studies/compare/compare.h"
#include "engine/studies/snapshot/snapshot.h"
#include "engine/studies/stability/stability.h"

namespace nodal::ui {

LiveEngine::LiveEngine(Document& document, QObject* parent) : QObject(parent), document_(document) {
    patience_.setSingleShot(true);
    patience_.setInterval(400);
    connect(&patience_, &QTimer::timeout, this, &LiveEngine::solve);
    connect(&document, &Document::networkChanged, this, &LiveEngine::request);
    connect(&document, &Document::selectionChanged, this, &LiveEngine::explain);
    connect(&document, &Document::replaced, this, [this] {
        solving_.cancel();
        result_ = lastSolved_ = pinned_ = nullptr;
        emit pinnedChanged();
        emit answered(nullptr);
        emit resultChanged();
    });
    connect(&solving_, &Job::failed, this, [this](const QString& reason) { giveUp(Status::NotConverged, reason); });
}

void LiveEngine::setAnalysis(Analysis analysis) {
    if (std::exchange(analysis_, analysis) != analysis) solve();
}

void LiveEngine::watchStability(bool watch) {
    if (std::exchange(stability_, watch) != watch) solve();
}

void LiveEngine::setPinned(bool pin) {
    pinned_ = pin && result_ && result_->solution.solved() ? result_ : nullptr;
    emit pinnedChanged();
    solve();
}

void LiveEngine::cancel() {
    if (!busy()) return;
    solving_.cancel();
    solveAgain_ = false;
    giveUp(Status::Cancelled, tr("Cancelled. The next edit solves again."));
}

void LiveEngine::giveUp(Status status, const QString& message) {
    auto result =
        std::make_shared<LiveResult>(LiveResult{document_.revision(), analysis_, document_.grid(), {}, {}, {}});
    result->solution.fail(status, message.toStdString());
    result->description = outcomeOf(result->solution);
    emit answered({result, &result->solution});
    finish(std::move(result));
}

void LiveEngine::request() {
    if (!busy()) {
        solve();
        return;
    }
    solveAgain_ = true;
    if (!patience_.isActive()) patience_.start();
}

void LiveEngine::solve() {
    solveAgain_ = false;
    patience_.stop();
    auto result =
        std::make_shared<LiveResult>(LiveResult{document_.revision(), analysis_, document_.grid(), {}, {}, {}});
    // A small case solves within a millisecond anyway, and from cold its cents do not depend on the edits before.
    const bool large = result->grid->buses.size() > 60;
    solving_.start([this, result, warm = large ? lastSolved_ : nullptr, pinned = pinned_,
                    stability = stability_](const std::stop_token& stop) {
        result->solution = analyse(*result->grid, result->analysis, warm ? &warm->solution : nullptr, stop);
        if (stability && result->solution.solved()) addIndicators(*result->grid, result->solution, stop);
        QMetaObject::invokeMethod(
            this,
            [this, result, stop] {
                if (!stop.stop_requested()) emit answered({result, &result->solution});
            },
            Qt::QueuedConnection);
        result->description = describeSolution(*result->grid, result->solution);
        if (auto& figures = result->description.figures; stability && result->solution.solved())
            figures.insert(figures.begin() + 1, loadMargin(*result->grid, result->solution, stop));
        if (pinned && result->solution.solved())
            result->comparison = compareStates(*pinned->grid, pinned->solution, *result->grid, result->solution);
        return [this, result] { finish(result); };
    });
    emit busyChanged();
}

void LiveEngine::finish(LiveResultPtr result) {
    patience_.stop();
    result_ = std::move(result);
    if (result_->solution.solved()) lastSolved_ = result_;
    if (solveAgain_) solve();
    emit resultChanged();
    emit busyChanged();
    explain();
}

void LiveEngine::explain() {
    const Selection& selection = document_.selection();
    const bool possible = selection.size() == 1 && selection[0].kind == Kind::Bus && result_ &&
                          result_->solution.solved() && result_->solution.priced;
    if (explanation_ && (!possible || refTo(explanation_->bus) != selection[0])) {
        explanation_.reset();
        emit explanationChanged();
    }
    explainAgain_ = explaining_.running();
    if (!possible || explainAgain_) return;
    explaining_.start([this, result = result_, bus = BusId{selection[0].id}](const std::stop_token&) {
        return [this, bus, found = PriceExplainer(*result->grid, result->solution).explain(bus)] {
            if (document_.selection() == Selection{refTo(bus)}) {
                explanation_ = found;
                emit explanationChanged();
            }
            if (explainAgain_) explain();
        };
    });
}

} // namespace nodal::ui
