#pragma once

#include "engine/results/result.h"

namespace nodal {

/// One number for each point of a sweep or hour of a day, with a gap where there is none.
using Curve = std::vector<double>;

/// A range widened to hold a curve.
Range extentOf(const Curve& curve, Range range = {});
void addCurve(Table& table, Column column, const Curve& curve);

} // namespace nodal
