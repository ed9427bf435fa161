#include "ui/diagram/symbols.h"

#include <QPainterPath>

#include <cmath>

namespace nodal::ui {
namespace {

using Symbol = Geometry::Device::Symbol;

enum Family : std::uint8_t { Pie, OnLink, OnBus };

double degreesOf(QPointF direction) { return toDegrees(std::atan2(direction.y(), direction.x())); }

void paintGenerator(QPainter& painter) {
    constexpr double radius = sizes::device;
    painter.drawEllipse(QPointF(), radius, radius);
    QPainterPath wave(QPointF(-0.58, 0) * radius);
    wave.cubicTo(QPointF(-0.15, -1) * radius, QPointF(0.15, 1) * radius, QPointF(0.58, 0) * radius);
    painter.strokePath(wave, painter.pen());
}

/// With x pointing away from the bus.
void paintShunt(QPainter& painter, bool capacitor) {
    const auto rung = [&](double out, double half) { painter.drawLine(QLineF(out, -half, out, half)); };
    if (capacitor) {
        rung(-8, 9);
        rung(-3, 9);
        painter.drawLine(QLineF(-3, 0, 4, 0));
    } else {
        painter.drawPolyline(QPolygonF{{-8, 0}, {-6.5, 6}, {-3.5, -6}, {-0.5, 6}, {2, 0}, {4, 0}});
    }
    rung(4, 6);
    rung(8, 3);
}

} // namespace

void paintPie(DiagramPen& pen, QPointF centre, double loading, bool atLimit, const Theme& colours) {
    const int percent = qRound(100 * std::min(loading, 1.0));
    pen.symbol(centre, qHashMulti(Pie, percent, atLimit, colours.dark), [&](QPainter& painter) {
        const QRectF disc = around({}, sizes::pie + (atLimit ? 2.5 : 0));
        const QColor& heavy = percent > 90 ? colours.caution : colours.accent;
        painter.setBrush(colours.paper);
        painter.setPen(pen.outline(atLimit ? colours.alarm : colours.wire, 1.1));
        painter.drawEllipse(disc);
        painter.setPen(Qt::NoPen);
        painter.setBrush(atLimit ? colours.alarm : heavy);
        painter.drawPie(grown(disc, -1.8), 90 * 16, -percent * 360 * 16 / 100);
    });
}

void paintLinkSymbol(DiagramPen& pen, QPointF centre, const Geometry::Link& link, const QColor& colour,
                     const Theme& colours) {
    const int turn = 5 * qRound(degreesOf(link.direction) / 5);
    const bool dc = link.element.kind == Kind::DcLine;
    pen.symbol(centre, qHashMulti(OnLink, dc, turn, colour.rgba(), colours.dark), [&](QPainter& painter) {
        constexpr double radius = sizes::ring;
        painter.setBrush(colours.paper);
        painter.setPen(pen.outline(colour, 1.6));
        if (dc) {
            painter.drawRect(around({}, radius));
            for (const double side : {-0.25, 0.25})
                painter.drawLine(QPointF(-0.55, side) * radius, QPointF(0.55, side) * radius);
            return;
        }
        painter.rotate(turn);
        for (const double side : {-0.6, 0.6}) painter.drawEllipse(QPointF(side * radius, 0), radius, radius);
        painter.setBrush(Qt::NoBrush);
        painter.drawEllipse(QPointF(-0.6 * radius, 0), radius, radius);
    });
}

void paintDeviceSymbol(DiagramPen& pen, QPointF centre, const Geometry::Device& device, const QColor& colour,
                       const Theme& colours) {
    const int turn = device.symbol == Symbol::Generator ? 0 : qRound(degreesOf(device.out));
    pen.symbol(centre, qHashMulti(OnBus, static_cast<int>(device.symbol), turn, colour.rgba(), colours.dark),
               [&](QPainter& painter) {
                   painter.rotate(turn);
                   painter.setPen(pen.outline(colour, 1.7));
                   painter.setBrush(device.symbol == Symbol::Load ? colour : colours.paper);
                   switch (device.symbol) {
                   case Symbol::Generator: paintGenerator(painter); break;
                   case Symbol::Load: painter.setPen(Qt::NoPen); [[fallthrough]];
                   case Symbol::ResponsiveLoad: painter.drawConvexPolygon(QPolygonF{{-8, -7}, {-8, 7}, {8, 0}}); break;
                   default: paintShunt(painter, device.symbol == Symbol::Capacitor);
                   }
               });
}

} // namespace nodal::ui
