#include "engine/studies/stability/curves.h"

#include <algorithm>

namespace nodal {
namespace {

using Style = Series::Style;

std::string busName(const Case& grid, std::size_t row) { return "Bus " + labelAt(grid, Kind::Bus, row); }

} // namespace

double growingLoadAt(const Case& grid, const LoadingCurve& curve, std::size_t point) {
    const double today = curve.growingLoad.real() != 0 ? curve.growingLoad.real() : curve.growingLoad.imag();
    return (1 + curve.points[point].extra) * today * grid.system.baseMva;
}

Chart loadingChart(const Case& grid, const LoadingCurve& curve, const LoadingCurve& other, bool reactiveLimits) {
    Chart chart = curve.growingLoad.real() != 0
                      ? makeChart("pv_curves", "P-V curves", "Growing load (MW)", "Voltage (pu)")
                      : makeChart("pv_curves", "Loading curves", "Growing reactive load (MVAr)", "Voltage (pu)");
    const auto plot = [&](Series& series, const LoadingCurve& of, std::size_t point, std::size_t row) {
        series.x.push_back(growingLoadAt(grid, of, point));
        series.y.push_back(of.points[point].vm[row]);
    };
    const auto draw = [&](std::string name, Style style, int colour, const LoadingCurve& of, std::size_t row) {
        Series& series = chart.add(std::move(name), style, colour);
        for (std::size_t point = 0; point < of.points.size(); ++point) plot(series, of, point, row);
    };
    for (int rank = 0; rank < std::min<std::ptrdiff_t>(std::ssize(curve.weakest), 4); ++rank)
        draw(busName(grid, curve.weakest[rank]), Style::Line, rank, curve, curve.weakest[rank]);
    const std::size_t weakest = curve.weakest.front();
    if (other.found())
        draw(busName(grid, weakest) + (reactiveLimits ? ", no limits" : ", with limits"), Style::Dashed, 0, other,
             weakest);
    if (const LoadingCurve& limited = reactiveLimits ? curve : other; limited.found() && !limited.events.empty()) {
        Series& marks = chart.add("Limit event", Style::Points, Series::neutral);
        for (const auto& event : limited.events) plot(marks, limited, event.point, weakest);
    }
    plot(chart.add("Nose", Style::Points, Series::alarm), curve, curve.nose, weakest);
    return chart;
}

Chart qvChart(const Case& grid, const std::vector<QvCurve>& curves) {
    Chart chart = makeChart("qv_curves", "Q-V curves", "Voltage at the bus (pu)", "Injected there (MVAr)");
    Series bottoms{"Reactive margin", Style::Points, Series::alarm, {}, {}};
    for (int colour = 0; colour < std::ssize(curves); ++colour) {
        const auto& [row, curve] = curves[colour];
        if (!curve.found()) continue;
        Series& series = chart.add(busName(grid, row), Style::Line, colour);
        for (const auto& point : curve.points) {
            series.x.push_back(point.vm[row]);
            series.y.push_back(-point.extra * grid.system.baseMva);
        }
        bottoms.x.push_back(series.x[curve.nose]);
        bottoms.y.push_back(series.y[curve.nose]);
    }
    chart.series.push_back(std::move(bottoms));
    return chart;
}

} // namespace nodal
