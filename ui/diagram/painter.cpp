#include "ui/diagram/painter.h"

#include "ui/diagram/legend.h"
#include "ui/diagram/stretch.h"
#include "ui/diagram/symbols.h"
#include "ui/style/text.h"

#include <QPainter>

#include <cmath>

namespace nodal::ui {
namespace {

using Bar = Geometry::Bar;
using Device = Geometry::Device;
using Link = Geometry::Link;

QColor withAlpha(QColor colour, int alpha) {
    colour.setAlpha(alpha);
    return colour;
}

class NetworkPainter {
public:
    NetworkPainter(QPainter& painter, const Scene& scene, const Viewport& viewport, const Theme& colours)
        : painter_(painter), pen_(painter, viewport.scale), scene_(scene), geometry_(scene.geometry()),
          viewport_(viewport), colours_(colours), scale_(viewport.scale), visible_(grown(viewport.visible(), 20)),
          dead_(withAlpha(colours.muted, 130)) {}

    void paintGlow(ElementRef element, const QColor& colour) {
        const Geometry::Item* item = geometry_.find(element);
        if (item == nullptr || !shows(*item)) return;
        const double margin = std::max(5 * scale_, 4.0);
        if (element.kind == Kind::Branch || element.kind == Kind::DcLine) {
            painter_.setPen(QPen(colour, 2 * margin, Qt::SolidLine, Qt::RoundCap, Qt::RoundJoin));
            painter_.drawPolyline(onScreen(std::ranges::find(geometry_.links, element, &Link::element)->path));
            return;
        }
        painter_.setPen(Qt::NoPen);
        painter_.setBrush(colour);
        painter_.drawRoundedRect(grown(viewport_.toScreen(item->bounds), margin), 1.5 * margin, 1.5 * margin);
    }

    void paint() {
        for (const Link& link : geometry_.links)
            if (shows(link)) paintWire(link);
        for (const Device& device : geometry_.devices)
            if (shows(device) && viewport_.showsDevices()) paintDevice(device);
        for (const Bar& bar : geometry_.bars)
            if (shows(bar)) paintBar(bar);
        for (const Link& link : geometry_.links)
            if (shows(link) && viewport_.showsSymbols()) paintLinkSymbols(link);
        for (const Geometry::Item& note : geometry_.notes)
            if (shows(note)) paintNote(note);
    }

private:
    bool shows(const Geometry::Item& item) const { return item.bounds.intersects(visible_); }
    QPointF at(QPointF point) const { return viewport_.toScreen(point); }
    QPolygonF onScreen(QPolygonF path) const {
        for (QPointF& point : path) point = at(point);
        return path;
    }

    bool isAlarming(const Link& link) const {
        const auto flow = scene_.flowOn(link);
        return scene_.isBlamed(link.element) || (flow && flow->atLimit);
    }
    QColor colourOf(const Link& link) const {
        if (isAlarming(link)) return colours_.alarm;
        return !link.inService || scene_.isDead(geometry_.bars[link.bars[0]]) ||
                       scene_.isDead(geometry_.bars[link.bars[1]])
                   ? dead_
                   : colours_.wire;
    }

    void paintWire(const Link& link) {
        const QPolygonF path = onScreen(link.path);
        if (isAlarming(link)) {
            // Heavy and cased, so that it stands out without its colour.
            const double width = std::max(3.6, 2.2 / scale_);
            pen_.wire(path, colours_.paper, width + 2 / std::min(scale_, 0.7));
            pen_.wire(path, colours_.alarm, width);
        } else if (link.inService) {
            pen_.wire(path, colourOf(link), 1.7);
        } else {
            pen_.wire(path, colours_.wire, 1.7, Qt::DashLine);
        }
    }

    void paintBar(const Bar& bar) {
        QRectF rect = viewport_.toScreen(bar.bounds);
        rect = grown(rect, std::max(0.0, (1.6 - std::min(rect.width(), rect.height())) / 2));
        const bool troubled = scene_.isBlamed(bar.element) || scene_.outsideVoltageLimits(bar);
        const QColor& live = troubled ? colours_.alarm : colours_.ink;
        pen_.fill(rect, scene_.isDead(bar) ? dead_ : live);
    }

    void paintBreaker(QPointF centre, bool closed, const QColor& colour) {
        if (!viewport_.showsBreakers() && closed) return;
        const QRectF box = around(at(centre), std::max(sizes::breaker * scale_, 2.5));
        pen_.fill(closed ? box : grown(box, 1), closed ? colour : colours_.wire);
        if (!closed) pen_.fill(box, colours_.paper);
    }

    void paintLinkSymbols(const Link& link) {
        const QColor colour = colourOf(link);
        for (const QPointF breaker : link.breakers) paintBreaker(breaker, link.inService, colour);
        if (const auto flow = scene_.flowOn(link); flow && flow->loading)
            paintPie(pen_, at(link.pie), *flow->loading, flow->atLimit, colours_);
        if (link.symbol) paintLinkSymbol(pen_, at(*link.symbol), link, colour, colours_);
    }

    void paintDevice(const Device& device) {
        const bool live = device.inService && !scene_.isDead(geometry_.bars[device.bar]);
        const QColor& normal = live ? colours_.wire : dead_;
        const QColor& colour = scene_.isBlamed(device.element) ? colours_.alarm : normal;
        pen_.wire(onScreen({device.root, device.centre() - device.out * 8}), colour, 1.7);
        paintDeviceSymbol(pen_, at(device.centre()), device, colour, colours_);
        paintBreaker(device.breaker(), device.inService, colour);
    }

    void paintNote(const Geometry::Item& item) {
        const Note& note = scene_.grid().notes[item.row];
        if (note.size * scale_ < 3) return;
        painter_.save();
        painter_.translate(at(item.bounds.topLeft()));
        painter_.scale(scale_, scale_);
        painter_.setFont(figureFont(note.size));
        painter_.setPen(colours_.wire);
        painter_.drawText(QRectF({}, item.bounds.size()), Qt::TextDontClip, qt(note.text));
        painter_.restore();
    }

    QPainter& painter_;
    DiagramPen pen_;
    const Scene& scene_;
    const Geometry& geometry_;
    const Viewport& viewport_;
    const Theme& colours_;
    double scale_;
    QRectF visible_;
    QColor dead_;
};

void paintMap(QPainter& painter, const Scene& scene, const Viewport& viewport, const Theme& colours, bool vector) {
    auto* image = dynamic_cast<QImage*>(painter.device());
    if (image != nullptr && !vector && !scene.field().empty()) {
        stretchOver(*image, scene.mapImage(colours),
                    painter.deviceTransform().mapRect(viewport.toScreen(scene.field().area())));
        return;
    }
    painter.fillRect(QRectF({}, viewport.size), colours.paper);
    if (scene.field().empty()) return;
    painter.save();
    painter.translate(viewport.origin);
    painter.scale(viewport.scale, viewport.scale);
    scene.field().paintContours(painter, scene.scale(), colours);
    painter.restore();
}

void paintDots(QPainter& painter, const Viewport& viewport, const Theme& colours) {
    const double step = 4 * gridStep * viewport.scale;
    if (step < 16) return;
    const QPointF first(std::fmod(viewport.origin.x(), step), std::fmod(viewport.origin.y(), step));
    for (int row = 0; first.y() + row * step < viewport.size.height(); ++row)
        for (int column = 0; first.x() + column * step < viewport.size.width(); ++column)
            painter.fillRect(QRect((first + QPointF(column, row) * step).toPoint() - QPoint(1, 1), QSize(2, 2)),
                             withAlpha(colours.muted, 70));
}

} // namespace

std::vector<Label> paintDiagram(QPainter& painter, const Scene& scene, const Viewport& viewport, const Theme& colours,
                                Labeller& labeller, const PaintOptions& options) {
    painter.setRenderHint(QPainter::Antialiasing);
    paintMap(painter, scene, viewport, colours, options.vector);
    if (options.dots) paintDots(painter, viewport, colours);
    NetworkPainter network(painter, scene, viewport, colours);
    for (const Shortfall& shortfall : scene.solution().shortfalls)
        network.paintGlow(refTo(shortfall.bus), withAlpha(colours.alarm, 60));
    for (const ElementRef element : options.selection) network.paintGlow(element, withAlpha(colours.accent, 95));
    network.paint();
    std::vector<Label> labels = labeller.place(scene, viewport);
    labeller.paint(painter, labels, colours);
    paintLegend(painter, scene, viewport.size, colours);
    return labels;
}

} // namespace nodal::ui
