#pragma once

#include "ui/diagram/view.h"
#include "ui/document/document.h"

#include <QMouseEvent>
#include <QPainter>
#include <QWidget>

#include <optional>
#include <vector>

namespace nodal::ui {

/// The diagram with the candidates for expansion on it. A drag from one bus to another adds a corridor, and a click
/// chooses a branch.
class CorridorView : public DiagramView {
    Q_OBJECT
public:
    explicit CorridorView(Document& document, QWidget* parent = nullptr);

    std::optional<BranchId> chosenBranch() const { return chosen_; }
    void markCandidates(std::vector<ElementRef> candidates);

signals:
    void branchChosen();
    void candidateAdded(nodal::ElementRef candidate);

protected:
    void paintOverlay(QPainter& painter) override;
    void mousePressEvent(QMouseEvent* event) override;
    void mouseMoveEvent(QMouseEvent* event) override;
    void mouseReleaseEvent(QMouseEvent* event) override;

private:
    std::optional<BusId> busAt(QPointF screen) const;
    QPolygonF pathOf(const Candidate& candidate) const;

    Document& document_;
    std::optional<BranchId> chosen_;
    std::vector<ElementRef> marked_;
    std::optional<BusId> from_;
    QLineF dragged_;
};

} // namespace nodal::ui
