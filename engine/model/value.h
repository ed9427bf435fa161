#pragma once

#include "engine/model/cost_curve.h"

#include <string>
#include <variant>

namespace nodal {

/// The content of any field. Whole numbers and bus numbers are doubles; a choice is its key.
using Value = std::variant<double, bool, std::string, CostCurve>;

} // namespace nodal
