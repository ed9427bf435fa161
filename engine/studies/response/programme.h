#pragma once

#include "engine/results/curves.h"

#include <cstdint>
#include <numeric>
#include <stop_token>
#include <string>
#include <utility>
#include <vector>

namespace nodal {

enum class Period : std::uint8_t { Peak, OffPeak, Valley };

/// When and where incentives are offered, as the case's settings say. Hours count from 0.
struct Terms {
    /// Throws InputError.
    explicit Terms(const Case& grid);

    std::vector<Period> periods;    ///< For each hour of the profile.
    std::vector<std::size_t> hours; ///< Of the programme.
    std::vector<BusId> buses;       ///< That take part.
};

/// The lines and units in a text such as "1-2, 3, G1, unit.2"; for "all", each that is in service. Throws InputError.
std::vector<ElementRef> outagesListed(const Case& grid, std::string text, const std::string& what);

/// For each bus that takes part, one for each hour of the programme, in $/MWh.
using Incentives = std::vector<double>;

/// A day under some incentives.
struct ResponseDay {
    std::vector<Curve>
        factors; ///< For each bus that takes part: its load in each hour, as a multiple of its load without.
    std::vector<Solution> hours;
    Curve costs; ///< Of each hour's OPF, with lost load at its value.
    Curve lostMw;
    Curve payments;
    std::string failure; ///< Set if an hour has no answer.

    double total() const {
        return failure.empty() ? std::reduce(costs.begin(), costs.end()) + std::reduce(payments.begin(), payments.end())
                               : unlimited;
    }
};

/// How a day's loads and costs answer incentives. At a bus,
///     d(i) = d0(i) (1 + sum over j of E(i, j) A(j) / p0(j)) (1 + E(i, i) A(i) / p0(i))
/// with neither factor below 0. Any number of threads may use it.
class Programme {
public:
    /// Clears the day without incentives, which gives the base prices p0.
    Programme(Case source, const std::vector<ElementRef>& outages, int threads, const std::stop_token& stop);

    const Case& grid() const { return grid_; }
    const Terms& terms() const { return terms_; }
    const ResponseDay& base() const { return base_; }
    std::size_t size() const { return terms_.buses.size() * terms_.hours.size(); }
    /// d0, of the fixed loads at a bus that takes part.
    double baseMw(std::size_t bus, std::size_t hour) const {
        return mw_[bus] * grid_.profile.curve(terms_.buses[bus])[hour];
    }
    /// Whether an incentive can act: the model divides by its base price, so that must be positive.
    bool acts(std::size_t index) const { return perDollar_[index] > 0; }
    /// About the second derivative of the total by one incentive.
    double curvature(std::size_t index) const;

    ResponseDay under(const Incentives& incentives, int threads, const std::stop_token& stop) const;
    /// Of the day's total. A bus's prices are the derivatives of an hour's cost, so it takes no further OPF.
    std::vector<double> gradient(const Incentives& incentives, const ResponseDay& day) const;
    /// The case with one hour's loads.
    Case caseOf(const std::vector<Curve>& factors, std::size_t hour) const;

private:
    double elasticity(std::size_t hour, std::size_t offered) const;
    /// The formula's two factors, before they are held at 0.
    std::pair<double, double> factorsOf(const Incentives& incentives, std::size_t bus, std::size_t hour) const;
    void clear(ResponseDay& day, std::size_t hour, const std::stop_token& stop) const;

    Case grid_;
    Case network_; ///< Without what a solver does not read, so that it is quick to copy.
    Terms terms_;
    std::vector<std::size_t> busRows_;
    std::vector<std::vector<std::size_t>> loadRows_;
    std::vector<double> mw_;
    std::vector<double> mvar_;
    std::vector<double> perDollar_; ///< 1 / p0 for each incentive, or 0.
    ResponseDay base_;
};

} // namespace nodal
