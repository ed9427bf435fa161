#include "ui/diagram/corridor_view.h"

#include "engine/model/candidates.h"

#include <QPen>

#include <algorithm>
#include <utility>

namespace nodal::ui {

CorridorView::CorridorView(Document& document, QWidget* parent) : DiagramView(parent), document_(document) {
    setObjectName("corridors");
    connect(&document, &Document::changed, this, [this] {
        setCase(document_.grid());
        update();
    });
    setCase(document.grid());
}

void CorridorView::markCandidates(std::vector<ElementRef> candidates) {
    marked_ = std::move(candidates);
    update();
}

QPolygonF CorridorView::pathOf(const Candidate& candidate) const {
    const Geometry& geometry = scene().geometry();
    const auto twin =
        std::ranges::find(geometry.links, ElementRef{Kind::Branch, candidate.branch}, &Geometry::Link::element);
    const Geometry::Item* from = geometry.find(refTo(candidate.from));
    const Geometry::Item* to = geometry.find(refTo(candidate.to));
    QPolygonF path;
    if (twin != geometry.links.end()) path = twin->path;
    else if (from != nullptr && to != nullptr) path << from->bounds.center() << to->bounds.center();
    for (QPointF& point : path)
        point = viewport().toScreen(point) + (twin != geometry.links.end() ? QPointF(3, 3) : QPointF());
    return path;
}

void CorridorView::paintOverlay(QPainter& painter) {
    painter.setBrush(Qt::NoBrush);
    for (const Candidate& candidate : document_.grid()->candidates) {
        const QPolygonF path = pathOf(candidate);
        if (!candidate.inService || path.isEmpty()) continue;
        const bool marked = std::ranges::find(marked_, refTo(candidate.id)) != marked_.end();
        painter.setPen(QPen(marked ? theme().caution : theme().accent, marked || candidate.year > 0 ? 3 : 1.3,
                            candidate.year > 0 ? Qt::SolidLine : Qt::DashLine));
        if (candidate.type == CandidateType::Shifter)
            painter.drawEllipse((path[path.size() / 2 - 1] + path[path.size() / 2]) / 2 - QPointF(3, 3), 7, 7);
        else painter.drawPolyline(path);
    }
    painter.setPen(QPen(theme().accent, 2, Qt::DashLine));
    if (from_) painter.drawLine(dragged_);
}

std::optional<BusId> CorridorView::busAt(QPointF screen) const {
    const Geometry::Bar* bar = barAt(scene().geometry(), viewport().toDiagram(screen), reach());
    return bar != nullptr ? std::optional(BusId{bar->element.id}) : std::nullopt;
}

void CorridorView::mousePressEvent(QMouseEvent* event) {
    dragged_ = {event->position(), event->position()};
    from_ = event->button() == Qt::LeftButton ? busAt(event->position()) : std::nullopt;
    if (from_) return;
    const auto hit = hitAtScreen(event->position());
    chosen_ = hit && hit->element.kind == Kind::Branch ? std::optional(BranchId{hit->element.id}) : std::nullopt;
    setHighlighted(chosen_ ? std::vector{refTo(*chosen_)} : std::vector<ElementRef>());
    emit branchChosen();
    DiagramView::mousePressEvent(event);
}

void CorridorView::mouseMoveEvent(QMouseEvent* event) {
    dragged_.setP2(event->position());
    if (from_) update();
    DiagramView::mouseMoveEvent(event);
}

void CorridorView::mouseReleaseEvent(QMouseEvent* event) {
    const auto from = std::exchange(from_, std::nullopt);
    const auto to = busAt(event->position());
    ElementRef added;
    if (from && to && from != to &&
        document_.edit(tr("add corridor"), [&](Case& grid) { added = addCorridor(grid, *from, *to); }).isEmpty())
        emit candidateAdded(added);
    update();
    DiagramView::mouseReleaseEvent(event);
}

} // namespace nodal::ui
