#include "engine/results/curves.h"

#include <cmath>

#include <algorithm>
#include <numeric>

namespace nodal {

Range extentOf(const Curve& curve, Range range) {
    for (const double y : curve) range = {std::fmin(range.low, y), std::fmax(range.high, y)};
    return range;
}

std::vector<std::size_t> largest(std::size_t count, std::size_t most, const std::function<double(std::size_t)>& score) {
    std::vector<double> scores(count);
    for (std::size_t row = 0; row < count; ++row) scores[row] = score(row);
    std::vector<std::size_t> rows(count);
    std::iota(rows.begin(), rows.end(), 0);
    std::ranges::stable_sort(rows, std::greater{}, [&](std::size_t row) { return scores[row]; });
    rows.resize(std::min(count, most));
    std::ranges::sort(rows);
    return rows;
}

Chart chartOver(std::size_t steps, std::string key, std::string title, std::string xTitle, std::string yTitle) {
    Chart chart = makeChart(std::move(key), std::move(title), std::move(xTitle), std::move(yTitle));
    for (std::size_t step = 1; step <= steps; ++step) chart.categories.push_back(std::to_string(step));
    return chart;
}

Table& addTimeTable(Result& result, std::string key, std::string title, Column counter, std::size_t steps) {
    Table& table = result.addTable(std::move(key), std::move(title), steps);
    table.addColumn(std::move(counter), [](std::size_t step) { return wholeCell(step + 1); });
    return table;
}

void stackLargest(Chart& chart, const std::vector<Curve>& curves,
                  const std::function<std::string(std::size_t)>& nameAt) {
    const auto named = largest(curves.size(), curves.size() > 8 ? 7 : 8, [&](std::size_t row) {
        return std::accumulate(curves[row].begin(), curves[row].end(), 0.0,
                               [](double sum, double y) { return std::isnan(y) ? sum : sum + std::abs(y); });
    });
    Curve others(chart.categories.size());
    for (std::size_t row = 0; row < curves.size(); ++row) {
        if (std::ranges::binary_search(named, row))
            chart.add(nameAt(row), Series::Style::Stacked, static_cast<int>(chart.series.size())).y = curves[row];
        else std::ranges::transform(others, curves[row], others.begin(), std::plus{});
    }
    if (named.size() < curves.size())
        chart.add(std::to_string(curves.size() - named.size()) + " others", Series::Style::Stacked, 7).y = others;
}

void addCurve(Table& table, Column column, const Curve& curve) {
    table.addColumn(std::move(column), [&](std::size_t row) { return cellOf(curve[row]); });
}

} // namespace nodal
