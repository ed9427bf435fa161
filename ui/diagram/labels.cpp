#include "ui/diagram/labels.h"

#include "ui/diagram/legend.h"
#include "ui/diagram/pen.h"

#include <QPainter>

#include <cmath>

namespace nodal::ui {
namespace {

double paddingOf(const Label& label) { return label.style == Label::Style::Plain ? 0 : 4; }
double wordGapOf(const Label& label) { return label.style == Label::Style::Badge ? 8 : 4; }

void fillChip(QPainter& painter, const QRectF& rect, const QColor& colour) {
    // On screen, a corner this small looks the same cut from two rectangles, which is many times quicker.
    if (isOnScreen(painter)) {
        painter.fillRect(rect.toRect().adjusted(1, 0, -1, 0), colour);
        painter.fillRect(rect.toRect().adjusted(0, 1, 0, -1), colour);
        return;
    }
    painter.setPen(Qt::NoPen);
    painter.setBrush(colour);
    painter.drawRoundedRect(rect, 2.5, 2.5);
}

/// What each small square of the screen is taken by.
class Occupancy {
public:
    enum Use : std::uint8_t { Free, Wire, Solid };

    explicit Occupancy(QSizeF size)
        : size_(size), cell_(std::max(3.0, std::sqrt(size.width() * size.height() / 1e6))),
          columns_(static_cast<int>(size.width() / cell_) + 1),
          uses_(static_cast<std::size_t>(columns_) * (static_cast<int>(size.height() / cell_) + 1)) {}

    void mark(const QRectF& rect) {
        const QRect cells = cellsOf(rect);
        for (int y = cells.top(); y <= cells.bottom(); ++y)
            std::fill_n(uses_.begin() + indexOf(cells.left(), y), cells.width(), Solid);
    }

    void mark(QPointF from, QPointF to) {
        const int steps = std::min(static_cast<int>((to - from).manhattanLength() / cell_) + 1, 4000);
        const QPointF step = (to - from) / steps;
        for (int i = 0; i <= steps; ++i, from += step) {
            if (from.x() < 0 || from.y() < 0 || from.x() >= size_.width() || from.y() >= size_.height()) continue;
            Use& use = uses_[indexOf(static_cast<int>(from.x() / cell_), static_cast<int>(from.y() / cell_))];
            use = std::max(use, Wire);
        }
    }

    bool admits(const QRectF& rect, Use most) const {
        if (!QRectF({}, size_).contains(rect)) return false;
        const QRect cells = cellsOf(rect);
        for (int y = cells.top(); y <= cells.bottom(); ++y)
            for (int x = cells.left(); x <= cells.right(); ++x)
                if (uses_[indexOf(x, y)] > most) return false;
        return true;
    }

private:
    std::ptrdiff_t indexOf(int x, int y) const { return static_cast<std::ptrdiff_t>(y) * columns_ + x; }
    QRect cellsOf(const QRectF& rect) const {
        const QRectF shown = rect & QRectF({}, size_);
        if (shown.isEmpty()) return {};
        return {QPoint(static_cast<int>(shown.left() / cell_), static_cast<int>(shown.top() / cell_)),
                QPoint(static_cast<int>(shown.right() / cell_), static_cast<int>(shown.bottom() / cell_))};
    }

    QSizeF size_;
    double cell_;
    int columns_;
    std::vector<Use> uses_;
};

/// A place for a label: beside a point, in a direction.
struct Spot {
    QPointF point;
    QPointF away;

    QRectF rectFor(QSizeF size, double gap) const {
        const double extent = (std::abs(away.x()) * size.width() + std::abs(away.y()) * size.height()) / 2;
        const QPointF corner = point + away * (gap + extent) - QPointF(size.width(), size.height()) / 2;
        return {corner.toPoint(), size};
    }
};

class Placement {
public:
    Placement(Labeller& labeller, const Scene& scene, const Viewport& viewport)
        : labeller_(labeller), scene_(scene), geometry_(scene.geometry()), viewport_(viewport),
          visible_(viewport.visible()), occupancy_(viewport.size) {}

    std::vector<Label> run() {
        markDrawing();
        const double scale = viewport_.scale;
        for (const auto& bar : geometry_.bars)
            if (shows(bar)) put(troubleLabels(scene_, bar), bar);
        for (std::size_t i = 0; i < geometry_.bars.size(); ++i)
            if (shows(geometry_.bars[i])) put(busLabels(scene_, i, scale), geometry_.bars[i]);
        std::vector<std::pair<const Geometry::Link*, std::vector<Label>>> plainFlows;
        for (const auto& link : geometry_.links) {
            std::vector<Label> texts = shows(link) ? linkLabels(scene_, link, scale) : std::vector<Label>();
            if (!texts.empty() && texts[0].style == Label::Style::Plain)
                plainFlows.emplace_back(&link, std::move(texts));
            else put(std::move(texts), link);
        }
        for (const auto& device : geometry_.devices)
            if (shows(device)) put(deviceLabels(scene_, device, scale), device);
        for (auto& [link, texts] : plainFlows) put(std::move(texts), *link);
        return std::move(placed_);
    }

private:
    bool shows(const Geometry::Item& item) const { return item.bounds.intersects(visible_); }
    void markSymbol(QPointF centre, double radius) { occupancy_.mark(viewport_.toScreen(around(centre, radius))); }

    void markDrawing() {
        occupancy_.mark(legendRect(scene_, viewport_.size));
        for (const auto& link : geometry_.links) {
            if (!shows(link) || viewport_.scale < 0.13) continue;
            for (qsizetype i = 0; i + 1 < link.path.size(); ++i)
                occupancy_.mark(viewport_.toScreen(link.path[i]), viewport_.toScreen(link.path[i + 1]));
            if (!viewport_.showsSymbols()) continue;
            if (link.symbol) markSymbol(*link.symbol, sizes::ring + 5);
            if (const auto flow = scene_.flowOn(link); flow && flow->loading)
                markSymbol(link.pie, sizes::pie + (flow->atLimit ? 3 : 0));
            for (const QPointF breaker : link.breakers) markSymbol(breaker, sizes::breaker);
        }
        for (const auto& device : geometry_.devices) {
            if (!shows(device) || !viewport_.showsDevices()) continue;
            markSymbol(device.centre(),
                       device.symbol == Geometry::Device::Symbol::Generator ? sizes::device : sizes::device - 4);
            occupancy_.mark(
                viewport_.toScreen(grown(QRectF(device.root, device.centre()).normalized(), sizes::breaker)));
        }
        for (const auto& bar : geometry_.bars) occupancy_.mark(viewport_.toScreen(bar.bounds));
        for (const auto& note : geometry_.notes) occupancy_.mark(viewport_.toScreen(note.bounds));
    }

    std::vector<Spot> spotsFor(const Geometry::Bar& bar) const {
        const bool flat = bar.along.y() == 0;
        const QPointF first = flat ? bar.along : -bar.along; // Right of a flat bar, or above an upright one.
        std::vector<Spot> spots{{bar.centre + first * bar.half, first}, {bar.centre - first * bar.half, -first}};
        for (const double share : {0.0, 0.5, -0.5, 1.0, -1.0, 1.35, -1.35})
            for (const double side : {-1.0, 1.0})
                spots.push_back(
                    {bar.at(share * bar.half) + bar.after * side * sizes::barThickness / 2, bar.after * side});
        return spots;
    }

    static std::vector<Spot> spotsFor(const Geometry::Link& link) {
        QPointF across = perpendicular(link.direction);
        if (across.y() > 0.1 || (std::abs(across.y()) <= 0.1 && across.x() < 0)) across = -across;
        std::vector<Spot> spots;
        for (const double shift : {0.0, 28.0, -28.0})
            for (const double side : {1.0, -1.0})
                spots.push_back({link.pie + link.direction * shift + across * side * (shift == 0 ? sizes::pie + 1 : 2),
                                 across * side});
        return spots;
    }

    static std::vector<Spot> spotsFor(const Geometry::Device& device) {
        const double radius = device.symbol == Geometry::Device::Symbol::Generator ? sizes::device : sizes::device - 4;
        const QPointF across(std::abs(device.out.y()), -std::abs(device.out.x()));
        const QPointF tip = device.centre() + device.out * radius;
        return {{tip, device.out},
                {device.centre() + across * radius, across},
                {device.centre() - across * radius, -across},
                {tip + across * 24, device.out},
                {tip - across * 24, device.out},
                {tip + across * radius, across},
                {tip - across * radius, -across}};
    }

    template <class Item> void put(std::vector<Label> texts, const Item& item) {
        if (texts.empty()) return;
        std::vector<Spot> spots = spotsFor(item);
        for (Spot& spot : spots) spot.point = viewport_.toScreen(spot.point);
        for (Label& label : texts) {
            const QSizeF size = labeller_.sizeOf(label);
            // A badge hides what is under it and stays readable, so as a last resort it may lie on a wire.
            for (const Occupancy::Use most : {Occupancy::Free, Occupancy::Wire}) {
                if (most == Occupancy::Wire && label.style == Label::Style::Plain && label.element.kind != Kind::Bus)
                    break;
                for (const Spot& spot : spots) {
                    label.rect = spot.rectFor(size, 5);
                    if (!occupancy_.admits(label.rect, most)) continue;
                    occupancy_.mark(label.rect);
                    placed_.push_back(std::move(label));
                    return;
                }
            }
        }
    }

    Labeller& labeller_;
    const Scene& scene_;
    const Geometry& geometry_;
    const Viewport& viewport_;
    QRectF visible_;
    Occupancy occupancy_;
    std::vector<Label> placed_;
};

} // namespace

const QStaticText& Labeller::Face::laidOut(const QString& text) {
    if (const auto known = texts.constFind(text); known != texts.constEnd()) return *known;
    if (texts.size() > 8000) texts.clear();
    QStaticText fresh(text);
    fresh.setTextFormat(Qt::PlainText);
    fresh.prepare({}, font);
    return *texts.insert(text, fresh);
}

Labeller::Face& Labeller::face(const Label& label, bool lead) {
    const bool heavy = lead || label.style == Label::Style::Badge;
    const int pixels = pixels_ + (label.style == Label::Style::Badge && !lead ? 1 : 0);
    const auto [found, added] = faces_.try_emplace({pixels, heavy});
    if (added) found->second.font = figureFont(pixels / typeScale(), heavy ? QFont::DemiBold : QFont::Normal);
    return found->second;
}

QSizeF Labeller::sizeOf(const Label& label) {
    double width = 2 * paddingOf(label) + (label.lead.isEmpty() || label.rest.isEmpty() ? 0 : wordGapOf(label));
    if (!label.lead.isEmpty()) width += face(label, true).laidOut(label.lead).size().width();
    if (!label.rest.isEmpty()) width += face(label, false).laidOut(label.rest).size().width();
    return {std::ceil(width), static_cast<double>(pixels_ + (label.style == Label::Style::Plain ? 0 : 7))};
}

std::vector<Label> Labeller::place(const Scene& scene, const Viewport& viewport) {
    pixels_ = qRound(std::clamp(7 + 5 * viewport.scale, 9.0, 16.0) * typeScale());
    return Placement(*this, scene, viewport).run();
}

void Labeller::paint(QPainter& painter, const std::vector<Label>& labels, const Theme& colours) {
    for (const Label& label : labels) {
        if (label.style == Label::Style::Plain) continue;
        fillChip(painter, label.rect, label.style == Label::Style::Alarm ? colours.alarm : colours.paper);
        if (label.style == Label::Style::Alarm) continue;
        // The bus's number is on a dark tab, so that it does not run into the reading.
        const double tab = std::ceil(face(label, true).laidOut(label.lead).size().width()) + 2 * paddingOf(label);
        fillChip(painter, {label.rect.topLeft(), QSizeF(tab, label.rect.height())}, colours.wire);
    }
    for (const bool lead : {true, false}) {
        for (const Label& label : labels) {
            const QString& words = lead ? label.lead : label.rest;
            if (words.isEmpty()) continue;
            Face& used = face(label, lead);
            const QStaticText& text = used.laidOut(words);
            const bool reversed = label.style == Label::Style::Alarm || (label.style == Label::Style::Badge && lead);
            const QColor& ink = label.element.kind == Kind::Branch ? colours.wire : colours.ink;
            painter.setPen(reversed ? colours.paper : ink);
            if (painter.font() != used.font) painter.setFont(used.font);
            const double x = lead ? label.rect.left() + paddingOf(label)
                                  : label.rect.right() - paddingOf(label) - text.size().width();
            const QPointF corner(std::round(x), std::round(label.rect.center().y() - text.size().height() / 2));
            // A static text is quicker, but reaches a vector file as outlines.
            if (isOnScreen(painter)) painter.drawStaticText(corner, text);
            else painter.drawText(corner + QPointF(0, QFontMetricsF(used.font).ascent()), words);
        }
    }
}

} // namespace nodal::ui
