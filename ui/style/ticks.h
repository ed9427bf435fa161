#pragma once

#include <cmath>

namespace nodal::ui {

/// 1, 2 or 5 times a power of ten, that cuts a span into about `wanted` steps.
inline double roundStep(double span, double wanted) {
    const double rough = span / wanted;
    const double power = std::pow(10, std::floor(std::log10(rough)));
    for (const double factor : {1, 2, 5})
        if (rough <= factor * power * 1.42) return factor * power;
    return 10 * power;
}

/// The decimals that multiples of a round step need.
inline int decimalsFor(double step) { return step >= 1 ? 0 : static_cast<int>(std::ceil(-std::log10(step) - 1e-9)); }

} // namespace nodal::ui
