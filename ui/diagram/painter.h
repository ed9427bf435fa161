#pragma once

#include "ui/diagram/labels.h"

namespace nodal::ui {

struct PaintOptions {
    bool vector = false; ///< No bitmaps, so the map is drawn as contours.
    bool dots = false;   ///< The grid that things snap to.
    std::vector<ElementRef> selection;
};

/// Paints the whole diagram but for the flow arrows, on screen or in a file. Returns the labels that it placed.
std::vector<Label> paintDiagram(QPainter& painter, const Scene& scene, const Viewport& viewport, const Theme& colours,
                                Labeller& labeller, const PaintOptions& options);

/// The arrows that show flow, after they have moved for some seconds.
void paintArrows(QPainter& painter, const Scene& scene, const Viewport& viewport, const Theme& colours,
                 const std::vector<Label>& labels, double seconds);

} // namespace nodal::ui
