#include "engine/studies/reactive/charts.h"

#include "engine/model/schema.h"

#include <fmt/format.h>

#include <algorithm>

namespace nodal {
namespace {

using Style = Series::Style;

/// A category for each element, and a series for each solution that has a value.
template <class ValueAt>
Chart bySolution(Chart chart, const Case& grid, Kind kind, const std::vector<Payoff>& payoffs, Style style,
                 ValueAt valueAt) {
    const Schema& schema = schemaOf(kind);
    for (std::size_t row = 0; row < schema.count(grid); ++row) {
        chart.categories.push_back(labelAt(grid, kind, row));
        chart.elements.push_back(schema.refAt(grid, row));
    }
    for (int colour = 0; colour < std::ssize(payoffs); ++colour) {
        Series& series = chart.add(payoffs[colour].name, style, colour);
        for (std::size_t row = 0; row < schema.count(grid); ++row)
            series.y.push_back(valueAt(payoffs[colour].found->solution, row));
        if (std::ranges::all_of(series.y, [](double y) { return std::isnan(y); })) chart.series.pop_back();
    }
    return chart;
}

Chart priceChart(const Case& grid, const std::vector<Payoff>& payoffs) {
    return bySolution(makeChart("reactive_prices", "Prices", "Bus", "Reactive price ($/MVArh)"), grid, Kind::Bus,
                      payoffs, Style::Bars, [](const Solution& solution, std::size_t row) {
                          return solution.priced && solution.buses[row].energised ? solution.buses[row].lmpQ : gap;
                      });
}

Chart voltageChart(const Case& grid, const std::vector<Payoff>& payoffs) {
    Chart chart = bySolution(makeChart("voltage_profiles", "Voltages", "Bus", "Voltage (pu)"), grid, Kind::Bus, payoffs,
                             Style::Line, [](const Solution& solution, std::size_t row) {
                                 return solution.buses[row].energised ? solution.buses[row].vm : gap;
                             });
    Series& targets = chart.add("Target", Style::Dashed, Series::neutral);
    for (const Bus& bus : grid.buses) targets.y.push_back(bus.vTarget);
    return chart;
}

Chart reserveChart(const Case& grid, const std::vector<Payoff>& payoffs) {
    return bySolution(makeChart("reactive_reserve", "Reserve", "Source", "Room to its maximum (% of range)"), grid,
                      Kind::Unit, payoffs, Style::Bars, [&](const Solution& solution, std::size_t row) {
                          const Unit& unit = grid.units[row];
                          const double range = unit.qMaxMvar - unit.qMinMvar;
                          return solution.units[row].running && range > 0 && range < unlimited
                                     ? 100 * (unit.qMaxMvar - solution.units[row].qMvar) / range
                                     : gap;
                      });
}

void mark(Chart& chart, std::string name, int colour, double x, double y) {
    chart.series.push_back({std::move(name), Style::Points, colour, {x}, {y}});
}

Chart frontierChart(const Lexicographic& run) {
    Chart chart = makeChart("trade_off", "Trade-off", "Profile index, F2", "Reserve index, F3");
    chart.logarithmic = true;
    const auto shown = [](double reserve) { return std::max(reserve, 1e-6); };
    Series edge{"Edge", Style::Line, Series::neutral, {}, {}};
    for (const auto& [cap, found] : run.frontier) {
        edge.x.push_back(cap);
        edge.y.push_back(shown(found->reserve));
    }
    const double top = 2 * shown(std::max({run.leastProfile->reserve, run.leastCost->reserve, run.result->reserve}));
    Series beyond{"Cannot be met", Style::Region, Series::alarm, {0, edge.x.front()}, {top, top}};
    beyond.x.insert(beyond.x.end(), edge.x.begin(), edge.x.end());
    beyond.y.insert(beyond.y.end(), edge.y.begin(), edge.y.end());
    beyond.x.push_back(1.05 * std::max(edge.x.back(), run.leastCost->profile));
    beyond.y.push_back(edge.y.back());
    chart.series = {std::move(beyond), std::move(edge)};
    mark(chart, "Result", 0, run.result->profile, shown(run.result->reserve));
    mark(chart, "Least cost", 1, run.leastCost->profile, shown(run.leastCost->reserve));
    mark(chart, "Least profile", 2, run.leastProfile->profile, shown(run.leastProfile->reserve));
    mark(chart, "Least reserve", 3, run.leastReserve->profile, shown(run.leastReserve->reserve));
    return chart;
}

template <class ValueOf>
Chart againstReserveCap(const Lexicographic& run, const char* key, const char* title, const char* axis,
                        ValueOf valueOf) {
    Chart chart =
        makeChart(key, title, fmt::format("Reserve cap, with the profile cap at {:.3g}", run.aim.profileCap), axis);
    Series curve{"", Style::Line, Series::neutral, {}, {}};
    for (const auto& [cap, found] : run.costCurve) {
        curve.x.push_back(cap);
        curve.y.push_back(valueOf(*found));
    }
    const double top = std::ranges::max(curve.y);
    chart.series = {{"Cannot be met", Style::Region, Series::alarm, {0, run.edge->reserve}, {top, top}},
                    std::move(curve)};
    mark(chart, "Result", 0, run.aim.reserveCap, valueOf(*run.result));
    return chart;
}

Chart indexChart(const std::vector<Payoff>& payoffs) {
    Chart chart = makeChart("stability_index", "Stability", "Solution", "Reactive margin (pu)");
    chart.add("Exact", Style::Bars, 0);
    chart.add("Estimated from sensitivities", Style::Bars, 1);
    for (const Payoff& payoff : payoffs) {
        chart.categories.push_back(payoff.name);
        chart.series[0].y.push_back(payoff.marginPu);
        chart.series[1].y.push_back(payoff.estimatePu);
    }
    return chart;
}

Chart chargeChart(const Case& grid, const std::vector<ContractCharge>& charges) {
    Chart chart = makeChart("contract_charges", "Charges", "Contract, from seller to buyer", "Reactive charge ($/h)");
    chart.add("By marginal price", Style::Bars, 0);
    chart.add("By fair allocation", Style::Bars, 1);
    for (const ContractCharge& charge : charges) {
        const Contract& contract = grid.contracts[charge.row];
        chart.categories.push_back(contract.name.empty()
                                       ? fmt::format("{} to {}", number(contract.seller), number(contract.buyer))
                                       : contract.name);
        chart.series[0].y.push_back(charge.mvar * charge.price);
        chart.series[1].y.push_back(charge.allocatedCharge);
    }
    return chart;
}

} // namespace

std::vector<Chart> reactiveCharts(const Lexicographic& run, const std::vector<Payoff>& payoffs,
                                  const std::vector<ContractCharge>& charges) {
    std::vector<Chart> charts{priceChart(run.grid, payoffs)};
    if (!run.frontier.empty()) {
        charts.push_back(frontierChart(run));
        charts.push_back(againstReserveCap(run, "cost_by_cap", "Cost by cap", "Cost above the least ($/h)",
                                           [&](const Attained& found) { return found.cost - run.leastCost->cost; }));
        charts.push_back(againstReserveCap(
            run, "price_by_cap", "Price by cap", "Highest reactive price ($/MVArh)",
            [](const Attained& found) { return std::ranges::max(found.solution.buses, {}, &BusState::lmpQ).lmpQ; }));
    }
    charts.push_back(voltageChart(run.grid, payoffs));
    charts.push_back(reserveChart(run.grid, payoffs));
    charts.push_back(indexChart(payoffs));
    if (!charges.empty()) charts.push_back(chargeChart(run.grid, charges));
    std::erase_if(charts, [](const Chart& chart) { return chart.series.empty(); });
    return charts;
}

} // namespace nodal
