#pragma once

#include "engine/opf/equations.h"

namespace nodal {

/// An OpfProblem as a general nonlinear program with sparse derivatives. Its constraints are the balances, then the
/// branch limits, then the linear limits, then the caps.
class SparseProgram {
public:
    /// The places of a matrix's non-zeros, each once.
    struct Pattern {
        std::vector<int> rows;
        std::vector<int> columns;
        std::vector<int> targets; ///< Where each contribution goes, in the order that they are made.
    };

    explicit SparseProgram(const OpfProblem& problem);

    int constraintCount() const { return static_cast<int>(constraintLower.size()); }
    const Equations& equations() const { return equations_; }
    /// Sets the point for all that follows.
    void moveTo(std::span<const double> x);

    double objective() const;
    void gradient(std::span<double> out) const;
    void constraints(std::span<double> out) const;
    void jacobian(std::span<double> out) const;
    /// The lower triangle of the second derivative of costWeight x objective + multipliers x constraints.
    void hessian(double costWeight, std::span<const double> multipliers, std::span<double> out) const;

    std::vector<double> lower; ///< With the reference angles fixed.
    std::vector<double> upper;
    std::vector<double> constraintLower;
    std::vector<double> constraintUpper;
    Pattern jacobianPattern;
    Pattern hessianPattern;

private:
    template <class Emit> void visitJacobian(Emit emit) const;
    template <class Emit> void visitHessian(double costWeight, std::span<const double> multipliers, Emit emit) const;

    const OpfProblem& problem_;
    Equations equations_;
    std::vector<double> x_;
};

} // namespace nodal
