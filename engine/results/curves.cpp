#include "engine/results/curves.h"

#include <cmath>

namespace nodal {

Range extentOf(const Curve& curve, Range range) {
    for (const double y : curve) range = {std::fmin(range.low, y), std::fmax(range.high, y)};
    return range;
}

void addCurve(Table& table, Column column, const Curve& curve) {
    table.addColumn(std::move(column), [&](std::size_t row) { return cellOf(curve[row]); });
}

} // namespace nodal
