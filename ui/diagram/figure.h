#pragma once

#include "ui/diagram/scene.h"
#include "ui/export/figure.h"

#include <vector>

namespace nodal::ui {

ExportableFigure figureOf(const Scene& scene, std::vector<ElementRef> highlighted = {});

} // namespace nodal::ui
