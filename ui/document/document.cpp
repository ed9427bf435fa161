#include "ui/document/document.h"

#include "engine/model/changes.h"
#include "engine/model/patch.h"
#include "engine/model/text.h"
#include "engine/model/validate.h"
#include "ui/style/text.h"

namespace nodal::ui {

/// The one undo command. It keeps a patch, and the scenario that was showing, so that undo shows what it undoes.
class Document::Command : public QUndoCommand {
public:
    Command(Document& document, const QString& label, CasePtr after, std::string scenario, Gesture gesture)
        : QUndoCommand(label), document_(document), patch_(*document.base_, *after), ready_(std::move(after)),
          scenarioBefore_(document.scenario_), scenarioAfter_(std::move(scenario)), gesture_(gesture) {}

    bool changesNothing() const { return patch_.empty(); }
    int id() const override { return static_cast<int>(gesture_); }

    void redo() override {
        if (!ready_) {
            Case next = *document_.base_;
            patch_.apply(next);
            ready_ = std::make_shared<const Case>(std::move(next));
        }
        document_.show(std::exchange(ready_, nullptr), scenarioAfter_);
    }

    void undo() override {
        Case previous = *document_.base_;
        patch_.revert(previous);
        document_.show(std::make_shared<const Case>(std::move(previous)), scenarioBefore_);
    }

    bool mergeWith(const QUndoCommand* other) override {
        Case start = *document_.base_;
        dynamic_cast<const Command&>(*other).patch_.revert(start);
        patch_.revert(start);
        patch_ = Patch(start, *document_.base_);
        setObsolete(patch_.empty());
        return true;
    }

private:
    Document& document_;
    Patch patch_;
    CasePtr ready_; ///< The result of the first redo, which the edit has made already.
    std::string scenarioBefore_;
    std::string scenarioAfter_;
    Gesture gesture_;
};

Document::Document(QObject* parent) : QObject(parent), base_(std::make_shared<const Case>()), grid_(base_) {}

void Document::reset(Case grid) {
    select({});
    undoStack_.clear();
    base_ = grid_ = std::make_shared<const Case>(std::move(grid));
    scenario_.clear();
    ++revision_;
    emit replaced();
    emit networkChanged();
    emit changed();
}

QString Document::edit(const QString& label, const Edit& change, Gesture gesture) {
    const auto makeBase = [&] {
        Case edited = *grid_;
        change(edited);
        if (scenario_.empty()) return edited;
        requireValid(edited);
        return recordInScenario(*base_, scenario_, edited);
    };
    return commit(label, makeBase, scenario_, gesture);
}

QString Document::editBase(const QString& label, const Edit& change, const std::string& thenScenario) {
    const auto makeBase = [&] {
        Case edited = *base_;
        change(edited);
        return edited;
    };
    return commit(label, makeBase, thenScenario, Gesture::None);
}

QString Document::commit(const QString& label, const std::function<Case()>& makeBase, const std::string& scenario,
                         Gesture gesture) {
    try {
        auto next = std::make_shared<const Case>(makeBase());
        const bool sameBase = sameNetwork(*next, *base_) && sameStudySettings(*next, *base_);
        if (!sameBase) requireValid(*next, base_.get());
        if (!sameBase || next->scenarios != base_->scenarios) requireValidScenarios(*next);
        auto command = std::make_unique<Command>(*this, label, std::move(next), scenario, gesture);
        if (!command->changesNothing()) undoStack_.push(command.release());
        return {};
    } catch (const InputError& error) {
        QString reason = qt(capitalised(error.what())) + '.';
        emit refused(reason);
        return reason;
    }
}

void Document::adoptLayout(const Diagram& diagram) {
    Case next = *base_;
    for (const Bus& bus : next.buses)
        if (const auto shape = diagram.buses.find(bus.id); shape != diagram.buses.end())
            next.diagram.buses.insert(*shape);
    show(std::make_shared<const Case>(std::move(next)), scenario_);
}

void Document::show(CasePtr base, const std::string& scenario) {
    const CasePtr before = grid_;
    base_ = std::move(base);
    scenario_ = findScenario(*base_, scenario) != nullptr ? scenario : std::string();
    grid_ = scenario_.empty() ? base_ : std::make_shared<const Case>(withScenario(*base_, scenario_));
    const bool deselected =
        std::erase_if(selection_, [this](ElementRef element) { return !findRow(*grid_, element); }) > 0;
    if (!sameNetwork(*before, *grid_)) {
        ++revision_;
        emit networkChanged();
    }
    emit changed();
    if (deselected) emit selectionChanged();
}

void Document::select(Selection selection) {
    std::ranges::sort(selection);
    selection.erase(std::ranges::unique(selection).begin(), selection.end());
    std::erase_if(selection, [this](ElementRef element) {
        return schemaOf(element.kind).isSettings() || !findRow(*grid_, element);
    });
    if (selection == selection_) return;
    selection_ = std::move(selection);
    emit selectionChanged();
}

} // namespace nodal::ui
