#include "engine/search/sqp.h"

#include <nlopt.h>

#include <algorithm>
#include <cmath>
#include <memory>

namespace nodal::search {
namespace {

constexpr double tolerance = 1e-7;

struct Call {
    const SmoothFunctions& functions;
    const std::stop_token& stop;
    nlopt_opt optimiser;
};

void evaluateMany(unsigned count, double* values, unsigned size, const double* x, double* slopes, void* data) {
    const Call& call = *static_cast<Call*>(data);
    call.functions.evaluate({x, size}, {values, count}, {slopes, slopes != nullptr ? count * size : 0});
    if (call.stop.stop_requested() ||
        !std::all_of(values, values + count, [](double value) { return std::isfinite(value); }))
        nlopt_force_stop(call.optimiser);
}

double evaluateOne(unsigned size, const double* x, double* slopes, void* data) {
    double value = 0;
    evaluateMany(1, &value, size, x, slopes, data);
    return value;
}

bool holds(const SmoothFunctions& functions, const std::vector<double>& x, double lowest) {
    std::vector<double> values(functions.count);
    if (!values.empty()) functions.evaluate(x, values, {});
    return std::ranges::all_of(values, [lowest](double value) { return value >= lowest && value <= 10 * tolerance; });
}

} // namespace

SmoothResult sequentialQuadratic(const SmoothProblem& problem, std::vector<double> start, const std::stop_token& stop) {
    const std::unique_ptr<nlopt_opt_s, decltype(&nlopt_destroy)> owner(
        nlopt_create(NLOPT_LD_SLSQP, static_cast<unsigned>(start.size())), nlopt_destroy);
    nlopt_opt optimiser = owner.get();
    Call objective{problem.objective, stop, optimiser};
    Call zeros{problem.zeros, stop, optimiser};
    Call atMostZero{problem.atMostZero, stop, optimiser};
    const std::vector<double> tolerances(std::max(problem.zeros.count, problem.atMostZero.count), tolerance);
    nlopt_set_lower_bounds(optimiser, problem.box.lower.data());
    nlopt_set_upper_bounds(optimiser, problem.box.upper.data());
    nlopt_set_min_objective(optimiser, evaluateOne, &objective);
    nlopt_add_equality_mconstraint(optimiser, static_cast<unsigned>(problem.zeros.count), evaluateMany, &zeros,
                                   tolerances.data());
    nlopt_add_inequality_mconstraint(optimiser, static_cast<unsigned>(problem.atMostZero.count), evaluateMany,
                                     &atMostZero, tolerances.data());
    nlopt_set_xtol_abs1(optimiser, 1e-8);
    nlopt_set_ftol_rel(optimiser, 1e-12);
    nlopt_set_maxeval(optimiser, 2000);
    for (std::size_t i = 0; i < start.size(); ++i)
        start[i] = std::clamp(start[i], problem.box.lower[i], problem.box.upper[i]);

    double value = 0;
    const nlopt_result result = start.empty() ? NLOPT_SUCCESS : nlopt_optimize(optimiser, start.data(), &value);
    const bool settled = result == NLOPT_SUCCESS || result == NLOPT_FTOL_REACHED || result == NLOPT_XTOL_REACHED ||
                         result == NLOPT_ROUNDOFF_LIMITED;
    const bool converged =
        settled && holds(problem.zeros, start, -10 * tolerance) && holds(problem.atMostZero, start, -HUGE_VAL);
    return {std::move(start), converged};
}

} // namespace nodal::search
