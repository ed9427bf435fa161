#include "engine/opf/opf.h"

#include "engine/numeric/stopwatch.h"
#include "engine/opf/diagnosis.h"
#include "engine/opf/ipopt_solver.h"
#include "engine/opf/live_solver.h"
#include "engine/opf/price_split.h"
#include "engine/opf/record.h"
#include "engine/opf/start.h"
#include "engine/opf/verify.h"

#include <algorithm>

namespace nodal {
namespace {

std::shared_ptr<const BlockPattern> patternFor(const Network& network, const Solution* earlier) {
    std::vector<Edge> edges = network.edges();
    if (earlier != nullptr && earlier->pattern && earlier->pattern->size() == network.busCount() &&
        earlier->pattern->edges == edges)
        return earlier->pattern;
    return std::make_shared<const BlockPattern>(network.busCount(), std::move(edges));
}

/// Tries the solvers in turn until one gives an answer that stands.
class Attempts {
public:
    Attempts(const Case& grid, const Network& network, const OpfSettings& settings, std::stop_token stop)
        : settings_(settings), stop_(std::move(stop)),
          problem_(grid, network, OpfProblem::Form::Exact, settings.security),
          pattern_(patternFor(network, settings.warmStart)) {}

    Solution run() {
        std::optional<Solution> found;
        if (settings_.solver != Solver::Ipopt && suitsLiveSolver(problem_)) {
            if (settings_.warmStart != nullptr)
                if (auto start = warmStart(problem_, *settings_.warmStart))
                    found = checked(solveLive(problem_, *pattern_, std::move(*start), stop_), Solver::Live);
            if (!found) found = attempt(Solver::Live);
        }
        if (!found && settings_.solver != Solver::Live) found = attempt(Solver::Ipopt);
        return found ? std::move(*found) : failure();
    }

private:
    SolverOutcome solveFrom(const OpfProblem& problem, std::vector<double> x, Solver solver) const {
        OpfPoint start;
        start.x = std::move(x);
        return solver == Solver::Live ? solveLive(problem, *pattern_, std::move(start), stop_)
                                      : solveWithIpopt(problem, start.x, stop_);
    }

    /// An optimum, or a diagnosis of why there is none.
    std::optional<Solution> attempt(Solver solver) {
        if (stop_.stop_requested()) return std::nullopt;
        if (auto optimum = checked(solveFrom(problem_, coldStart(problem_, *pattern_), solver), solver)) return optimum;
        if (!settings_.diagnose || stop_.stop_requested()) return std::nullopt;
        const OpfProblem elastic(problem_.grid, problem_.network, OpfProblem::Form::Elastic, settings_.security);
        SolverOutcome outcome = solveFrom(elastic, coldStart(elastic, *pattern_), solver);
        if (!outcome.converged) return std::nullopt;
        auto diagnosis = diagnoseInfeasibility(elastic, outcome.point);
        if (!diagnosis) {
            // It is feasible after all, and here is a feasible point to start again from. The slacks come last.
            outcome.point.x.resize(problem_.variableCount());
            return checked(solveFrom(problem_, std::move(outcome.point.x), solver), solver);
        }
        diagnosis->solver = solverName_;
        return diagnosis;
    }

    std::optional<Solution> checked(SolverOutcome outcome, Solver solver) {
        solverName_ = solver == Solver::Live ? "live" : "ipopt";
        if (!outcome.converged) return std::nullopt;
        Solution solution = recordOptimum(problem_, outcome.point);
        solution.verification = verifyOptimum(problem_.grid, solution);
        if (!solution.verification.passed) return std::nullopt;
        if (auto lifted = withPricesOfTheNextMw(problem_, outcome.point)) {
            // With losses a level rise may not be optimal, so it too must pass the check.
            Solution other = recordOptimum(problem_, *lifted);
            other.verification = verifyOptimum(problem_.grid, other);
            if (other.verification.passed) solution = std::move(other);
        }
        splitPrices(problem_, *pattern_, outcome.point, outcome.branchTerms, solution);
        solution.status = Status::Solved;
        solution.message = "Solved; optimality verified.";
        solution.solver = solverName_;
        solution.iterations = std::move(outcome.iterations);
        solution.pattern = pattern_;
        return solution;
    }

    Solution failure() const {
        Solution solution = blankSolution(problem_.grid, problem_.network);
        solution.priced = true;
        solution.solver = solverName_;
        if (stop_.stop_requested()) solution.fail(Status::Cancelled, "Cancelled.");
        else if (settings_.solver != Solver::Live)
            solution.fail(Status::NotConverged,
                          "No optimum was found. Look for limits that contradict each other, such as angle limits "
                          "round a loop, and for units whose output has no limit.");
        else if (suitsLiveSolver(problem_))
            solution.fail(Status::NotConverged,
                          "The live solver found no optimum. The automatic choice of solver would go on to Ipopt.");
        else
            solution.fail(Status::NotConverged, "The live solver does not take capability curves or limits after "
                                                "outages. Use the automatic choice of solver.");
        return solution;
    }

    const OpfSettings& settings_;
    std::stop_token stop_;
    OpfProblem problem_;
    std::shared_ptr<const BlockPattern> pattern_;
    std::string solverName_ = "live";
};

} // namespace

Solution solveOpf(const Case& grid, const OpfSettings& settings, const std::stop_token& stop) {
    const Stopwatch watch;
    const Network network = buildNetwork(grid, settings.model);
    Solution solution;
    if (const auto unusable = findUnusableCurve(grid, network); unusable || network.buses.empty()) {
        solution = blankSolution(grid, network);
        solution.priced = true;
        if (unusable) solution.fail(Status::NotConverged, unusable->text, unusable->elements);

    } else {
        solution = Attempts(grid, network, settings, stop).run();
    }
    if (solution.solved() &&
        std::ranges::all_of(network.units, [&](const auto& unit) { return grid.units[unit.row].cost.isZero(); }))
        solution.problems.push_back(
            {Severity::Warning,
             "No running unit has a cost, so the dispatch is arbitrary. Give the units offer prices.",
             {}});
    solution.seconds = watch.seconds();
    return solution;
}

} // namespace nodal
