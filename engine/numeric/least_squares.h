#pragma once

#include <vector>

namespace nodal {

/// The x that brings A x nearest to b; of several, the smallest. A is dense, and given row by row.
std::vector<double> leastSquares(const std::vector<double>& a, const std::vector<double>& b);

} // namespace nodal
