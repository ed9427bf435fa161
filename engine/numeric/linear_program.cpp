#include "engine/numeric/linear_program.h"

#include <CbcEventHandler.hpp>
#include <CbcHeuristicDiveCoefficient.hpp>
#include <CbcHeuristicRINS.hpp>
#include <CbcModel.hpp>
#include <ClpEventHandler.hpp>
#include <ClpSimplex.hpp>
#include <ClpSolve.hpp>
#include <OsiClpSolverInterface.hpp>

#include <algorithm>
#include <cmath>
#include <limits>
#include <mutex>

namespace nodal {

namespace {

/// Above this, the first solve is several times faster by presolve and the primal simplex.
constexpr int largeProgramRows = 8000;

double bounded(double value) { return std::clamp(value, -COIN_DBL_MAX, COIN_DBL_MAX); }

class SimplexWatch final : public ClpEventHandler {
public:
    explicit SimplexWatch(std::function<bool()> enough) : enough_(std::move(enough)) {}
    int event(Event kind) override { return kind == endOfFactorization && enough_() ? 0 : -1; }
    ClpEventHandler* clone() const override { return new SimplexWatch(*this); }

private:
    std::function<bool()> enough_;
};

class BranchingWatch final : public CbcEventHandler {
public:
    explicit BranchingWatch(std::function<bool()> enough) : enough_(std::move(enough)) {}
    using CbcEventHandler::event;
    CbcAction event(CbcEvent kind) override { return kind == node && enough_() ? stop : noAction; }
    CbcEventHandler* clone() const override { return new BranchingWatch(*this); }

private:
    std::function<bool()> enough_;
};

} // namespace

/// Clp copies its matrix at every addition, so additions wait here until they are needed.
struct LinearProgram::Solver {
    ClpSimplex simplex;
    std::vector<double> lower, upper, costs, rowLower, rowUpper, weights;
    std::vector<int> starts{0}, columns;
    bool started = false;

    void flush() {
        if (!lower.empty()) {
            const std::vector<int> empty(lower.size() + 1);
            simplex.addColumns(static_cast<int>(lower.size()), lower.data(), upper.data(), costs.data(), empty.data(),
                               nullptr, nullptr);
        }
        if (!rowLower.empty())
            simplex.addRows(static_cast<int>(rowLower.size()), rowLower.data(), rowUpper.data(), starts.data(),
                            columns.data(), weights.data());
        for (auto* list : {&lower, &upper, &costs, &rowLower, &rowUpper, &weights}) list->clear();
        columns.clear();
        starts.resize(1);
    }
};

LinearProgram::LinearProgram() : solver_(std::make_unique<Solver>()) {
    solver_->simplex.setLogLevel(0);
    solver_->simplex.scaling(
        0); // The callers' units are well scaled, and scaling anew would take most of a warm solve.
    solver_->simplex.setPerturbation(50);
}

LinearProgram::~LinearProgram() = default;

int LinearProgram::addVariable(double lower, double upper, double cost) {
    solver_->lower.push_back(bounded(lower));
    solver_->upper.push_back(bounded(upper));
    solver_->costs.push_back(cost);
    return solver_->simplex.numberColumns() + static_cast<int>(solver_->lower.size()) - 1;
}

int LinearProgram::addRow(const Terms& terms, double lower, double upper) {
    for (const auto& [variable, weight] : terms) {
        if (std::abs(weight) < 1e-10) continue;
        solver_->columns.push_back(variable);
        solver_->weights.push_back(weight);
    }
    solver_->starts.push_back(static_cast<int>(solver_->columns.size()));
    solver_->rowLower.push_back(bounded(lower));
    solver_->rowUpper.push_back(bounded(upper));
    return solver_->simplex.numberRows() + static_cast<int>(solver_->rowLower.size()) - 1;
}

void LinearProgram::setBounds(int variable, double lower, double upper) {
    const int waiting = variable - solver_->simplex.numberColumns();
    if (waiting < 0) {
        solver_->simplex.setColumnBounds(variable, bounded(lower), bounded(upper));
        return;
    }
    solver_->lower[waiting] = bounded(lower);
    solver_->upper[waiting] = bounded(upper);
}

void LinearProgram::setRowBounds(int row, double lower, double upper) {
    const int waiting = row - solver_->simplex.numberRows();
    if (waiting < 0) {
        solver_->simplex.setRowBounds(row, bounded(lower), bounded(upper));
        return;
    }
    solver_->rowLower[waiting] = bounded(lower);
    solver_->rowUpper[waiting] = bounded(upper);
}

bool LinearProgram::solve(const std::stop_token& stop) {
    return solveUntil([stop] { return stop.stop_requested(); });
}

bool LinearProgram::solveUntil(const std::function<bool()>& enough) {
    solver_->flush();
    ClpSimplex& simplex = solver_->simplex;
    const SimplexWatch watch(enough);
    simplex.passInEventHandler(&watch);
    if (simplex.numberRows() > largeProgramRows && !solver_->started) {
        simplex.scaling(3);
        ClpSolve options;
        options.setSolveType(ClpSolve::usePrimal);
        options.setSpecialOption(1, 4); // No crash: it cannot be stopped.
        options.setSpecialOption(2, 1); // Ctrl+C stays ours.
        simplex.initialSolve(options);
        simplex.scaling(0);
    }
    solver_->started = true;
    simplex.dual();
    if (!simplex.isProvenOptimal() && !enough()) {
        // A verdict from a warm start may be numerical trouble.
        simplex.allSlackBasis(true);
        simplex.primal();
    }
    return simplex.isProvenOptimal();
}

double LinearProgram::objective() const { return solver_->simplex.objectiveValue(); }
double LinearProgram::value(int variable) const { return solver_->simplex.getColSolution()[variable]; }
double LinearProgram::rowPrice(int row) const { return solver_->simplex.getRowPrice()[row]; }
double LinearProgram::boundPrice(int variable) const { return solver_->simplex.getReducedCost()[variable]; }

LinearProgram::Mixed LinearProgram::solveMixed(const std::vector<int>& whole, double gap, int nodes,
                                               const std::function<bool()>& enough) {
    constexpr double infinity = std::numeric_limits<double>::infinity();
    if (!solveUntil(enough)) return {{}, enough() ? -infinity : infinity};
    const double relaxed = objective();
    // Cbc takes a node whose simplex was cut off for infeasible, which voids its bound.
    bool cutOff = false;
    const SimplexWatch simplexWatch([&] { return cutOff = cutOff || enough(); });
    solver_->simplex.passInEventHandler(&simplexWatch);
    static std::mutex oneAtATime; // Cbc keeps some state in globals.
    const std::scoped_lock lock(oneAtATime);
    OsiClpSolverInterface relaxation(&solver_->simplex);
    relaxation.setWarmStart(nullptr); // Takes over the basis, or Cbc would solve the root again.
    relaxation.messageHandler()->setLogLevel(0);
    for (const int variable : whole) relaxation.setInteger(variable);
    CbcModel model(relaxation);
    model.setLogLevel(0);
    model.setAllowableGap(gap);
    model.setMaximumNodes(nodes);
    model.setNumberStrong(0);
    model.setNumberBeforeTrust(0);
    CbcHeuristicDiveCoefficient dive(model);
    CbcHeuristicRINS nearby(model);
    model.addHeuristic(&dive);
    model.addHeuristic(&nearby);
    const BranchingWatch watch(enough);
    model.passInEventHandler(&watch);
    model.branchAndBound();
    if (model.bestSolution() == nullptr) return {{}, model.isProvenInfeasible() && !enough() ? infinity : relaxed};
    // A node is also dropped if it is within the gap of the best answer.
    return {{model.bestSolution(), model.bestSolution() + model.getNumCols()},
            cutOff ? relaxed : std::max(std::min(model.getBestPossibleObjValue(), model.getObjValue()), relaxed)};
}

} // namespace nodal
