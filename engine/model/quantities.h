#pragma once

#include <limits>
#include <numbers>

namespace nodal {

/// A limit that does not limit.
inline constexpr double unlimited = std::numeric_limits<double>::infinity();

constexpr double toRadians(double degrees) { return degrees * (std::numbers::pi / 180); }
constexpr double toDegrees(double radians) { return radians * (180 / std::numbers::pi); }

} // namespace nodal
