#pragma once

#include "engine/model/ids.h"

#include <map>
#include <vector>

namespace nodal {

/// Diagram coordinates: pixels at 100% zoom, y downwards.
struct Position {
    double x = 0;
    double y = 0;
    bool operator==(const Position&) const = default;
};

inline constexpr double gridStep = 10;

struct BusShape {
    Position centre;
    double length = 100;
    bool vertical = false;
    bool operator==(const BusShape&) const = default;
};

/// Where a unit, load or shunt hangs on its bus.
struct Anchor {
    double offset = 0;  ///< Along the bar, from its centre.
    bool after = false; ///< Below a horizontal bar, or right of a vertical one.
    bool operator==(const Anchor&) const = default;
};

/// The drawing of a case. A device without an anchor, or a branch without bends, is placed automatically.
struct Diagram {
    std::map<BusId, BusShape> buses;
    std::map<ElementRef, std::vector<Position>> bends;
    std::map<ElementRef, Anchor> anchors;
    bool operator==(const Diagram&) const = default;
};

} // namespace nodal
