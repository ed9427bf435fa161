#include "engine/search/descent.h"

#include "engine/search/random.h"

#include <nlopt.h>

#include <cmath>
#include <memory>

namespace nodal::search {

Found descend(const SlopedObjective& objective, const Box& box, std::vector<double> start, double tolerance,
              const std::stop_token& stop) {
    Found best{start, std::numeric_limits<double>::infinity(), {}, {}};
    const std::unique_ptr<nlopt_opt_s, decltype(&nlopt_destroy)> optimiser(
        nlopt_create(NLOPT_LD_LBFGS, static_cast<unsigned>(start.size())), nlopt_destroy);
    std::vector<double> unwanted(start.size());
    auto evaluate = [&](const double* x, double* gradient) {
        const std::vector<double> point(x, x + unwanted.size());
        const double value = objective(point, {gradient != nullptr ? gradient : unwanted.data(), point.size()});
        offer(best, point, value);
        best.history.push_back(best.value);
        if (stop.stop_requested() || !std::isfinite(value)) nlopt_force_stop(optimiser.get());
        return std::isfinite(value) ? value : std::numeric_limits<float>::max();
    };
    nlopt_set_min_objective(
        optimiser.get(),
        [](unsigned /*size*/, const double* x, double* gradient, void* data) {
            return (*static_cast<decltype(evaluate)*>(data))(x, gradient);
        },
        &evaluate);
    nlopt_set_lower_bounds(optimiser.get(), box.lower.data());
    nlopt_set_upper_bounds(optimiser.get(), box.upper.data());
    nlopt_set_ftol_abs(optimiser.get(), tolerance);
    nlopt_set_vector_storage(optimiser.get(), 20);
    nlopt_set_maxeval(optimiser.get(), 120);
    double value = 0;
    if (start.empty()) evaluate(nullptr, nullptr);
    else nlopt_optimize(optimiser.get(), start.data(), &value);
    return best;
}

} // namespace nodal::search
