#include "ui/diagram/legend.h"
#include "ui/diagram/painter.h"

#include <QPainter>

#include <cmath>

namespace nodal::ui {
namespace {

constexpr double arrowSpacing = 62;
constexpr double arrowSpeed = 22;

bool isClear(const Geometry::Link& link, const Scene::Flow& flow, QPointF point) {
    const auto within = [point](QPointF centre, double radius) { return lengthOf(point - centre) < radius; };
    return !within(link.path.front(), 23) && !within(link.path.back(), 23) &&
           !(flow.loading && within(link.pie, sizes::pie + 7)) &&
           !(link.symbol && within(*link.symbol, sizes::ring + 12));
}

} // namespace

void paintArrows(QPainter& painter, const Scene& scene, const Viewport& viewport, const Theme& colours,
                 const std::vector<Label>& labels, double seconds) {
    if (!viewport.showsSymbols()) return;
    std::vector<QRectF> covers{grown(legendRect(scene, viewport.size), 6)};
    for (const Label& label : labels)
        if (label.style != Label::Style::Plain) covers.push_back(grown(label.rect, 2));
    const QRectF visible = viewport.visible();
    painter.setRenderHint(QPainter::Antialiasing);
    painter.setPen(Qt::NoPen);
    for (const Geometry::Link& link : scene.geometry().links) {
        const auto flow = link.bounds.intersects(visible) ? scene.flowOn(link) : std::nullopt;
        if (!flow || std::abs(flow->mw) < 1e-4 * scene.largestFlow()) continue;
        const double sense = flow->mw > 0 ? 1 : -1;
        const double size = (3.6 + 3.4 * std::sqrt(std::min(std::abs(flow->mw) / scene.largestFlow(), 1.0)) +
                             (flow->atLimit ? 1.5 : 0)) *
                            viewport.scale;
        painter.setBrush(flow->atLimit ? colours.alarm : colours.wire);
        double next =
            std::fmod(34 + sense * std::fmod(seconds * arrowSpeed, arrowSpacing) + arrowSpacing, arrowSpacing);
        for (qsizetype i = 0; i + 1 < link.path.size(); ++i) {
            const QPointF run = link.path[i + 1] - link.path[i];
            const double length = lengthOf(run);
            while (next < length) {
                const QPointF point = link.path[i] + run * (std::exchange(next, next + arrowSpacing) / length);
                const QPointF centre = viewport.toScreen(point);
                if (!visible.contains(point) || !isClear(link, *flow, point) ||
                    std::ranges::any_of(covers, [centre](const QRectF& rect) { return rect.contains(centre); }))
                    continue;
                const QPointF ahead = run * (sense * size / length);
                const QPointF aside = perpendicular(ahead) * 0.78;
                const std::array head{centre + ahead, centre - ahead * 0.8 + aside, centre - ahead * 0.8 - aside};
                painter.drawConvexPolygon(head.data(), 3);
            }
            next -= length;
        }
    }
}

} // namespace nodal::ui
