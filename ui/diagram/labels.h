#pragma once

#include "ui/diagram/scene.h"

#include <QStaticText>

namespace nodal::ui {

/// A short text beside an element, in screen coordinates.
struct Label {
    enum class Style : std::uint8_t { Plain, Badge, Alarm };
    ElementRef element;
    Style style = Style::Plain;
    QRectF rect;
    QString lead; ///< In heavier type.
    QString rest;
};

/// Measures, places and paints labels. It remembers the layout of each text, which is most of the cost of drawing.
class Labeller {
public:
    /// The labels that fit, most important first. None covers another, a symbol or the legend.
    std::vector<Label> place(const Scene& scene, const Viewport& viewport);
    /// Labels from the last `place`.
    void paint(QPainter& painter, const std::vector<Label>& labels, const Theme& colours);

    QSizeF sizeOf(const Label& label);

private:
    struct Face {
        QFont font;
        QHash<QString, QStaticText> texts;
        const QStaticText& laidOut(const QString& text);
    };
    Face& face(const Label& label, bool lead);

    int pixels_ = 0;
    std::map<std::pair<int, bool>, Face> faces_;
};

/// What an element's labels could say, best first; the first that fits is used.
std::vector<Label> busLabels(const Scene& scene, std::size_t bar, double scale);
std::vector<Label> linkLabels(const Scene& scene, const Geometry::Link& link, double scale);
std::vector<Label> deviceLabels(const Scene& scene, const Geometry::Device& device, double scale);
/// Of a bus in trouble: short, in surplus, without power or out of its voltage limits.
std::vector<Label> troubleLabels(const Scene& scene, const Geometry::Bar& bar);

} // namespace nodal::ui
