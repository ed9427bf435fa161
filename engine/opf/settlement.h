#pragma once

#include "engine/network/solution.h"

namespace nodal {

/// Who pays and who is paid in one hour, when everyone trades at their own bus's prices.
struct Settlement {
    struct Seller {
        double cost = 0;
        double revenue = 0;
        double reactiveRevenue = 0;
        double profit() const { return revenue + reactiveRevenue - cost; }
    };
    struct Buyer {
        double worth = 0; ///< By its bid, or for a fixed load at the case's value of load.
        double payment = 0;
        double reactivePayment = 0;
        double surplus() const { return worth - payment - reactivePayment; }
    };

    std::vector<Seller> units; ///< A unit that is a load has negative cost and revenue; the totals count it as a buyer.
    std::vector<Buyer> loads;
    double generationCost = 0;
    double loadPayment = 0;      ///< Active and reactive.
    double generatorRevenue = 0; ///< Active and reactive.
    double generatorProfit = 0;
    double consumerSurplus = 0;
    double congestionRent = 0; ///< Each binding branch limit's shadow price times the limit.
    double lossSurplus = 0;    ///< The rest of what loads pay and units do not get.
    double welfare = 0;        ///< Worth less cost.
};

/// The solution must be a solved OPF.
Settlement settle(const Case& grid, const Solution& solution);
/// What the branches, DC lines and shunts earn by taking power at one bus's prices and delivering it at another's.
double networkIncomeOf(const Case& grid, const Solution& solution);

} // namespace nodal
