#pragma once

#include "engine/network/solution.h"
#include "ui/style/theme.h"

#include <QCoreApplication>

namespace nodal::ui {

/// A quantity at each bus that the map can show.
struct MapLayer {
    Q_DECLARE_TR_FUNCTIONS(MapLayer)
public:
    QString title;
    QString unit;
    double BusState::* quantity = nullptr; ///< Null for no map.
    int decimals = 2;
    double smallestSpan = 0;       ///< Differences much below this are rounding, and must not fill the scale.
    std::optional<double> neutral; ///< If set, the scale runs both ways from this value.
    bool againstPinned = false;

    std::string_view key{}; ///< By which a study asks for it.

    bool needsIndicators() const {
        return quantity == &BusState::lIndex || quantity == &BusState::dvDq || quantity == &BusState::participation;
    }
    bool needsPrices() const {
        return quantity != nullptr && quantity != &BusState::vm && quantity != &BusState::gain && !needsIndicators();
    }
    /// Whether a solution holds its quantity.
    bool isIn(const Solution& solution) const {
        if (quantity == &BusState::gain) return solution.hasGains;
        return needsIndicators() ? solution.hasIndicators : solution.priced || !needsPrices();
    }
    /// The layer of that key, or else the price.
    static const MapLayer& named(std::string_view wanted);

    static const std::vector<MapLayer>& all();
    enum Index : std::uint8_t {
        Price,
        Congestion,
        Losses,
        ReactivePrice,
        Voltage,
        PriceChange,
        VoltageChange,
        LIndex,
        DvDq,
        Participation,
        Gain,
        None
    };
    Index index() const { return static_cast<Index>(this - all().data()); }
};

/// Turns values into colours. Its ramps are straight in the lightness of the Oklab space, so equal steps look equal,
/// also without colour vision.
struct ColourScale {
    double low = 0;
    double high = 1;
    bool diverging = false;
    bool lowIsWarm = false; ///< Warm colours mean trouble, and for voltage that is the low end.

    /// With round ends that hold all the values; NaN is ignored.
    static ColourScale covering(const std::vector<double>& values, const MapLayer& layer);
    double shareOf(double value) const { return std::clamp((value - low) / (high - low), 0.0, 1.0); }
    QRgb colourAt(double share, const Theme& colours) const;
};

} // namespace nodal::ui
