#include "ui/diagram/map_layer.h"

#include "ui/style/ticks.h"

#include <array>

namespace nodal::ui {
namespace {

constexpr int rampSize = 256;
using Ramp = std::array<QRgb, rampSize>;

/// From lightness, chroma and hue, by Ottosson's definition of Oklab.
QRgb fromOklch(double lightness, double chroma, double hueDeg) {
    const double a = chroma * std::cos(toRadians(hueDeg));
    const double b = chroma * std::sin(toRadians(hueDeg));
    const double l = std::pow(lightness + 0.3963377774 * a + 0.2158037573 * b, 3);
    const double m = std::pow(lightness - 0.1055613458 * a - 0.0638541728 * b, 3);
    const double s = std::pow(lightness - 0.0894841775 * a - 1.2914855480 * b, 3);
    const auto encode = [](double linear) {
        linear = std::clamp(linear, 0.0, 1.0);
        return qRound(255 * (linear <= 0.0031308 ? 12.92 * linear : 1.055 * std::pow(linear, 1 / 2.4) - 0.055));
    };
    return qRgb(encode(4.0767416621 * l - 3.3077115913 * m + 0.2309699292 * s),
                encode(-1.2684380046 * l + 2.6097574011 * m - 0.3413193965 * s),
                encode(-0.0041960863 * l - 0.7034186147 * m + 1.7076147010 * s));
}

Ramp makeRamp(bool dark, bool diverging) {
    Ramp ramp{};
    for (int i = 0; i < rampSize; ++i) {
        const double t = static_cast<double>(i) / (rampSize - 1);
        const double away = std::abs(2 * t - 1);
        if (diverging)
            ramp[i] = fromOklch(dark ? std::lerp(0.26, 0.54, away) : std::lerp(0.965, 0.72, away), 0.135 * away,
                                t < 0.5 ? 250 : 48);
        else if (dark) ramp[i] = fromOklch(std::lerp(0.27, 0.58, t), std::lerp(0.06, 0.14, t), std::lerp(250, 410, t));
        else
            ramp[i] = fromOklch(std::lerp(0.945, 0.72, t), std::lerp(0.04, 0.155, t * t * 0.4 + t * 0.6),
                                402 - 202 * std::pow(1 - t, 1.5));
    }
    return ramp;
}

} // namespace

const std::vector<MapLayer>& MapLayer::all() {
    static const std::vector<MapLayer> layers{
        {tr("Price"), tr("$/MWh"), &BusState::lmp, 2, 0.2, {}, false},
        {tr("Congestion part"), tr("$/MWh"), &BusState::lmpCongestion, 2, 1, 0, false},
        {tr("Loss part"), tr("$/MWh"), &BusState::lmpLoss, 2, 0.4, 0, false},
        {tr("Reactive price"), tr("$/MVArh"), &BusState::lmpQ, 2, 0.2, 0, false, "lmp_q"},
        {tr("Voltage"), tr("pu"), &BusState::vm, 3, 0.04, 1, false},
        {tr("Price change"), tr("$/MWh"), &BusState::lmp, 2, 1, 0, true},
        {tr("Voltage change"), tr("pu"), &BusState::vm, 3, 0.01, 0, true},
        {tr("L-index"), tr("1: collapse"), &BusState::lIndex, 3, 1e-3, {}, false, "l_index"},
        {tr("dV/dQ"), tr("pu/pu"), &BusState::dvDq, 3, 1e-3, {}, false},
        {tr("Weakest mode"), tr("share"), &BusState::participation, 3, 1e-3, {}, false},
        {tr("Users' gain"), tr("million $"), &BusState::gain, 1, 0.01, 0, false, "gain"},
        {tr("No map"), {}, nullptr, 0, 1, {}, false}};
    return layers;
}

const MapLayer& MapLayer::named(std::string_view wanted) {
    const auto found = std::ranges::find(all(), wanted, &MapLayer::key);
    return found != all().end() ? *found : all()[Price];
}

ColourScale ColourScale::covering(const std::vector<double>& values, const MapLayer& layer) {
    double low = unlimited;
    double high = -unlimited;
    for (const double value : values) {
        low = std::fmin(low, value);
        high = std::fmax(high, value);
    }
    if (low > high) low = high = 0;
    if (layer.neutral) {
        const double reach = std::max({*layer.neutral - low, high - *layer.neutral, layer.smallestSpan / 2});
        const double step = roundStep(reach, 4);
        const double rounded = std::ceil(reach / step - 1e-3) * step;
        return {*layer.neutral - rounded, *layer.neutral + rounded, true, layer.quantity == &BusState::vm};
    }
    const double missing = std::max(std::max(layer.smallestSpan, 0.02 * std::abs(high)) - (high - low), 0.0);
    const double step = roundStep(high - low + missing, 8);
    return {std::floor((low - missing / 2) / step + 1e-3) * step, std::ceil((high + missing / 2) / step - 1e-3) * step,
            false, false};
}

QRgb ColourScale::colourAt(double share, const Theme& colours) const {
    static const std::array ramps{makeRamp(false, false), makeRamp(false, true), makeRamp(true, false),
                                  makeRamp(true, true)};
    if (colours.grey) {
        const int level = qRound(250 - 80 * (lowIsWarm ? 1 - share : share));
        return qRgb(level, level, level);
    }
    return ramps[(colours.dark ? 2 : 0) + (diverging ? 1 : 0)]
                [qRound((lowIsWarm ? 1 - share : share) * (rampSize - 1))];
}

} // namespace nodal::ui
