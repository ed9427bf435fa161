#include "ui/diagram/painter.h"

#include "ui/diagram/legend.h"
#include "ui/style/text.h"

#include <QPainter>
#include <QPainterPath>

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

/// Works in screen coordinates, so that thin lines can take Qt's quick path.
class NetworkPainter {
public:
    NetworkPainter(QPainter& painter, const Scene& scene, const Viewport& viewport, const Theme& colours)
        : painter_(painter), scene_(scene), geometry_(scene.geometry()), viewport_(viewport), colours_(colours),
          scale_(viewport.scale), visible_(grown(viewport.visible(), 20)), dead_(withAlpha(colours.muted, 130)) {}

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
    void setPen(const QColor& colour, double width, Qt::PenStyle style = Qt::SolidLine) {
        const double pixels = width * scale_;
        const QPen pen(colour, pixels < 1.2 ? std::max(std::min(pixels * 1.4, 1.0), 0.6) : pixels, style, Qt::FlatCap,
                       Qt::BevelJoin);
        if (painter_.pen() != pen) painter_.setPen(pen);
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
            setPen(colours_.paper, width + 3 / std::min(scale_, 1.0));
            painter_.drawPolyline(path);
            setPen(colours_.alarm, width);
        } else {
            setPen(link.inService ? colourOf(link) : colours_.muted, 1.7,
                   link.inService ? Qt::SolidLine : Qt::DashLine);
        }
        painter_.drawPolyline(path);
    }

    void paintBar(const Bar& bar) {
        QRectF rect = viewport_.toScreen(bar.bounds);
        rect = grown(rect, std::max(0.0, (1.6 - std::min(rect.width(), rect.height())) / 2));
        const bool troubled = scene_.isBlamed(bar.element) || scene_.outsideVoltageLimits(bar);
        const QColor& live = troubled ? colours_.alarm : colours_.ink;
        fill(rect, scene_.isDead(bar) ? dead_ : live);
    }

    /// On whole pixels, which is both crisp and quick.
    void fill(const QRectF& rect, const QColor& colour) {
        if (isOnScreen(painter_)) painter_.fillRect(QRect(rect.topLeft().toPoint(), rect.size().toSize()), colour);
        else painter_.fillRect(rect, colour);
    }

    void paintBreaker(QPointF centre, bool closed, const QColor& colour) {
        if (!viewport_.showsBreakers() && closed) return;
        const QRectF box = around(at(centre), std::max(sizes::breaker * scale_, 2.5));
        fill(closed ? box : grown(box, 1), closed ? colour : colours_.wire);
        if (!closed) fill(grown(box, -0.3), colours_.paper);
    }

    void paintPie(QPointF centre, const Scene::Flow& flow) {
        const double loading = flow.loading.value_or(0);
        const double radius = (sizes::pie + (flow.atLimit ? 2.5 : 0)) * scale_;
        const QRectF disc = around(at(centre), radius);
        const QColor& heavy = loading > 0.9 ? colours_.caution : colours_.accent;
        painter_.setBrush(colours_.paper);
        setPen(flow.atLimit ? colours_.alarm : colours_.wire, 1.1);
        painter_.drawEllipse(disc);
        painter_.setPen(Qt::NoPen);
        painter_.setBrush(flow.atLimit ? colours_.alarm : heavy);
        painter_.drawPie(grown(disc, -1.8 * scale_), 90 * 16, -qRound(std::min(loading, 1.0) * 360 * 16));
    }

    void paintLinkSymbols(const Link& link) {
        const QColor colour = colourOf(link);
        for (const QPointF breaker : link.breakers) paintBreaker(breaker, link.inService, colour);
        if (const auto flow = scene_.flowOn(link); flow && flow->loading) paintPie(link.pie, *flow);
        if (!link.symbol) return;
        const QPointF centre = at(*link.symbol);
        const double radius = sizes::ring * scale_;
        painter_.setBrush(colours_.paper);
        setPen(colour, 1.6);
        if (link.element.kind == Kind::DcLine) {
            painter_.drawRect(around(centre, radius));
            for (const double side : {-0.25, 0.25})
                painter_.drawLine(centre + QPointF(-0.55, side) * radius, centre + QPointF(0.55, side) * radius);
            return;
        }
        const QPointF apart = link.direction * radius * 0.6;
        painter_.drawEllipse(centre - apart, radius, radius);
        painter_.drawEllipse(centre + apart, radius, radius);
        painter_.setBrush(Qt::NoBrush);
        painter_.drawEllipse(centre - apart, radius, radius);
    }

    void paintGenerator(const Device& device) {
        const QPointF centre = at(device.centre());
        const double radius = sizes::device * scale_;
        painter_.setBrush(colours_.paper);
        painter_.drawEllipse(centre, radius, radius);
        if (!viewport_.showsSymbols()) return;
        QPainterPath wave(centre + QPointF(-0.58, 0) * radius);
        wave.cubicTo(centre + QPointF(-0.15, -1) * radius, centre + QPointF(0.15, 1) * radius,
                     centre + QPointF(0.58, 0) * radius);
        painter_.strokePath(wave, painter_.pen());
    }

    void paintDevice(const Device& device) {
        using Symbol = Device::Symbol;
        const bool live = device.inService && !scene_.isDead(geometry_.bars[device.bar]);
        const QColor& normal = live ? colours_.wire : dead_;
        const QColor& colour = scene_.isBlamed(device.element) ? colours_.alarm : normal;
        // Symbols are drawn in the device's own frame: out from the bar, and across.
        const auto local = [&](double out, double across) {
            return at(device.centre() + device.out * out + perpendicular(device.out) * across);
        };
        const auto rung = [&](double out, double half) { painter_.drawLine(local(out, -half), local(out, half)); };
        setPen(colour, 1.7);
        painter_.drawLine(at(device.root), local(device.symbol == Symbol::Generator ? -sizes::device : -8, 0));
        if (device.symbol == Symbol::Generator) {
            paintGenerator(device);
        } else if (device.symbol == Symbol::Load || device.symbol == Symbol::ResponsiveLoad) {
            const std::array arrow{local(-8, -7), local(-8, 7), local(8, 0)};
            if (device.symbol == Symbol::Load) painter_.setPen(Qt::NoPen);
            painter_.setBrush(device.symbol == Symbol::Load ? colour : colours_.paper);
            painter_.drawConvexPolygon(arrow.data(), 3);
        } else {
            if (device.symbol == Symbol::Capacitor) {
                rung(-8, 9);
                rung(-3, 9);
                painter_.drawLine(local(-3, 0), local(4, 0));
            } else {
                const std::array coil{local(-8, 0),   local(-6.5, 6), local(-3.5, -6),
                                      local(-0.5, 6), local(2, 0),    local(4, 0)};
                painter_.drawPolyline(coil.data(), static_cast<int>(coil.size()));
            }
            rung(4, 6);
            rung(8, 3);
        }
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
    const Scene& scene_;
    const Geometry& geometry_;
    const Viewport& viewport_;
    const Theme& colours_;
    double scale_;
    QRectF visible_;
    QColor dead_;
};

void paintMap(QPainter& painter, const Scene& scene, const Viewport& viewport, const Theme& colours, bool vector) {
    painter.save();
    painter.translate(viewport.origin);
    painter.scale(viewport.scale, viewport.scale);
    if (vector) {
        scene.field().paintContours(painter, scene.scale(), colours);
    } else {
        painter.setRenderHint(QPainter::Antialiasing, false);
        painter.setRenderHint(QPainter::SmoothPixmapTransform);
        painter.drawImage(scene.field().area(), scene.mapImage(colours));
    }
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
    painter.fillRect(QRectF({}, viewport.size), colours.paper);
    painter.setRenderHint(QPainter::Antialiasing);
    if (!scene.field().empty()) paintMap(painter, scene, viewport, colours, options.vector);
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
