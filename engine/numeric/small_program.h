#pragma once

#include <functional>
#include <optional>
#include <span>
#include <vector>

namespace nodal {

/// A convex program with many bounded variables, each with a cost of its own, and few constraints.
struct SmallProgram {
    struct Variable {
        double lower = 0; ///< Both finite, and different.
        double upper = 0;
    };
    struct Row {
        std::vector<double> weights; ///< One for each variable.
        double lower = 0;            ///< Both finite.
        double upper = 0;
    };

    std::vector<Variable> variables;
    std::vector<Row> rows;
    /// Fills in each cost's first and second derivative.
    std::function<void(std::span<const double> x, std::span<double> slopes, std::span<double> curvatures)> costs;
};

struct SmallOptimum {
    std::vector<double> x;
    std::vector<double> rowPrices; ///< What raising a row's bounds by 1 adds to the cost.
};

/// Mehrotra's interior-point method on the dense normal equations, so a step costs variables x rows^2.
/// Empty if it does not converge.
std::optional<SmallOptimum> solveSmall(const SmallProgram& program);

} // namespace nodal
