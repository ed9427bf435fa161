#include "ui/diagram/labels.h"
#include "ui/style/text.h"

#include <cmath>

namespace nodal::ui {
namespace {

using Style = Label::Style;

class Words {
    Q_DECLARE_TR_FUNCTIONS(Diagram)
};

QString amount(double value) { return grouped(value, std::abs(value) < 99.95 ? 1 : 0); }
QString megawatts(double value) { return Words::tr("%1 MW").arg(amount(value)); }

QString megavars(double value) { return Words::tr("%1 MVAr").arg(amount(value)); }

/// A name, cut short and kept from turning the text around it right to left.
QString isolated(const std::string& name) {
    QString text = qt(name).simplified();
    if (text.size() > 18) text = text.left(17) + QChar(0x2026);
    return text.isRightToLeft() ? QChar(0x2068) + text + QChar(0x2069) : text;
}

} // namespace

std::vector<Label> busLabels(const Scene& scene, std::size_t bar, double scale) {
    const Geometry::Bar& shape = scene.geometry().bars[bar];
    const QString id = QString::number(shape.element.id);
    std::vector<Label> labels;
    if (scale >= (scene.geometry().bars.size() <= 60 ? 0.27 : 0.36)) {
        const double value = scene.values()[bar];
        const QString sign = (scene.layer().againstPinned || scene.layer().index() == MapLayer::Gain) &&
                                     value >= 0.5 * std::pow(10, -scene.layer().decimals)
                                 ? "+"
                                 : "";
        const QString reading = std::isnan(value) ? QString() : sign + grouped(value, scene.layer().decimals);
        const std::string& name = scene.grid().buses[shape.row].name;
        const auto add = [&](const QString& title) {
            labels.push_back({shape.element, Style::Badge, {}, title, reading});
        };
        if (!name.empty() && scale >= 0.6) add(id + ' ' + isolated(name));
        add(id);
    }
    if (scale >= 0.13) labels.push_back({shape.element, Style::Plain, {}, id, {}});
    return labels;
}

std::vector<Label> linkLabels(const Scene& scene, const Geometry::Link& link, double scale) {
    const auto alarm = [&](const QString& lead, const QString& rest = {}) {
        return Label{link.element, Style::Alarm, {}, lead, rest};
    };
    if (scene.isBlamed(link.element) && scale >= 0.22) return {alarm(Words::tr("at limit"))};
    if (!link.inService && scale >= 0.45) return {{link.element, Style::Plain, {}, Words::tr("open"), {}}};
    const auto flow = scene.flowOn(link);
    if (!flow || scale < (flow->atLimit ? 0.3 : 0.6)) return {};
    const QString mw = megawatts(std::abs(flow->mw));
    if (!flow->atLimit) return {{link.element, Style::Plain, {}, {}, amount(std::abs(flow->mw))}};
    if (flow->afterOutage) return {alarm(Words::tr("N-1 limit"), mw), alarm(Words::tr("N-1"))};
    if (scene.solution().priced) return {alarm(Words::tr("congested"), mw), alarm(Words::tr("full"))};
    const QString percent = Words::tr("%1%").arg(qRound(100 * flow->loading.value_or(1)));
    return {alarm(percent, mw), alarm(percent)};
}

std::vector<Label> deviceLabels(const Scene& scene, const Geometry::Device& device, double scale) {
    if (scale < 0.55) return {};
    const Case& grid = scene.grid();
    QString name;
    QString reading;
    // Under the map of reactive prices, and for what has no active power, the reactive power says more.
    const auto showsMvar = [&](double mw, double mvar) {
        return scene.layer().quantity == &BusState::lmpQ || (mw == 0 && mvar != 0);
    };
    if (device.element.kind == Kind::Unit) {
        name = isolated(labelAt(grid, Kind::Unit, device.row));
        if (scene.isBlamed(device.element)) return {{device.element, Style::Alarm, {}, name, Words::tr("at limit")}};
        if (const UnitState* state = scene.unitState(device); state != nullptr && state->running) {
            reading = megawatts(grid.units[device.row].isLoad() ? -state->pMw : state->pMw);
            if (showsMvar(state->pMw, state->qMvar)) reading = megavars(state->qMvar);
            else if (state->pLimitPrice >= visiblePrice && grid.units[device.row].pMaxMw > 0)
                return {{device.element, Style::Plain, {}, name, Words::tr("%1, max").arg(reading)},
                        {device.element, Style::Plain, {}, name, reading},
                        {device.element, Style::Plain, {}, name, {}}};
        }
    } else if (device.element.kind == Kind::Load) {
        const LoadState* state = scene.loadState(device);
        name = isolated(grid.loads[device.row].name);
        reading = megawatts(state != nullptr && state->served ? state->pMw
                                                              : grid.loads[device.row].pMw * grid.system.loadScale);
        if (state != nullptr && state->served && showsMvar(state->pMw, state->qMvar)) reading = megavars(state->qMvar);
    } else {
        reading = megavars(grid.shunts[device.row].bMvar);
    }
    std::vector<Label> labels{{device.element, Style::Plain, {}, name, reading}};
    if (!name.isEmpty() && !reading.isEmpty()) labels.push_back({device.element, Style::Plain, {}, {}, reading});
    return labels;
}

std::vector<Label> troubleLabels(const Scene& scene, const Geometry::Bar& bar) {
    const auto alarm = [&](const QString& text) {
        return std::vector<Label>{{bar.element, Style::Alarm, {}, text, {}}};
    };
    if (scene.isBlamed(bar.element)) {
        const auto& shortfalls = scene.solution().shortfalls;
        const auto found = std::ranges::find(shortfalls, BusId{bar.element.id}, &Shortfall::bus);
        if (found == shortfalls.end())
            return alarm(scene.solution().priced ? Words::tr("voltage limit") : Words::tr("voltage collapse"));
        const double gap = found->mw != 0 ? found->mw : found->mvar;
        const QString size = found->mw != 0 ? megawatts(std::abs(gap)) : megavars(std::abs(gap));
        return alarm((gap > 0 ? Words::tr("%1 short") : Words::tr("%1 surplus")).arg(size));
    }
    const BusState* state = scene.busState(bar);
    if (state != nullptr && state->lostMw >= 0.05) return alarm(Words::tr("%1 lost").arg(megawatts(state->lostMw)));
    if (state != nullptr && scene.outsideVoltageLimits(bar))
        return alarm(state->vm < scene.grid().buses[bar.row].vMin ? Words::tr("low") : Words::tr("high"));
    return {};
}

} // namespace nodal::ui
