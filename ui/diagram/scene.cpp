#include "ui/diagram/scene.h"

#include "ui/diagram/legend.h"

#include <cmath>

namespace nodal::ui {
namespace {

/// Whether two cases have the same geometry, although their numbers may differ.
bool drawnAlike(const Case& a, const Case& b) {
    const auto same = [](const auto& first, const auto& second, auto key) {
        return std::ranges::equal(first, second, {}, key, key);
    };
    return same(a.buses, b.buses, &Bus::id) &&
           same(a.branches, b.branches,
                [](const Branch& e) { return std::tuple(e.id, e.from, e.to, e.inService, e.isTransformer()); }) &&
           same(a.units, b.units, [](const Unit& e) { return std::tuple(e.id, e.bus, e.inService, e.isLoad()); }) &&
           same(a.loads, b.loads, [](const Load& e) { return std::tuple(e.id, e.bus, e.inService, e.responsive); }) &&
           a.shunts == b.shunts && a.dcLines == b.dcLines && a.notes == b.notes && a.diagram == b.diagram;
}

} // namespace

Viewport Viewport::fitting(const QRectF& bounds, QSizeF size, bool withLegend) {
    if (bounds.isEmpty()) return {size, 1, {}};
    const QRectF room =
        QRectF({}, size).marginsRemoved(QMarginsF(68, 26, withLegend ? legendWidth + 38 : 68, 22) * typeScale());
    const double scale =
        std::clamp(std::min(room.width() / bounds.width(), room.height() / bounds.height()), 0.004, 1.5);
    return {size, scale, room.center() - bounds.center() * scale};
}

Scene::Scene()
    : grid_(std::make_shared<const Case>()), geometry_(std::make_shared<const Geometry>()),
      solution_(std::make_shared<const Solution>()) {}

bool Scene::setCase(std::shared_ptr<const Case> grid) {
    const bool moved = !drawnAlike(*grid_, *grid);
    grid_ = std::move(grid);
    if (!moved) return false;
    geometry_ = std::make_shared<const Geometry>(*grid_);
    updateMap();
    return true;
}

void Scene::setSolution(SolutionPtr solution, SolutionPtr pinned) {
    solution_ = solution ? std::move(solution) : std::make_shared<const Solution>();
    pinned_ = std::move(pinned);
    blamed_ = {solution_->blamed.begin(), solution_->blamed.end()};
    for (const Shortfall& shortfall : solution_->shortfalls) blamed_.insert(refTo(shortfall.bus));
    fullAfterOutage_.clear();
    for (const SecurityLimit& limit : solution_->security)
        if (limit.price != 0) fullAfterOutage_.insert(limit.monitored);
    largestFlow_ = 1e-3;
    for (const BranchState& branch : solution_->branches)
        largestFlow_ = std::max(largestFlow_, std::abs(branch.pFromMw));
    updateMap();
}

void Scene::setLayer(MapLayer::Index layer) {
    layer_ = layer;
    updateMap();
}

void Scene::lockScale(bool locked) {
    locked_ = locked;
    updateMap();
}

void Scene::fixPriceScale(double low, double high) {
    scaledFor_ = &MapLayer::all()[MapLayer::Price];
    scale_ = ColourScale::covering({low, high}, *scaledFor_);
    lockScale(true);
}

const MapLayer& Scene::layer() const {
    const auto& all = MapLayer::all();
    // With no map the labels still have their readings.
    const bool lacking = !all[layer_].needsPrices() && !all[layer_].isIn(*solution_);
    const MapLayer& chosen = all[layer_ == MapLayer::None || lacking ? MapLayer::Price : layer_];
    const bool compares = chosen.againstPinned && pinned_;
    const bool priced = solution_->priced && (!compares || pinned_->priced);
    if (chosen.needsPrices() && !priced) {
        if (solution_->model == Model::Dc) return all[MapLayer::None];
        return all[compares ? MapLayer::VoltageChange : MapLayer::Voltage];
    }
    if (chosen.againstPinned && !pinned_) return all[chosen.needsPrices() ? MapLayer::Price : MapLayer::Voltage];
    return chosen;
}

void Scene::updateMap() {
    const MapLayer& shown = layer();
    std::unordered_map<BusId, double> before;
    if (shown.againstPinned)
        for (const BusState& bus : pinned_->buses)
            if (bus.energised) before[bus.id] = bus.*shown.quantity;
    values_.assign(geometry_->bars.size(), std::nan(""));
    for (std::size_t i = 0; i < values_.size() && shown.quantity != nullptr; ++i) {
        const BusState* state = busState(geometry_->bars[i]);
        if (state == nullptr || !state->energised || (shown.againstPinned && !before.contains(state->id))) continue;
        values_[i] = state->*shown.quantity - (shown.againstPinned ? before[state->id] : 0);
    }
    field_ = showsMap() ? MapField(*geometry_, values_) : MapField();
    if (!field_.empty() && (!locked_ || scaledFor_ != &shown)) {
        scale_ = ColourScale::covering(values_, shown);
        scaledFor_ = &shown;
    }
    image_ = {};
}

const QImage& Scene::mapImage(const Theme& colours) const {
    if (image_.isNull() || imageColours_ != &colours) image_ = field_.image(scale_, colours);
    imageColours_ = &colours;
    return image_;
}

std::optional<Scene::Flow> Scene::flowOn(const Geometry::Link& link) const {
    if (!link.inService) return std::nullopt;
    if (const DcLineState* line = stateOf(solution_->dcLines, link); line != nullptr && line->energised)
        return Flow{line->pFromMw, std::nullopt, line->limitPrice != 0, false};
    const BranchState* state = stateOf(solution_->branches, link);
    if (state == nullptr || !state->energised) return std::nullopt;
    const double rating = grid_->branches[link.row].rating;
    const bool full = state->binds() || (!solution_->priced && state->flow > rating * (1 + 1e-5));
    const bool afterOutage = !full && fullAfterOutage_.contains(link.row);
    return Flow{state->pFromMw, rating < unlimited ? std::optional(state->flow / rating) : std::nullopt,
                full || afterOutage, afterOutage};
}

bool Scene::isDead(const Geometry::Bar& bar) const {
    const BusState* state = busState(bar);
    return !grid_->buses[bar.row].inService || (state != nullptr && !state->energised);
}

bool Scene::outsideVoltageLimits(const Geometry::Bar& bar) const {
    const BusState* state = busState(bar);
    const Bus& bus = grid_->buses[bar.row];
    return state != nullptr && state->energised && !solution_->priced && solution_->model == Model::Ac &&
           (state->vm < bus.vMin - 1e-3 || state->vm > bus.vMax + 1e-3);
}

} // namespace nodal::ui
