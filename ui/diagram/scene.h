#pragma once

#include "ui/diagram/map_field.h"

#include <memory>
#include <set>

namespace nodal::ui {

/// Where the diagram lies on a screen or page.
struct Viewport {
    QSizeF size;
    double scale = 1;
    QPointF origin; ///< Where the diagram's (0, 0) is.

    QPointF toScreen(QPointF point) const { return point * scale + origin; }
    QPointF toDiagram(QPointF point) const { return (point - origin) / scale; }
    QRectF toScreen(const QRectF& rect) const { return {toScreen(rect.topLeft()), rect.size() * scale}; }
    QRectF visible() const { return {toDiagram({0, 0}), size / scale}; }

    // Detail thins out with zoom.
    bool showsDevices() const { return scale >= 0.22; }
    bool showsSymbols() const { return scale >= 0.36; }
    bool showsBreakers() const { return scale >= 0.5; }

    static Viewport fitting(const QRectF& bounds, QSizeF size, bool withLegend);
};

/// All that a diagram shows: a case, and a solution that may be a few edits behind it.
class Scene {
public:
    using SolutionPtr = std::shared_ptr<const Solution>;

    Scene();
    /// Returns whether anything has moved.
    bool setCase(std::shared_ptr<const Case> grid);
    void setSolution(SolutionPtr solution, SolutionPtr pinned = nullptr);
    void setLayer(MapLayer::Index layer);
    void lockScale(bool locked);
    /// Holds the scale of prices to a range, whatever the solution.
    void fixPriceScale(double low, double high);
    bool showsMap() const { return layer_ != MapLayer::None; }

    const Case& grid() const { return *grid_; }
    const Geometry& geometry() const { return *geometry_; }
    /// It may have failed, and then holds only a diagnosis.
    const Solution& solution() const { return *solution_; }

    // An element's state; null if the solution does not have it.
    const BusState* busState(const Geometry::Bar& bar) const { return stateOf(solution_->buses, bar); }
    const UnitState* unitState(const Geometry::Device& device) const { return stateOf(solution_->units, device); }
    const LoadState* loadState(const Geometry::Device& device) const { return stateOf(solution_->loads, device); }

    struct Flow {
        double mw = 0;
        std::optional<double> loading; ///< As a share of the rating.
        bool atLimit = false;
        bool afterOutage = false; ///< It is full only after an outage.
    };
    std::optional<Flow> flowOn(const Geometry::Link& link) const;
    double largestFlow() const { return largestFlow_; }
    bool isDead(const Geometry::Bar& bar) const;
    bool isBlamed(ElementRef element) const { return blamed_.contains(element); }
    bool outsideVoltageLimits(const Geometry::Bar& bar) const;

    /// The layer that is shown, which is the voltage if the chosen one needs prices that the solution lacks.
    const MapLayer& layer() const;
    /// The layer's value at each bar; NaN where it has none.
    const std::vector<double>& values() const { return values_; }
    const ColourScale& scale() const { return scale_; }
    const MapField& field() const { return field_; }
    const QImage& mapImage(const Theme& colours) const;

private:
    template <class State> static const State* stateOf(const std::vector<State>& states, const Geometry::Item& item) {
        return item.row < states.size() && refTo(states[item.row].id) == item.element ? &states[item.row] : nullptr;
    }
    void updateMap();

    std::shared_ptr<const Case> grid_;
    std::shared_ptr<const Geometry> geometry_;
    SolutionPtr solution_;
    SolutionPtr pinned_;
    std::set<ElementRef> blamed_;
    std::set<std::size_t> fullAfterOutage_;
    double largestFlow_ = 1;

    MapLayer::Index layer_ = MapLayer::Price;
    const MapLayer* scaledFor_ = nullptr;
    bool locked_ = false;
    std::vector<double> values_;
    ColourScale scale_;
    MapField field_;
    mutable QImage image_;
    mutable const Theme* imageColours_ = nullptr;
};

} // namespace nodal::ui
