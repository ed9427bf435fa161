#include "engine/numeric/small_program.h"

#include <Eigen/Cholesky>

#include <algorithm>
#include <cmath>

namespace nodal {

namespace {

using Eigen::ArrayXd;
using Eigen::MatrixXd;
using Eigen::VectorXd;

/// Each row with a range gets a variable for its value, which leaves A x = b and bounds.
class InteriorPoint {
public:
    explicit InteriorPoint(const SmallProgram& program) : program_(program), count_(std::ssize(program.variables)) {
        const auto ranges = std::ranges::count_if(program.rows, [](const auto& row) { return row.lower < row.upper; });
        const auto size = count_ + ranges;
        a_.setZero(std::ssize(program.rows), size);
        b_.setZero(a_.rows());
        y_.setZero(a_.rows());
        lower_.resize(size);
        ArrayXd width(size);
        Eigen::Index next = 0;
        const auto bound = [&](const auto& item) {
            lower_[next] = item.lower;
            width[next++] = item.upper - item.lower;
        };
        std::ranges::for_each(program.variables, bound);
        for (Eigen::Index i = 0; i < a_.rows(); ++i) {
            const SmallProgram::Row& row = program.rows[i];
            std::ranges::copy(row.weights, a_.row(i).begin());
            if (row.lower == row.upper) {
                b_[i] = row.lower;
                continue;
            }
            a_(i, next) = -1;
            bound(row);
        }
        above_ = below_ = width / 2;
        slopes_.setZero(size);
        curvatures_.setZero(size);
    }

    std::optional<SmallOptimum> run() {
        evaluate();
        const double scale = std::max(slopes_.abs().maxCoeff(), 1.0);
        lowPrice_ = slopes_.max(0) + 0.05 * scale;
        highPrice_ = (-slopes_).max(0) + 0.05 * scale;
        for (int iteration = 0; iteration < 100; ++iteration) {
            primal_ = b_ - a_ * x_.matrix();
            dual_ = slopes_ - (a_.transpose() * y_).array();
            const double gap = meanGap(0, 0);
            if (!std::isfinite(gap)) break;
            if (gap < 1e-13 * scale && primal_.lpNorm<Eigen::Infinity>() < 1e-7 &&
                (dual_ - lowPrice_ + highPrice_).abs().maxCoeff() < 1e-8 * scale)
                return SmallOptimum{{x_.begin(), x_.begin() + count_}, {y_.begin(), y_.end()}};
            step(gap);
            evaluate();
        }
        return std::nullopt;
    }

private:
    void evaluate() {
        x_ = lower_ + above_;
        const auto n = static_cast<std::size_t>(count_);
        program_.costs({x_.data(), n}, {slopes_.data(), n}, {curvatures_.data(), n});
    }

    double meanGap(double primalStep, double dualStep) const {
        if (primalStep == 0) return (above_ * lowPrice_ + below_ * highPrice_).mean() / 2;
        return ((above_ + primalStep * dx_) * (lowPrice_ + dualStep * dLow_) +
                (below_ - primalStep * dx_) * (highPrice_ + dualStep * dHigh_))
                   .mean() /
               2;
    }

    /// The Newton step towards given products of each distance and its price. Returns how much of it stays inside.
    double direct(const ArrayXd& lowTarget, const ArrayXd& highTarget) {
        dx_ = compliance_ * (lowTarget / above_ - highTarget / below_ - dual_);
        dy_ = factors_.solve(primal_ - a_ * dx_.matrix());
        dx_ += compliance_ * (a_.transpose() * dy_).array();
        dLow_ = (lowTarget - lowPrice_ * dx_) / above_ - lowPrice_;
        dHigh_ = (highTarget + highPrice_ * dx_) / below_ - highPrice_;
        return 1 / std::max({(-dx_ / above_).maxCoeff(), (dx_ / below_).maxCoeff(), (-dLow_ / lowPrice_).maxCoeff(),
                             (-dHigh_ / highPrice_).maxCoeff(), 1e-3});
    }

    void step(double gap) {
        compliance_ = 1 / (curvatures_ + lowPrice_ / above_ + highPrice_ / below_ + 1e-6);
        MatrixXd normal = (a_ * compliance_.matrix().asDiagonal()).lazyProduct(a_.transpose());
        normal.diagonal() *= 1 + 1e-14; // Parallel circuits give equal rows.
        factors_.compute(normal);
        const ArrayXd none = ArrayXd::Zero(x_.size());
        const double reach = std::min(direct(none, none), 1.0);
        const double target = gap * std::pow(meanGap(reach, reach) / gap, 3);
        // The correction misleads after a short trial step, so it is weighted by that step.
        const double length =
            std::min(0.995 * direct(target - reach * dx_ * dLow_, target + reach * dx_ * dHigh_), 1.0);
        above_ += length * dx_;
        below_ -= length * dx_;
        y_ += length * dy_;
        lowPrice_ += length * dLow_;
        highPrice_ += length * dHigh_;
    }

    const SmallProgram& program_;
    Eigen::Index count_;
    MatrixXd a_;
    VectorXd b_, y_, dy_, primal_;
    ArrayXd lower_, x_;
    ArrayXd above_, below_; ///< The distances from the lower and the upper bound.
    ArrayXd lowPrice_, highPrice_, slopes_, curvatures_, dual_, compliance_, dx_, dLow_, dHigh_;
    Eigen::LDLT<MatrixXd> factors_;
};

} // namespace

std::optional<SmallOptimum> solveSmall(const SmallProgram& program) {
    if (program.variables.empty()) return std::nullopt;
    return InteriorPoint(program).run();
}

} // namespace nodal
