#pragma once

#include <functional>
#include <memory>
#include <stop_token>
#include <utility>
#include <vector>

namespace nodal {

/// A linear program to be minimised, which may grow and change between solves. Clp and Cbc lie behind it.
/// One object serves one thread.
class LinearProgram {
public:
    using Terms = std::vector<std::pair<int, double>>; ///< Variables, each at most once, with their weights.

    LinearProgram();
    ~LinearProgram();
    LinearProgram(const LinearProgram&) = delete;
    LinearProgram& operator=(const LinearProgram&) = delete;

    int addVariable(double lower, double upper, double cost = 0);
    int addRow(const Terms& terms, double lower, double upper);
    void setBounds(int variable, double lower, double upper);
    void setRowBounds(int row, double lower, double upper);

    /// Starts from the last answer. False if there is no optimum.
    bool solve(const std::stop_token& stop = {});
    bool solveUntil(const std::function<bool()>& enough);
    double objective() const;
    double value(int variable) const;
    /// What raising a row's, or a variable's, bounds by 1 adds to the objective.
    double rowPrice(int row) const;
    double boundPrice(int variable) const;

    struct Mixed {
        std::vector<double> x; ///< Empty if none was found.
        double bound = 0;      ///< No answer is lower. Infinite if there is none.
    };
    /// With some variables whole. It ends within `gap` of the bound, after `nodes` of branching, or when `enough` says
    /// so.
    Mixed solveMixed(const std::vector<int>& whole, double gap, int nodes, const std::function<bool()>& enough);

private:
    struct Solver;
    std::unique_ptr<Solver> solver_;
};

} // namespace nodal
