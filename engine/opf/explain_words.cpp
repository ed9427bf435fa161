#include "engine/model/text.h"
#include "engine/opf/explain.h"

#include <fmt/format.h>

#include <cmath>

namespace nodal {
namespace {

using Cause = PriceExplanation::Part::Cause;

constexpr double visible = 0.005;
constexpr std::size_t mostNamed = 3;

std::string suppliersSentence(const Case& grid, const PriceExplanation& explanation) {
    std::vector<std::string> more;
    std::vector<std::string> less;
    for (const auto& mover : explanation.movers) {
        if (mover.reactive || mover.element.kind == Kind::DcLine || std::abs(mover.share) < visible) continue;
        const std::string label = labelAt(grid, mover.element.kind, findRow(grid, mover.element).value_or(0));
        const bool isLoad = mover.element.kind == Kind::Load;
        const std::string amount = fixed(std::abs(mover.share), 2);
        const std::string price = fixed(mover.price, 2);
        if (mover.share > 0)
            more.push_back(fmt::format("{}{} ({} MW at {})", label, isLoad ? " buying less" : "", amount, price));
        else less.push_back(fmt::format("{} ({} MW at {})", label, amount, price));
    }
    if (more.empty()) return "No unit is free to move for one more MW here: the price lies between two offers.";
    return fmt::format("One more MW here comes from {}{}.", listed(more, mostNamed),
                       less.empty() ? "" : fmt::format(", while {} must give way", listed(less, mostNamed)));
}

std::string subjectOf(const Case& grid, const PriceExplanation::Part& part) {
    const std::string name = part.element ? nameOf(grid, *part.element) : "";
    switch (part.cause) {
    case Cause::BranchLimit: return "the limit on " + name;
    case Cause::AngleLimit: return "the angle limit on " + name;
    case Cause::SecurityLimit: return "keeping " + name + " safe after an outage";
    case Cause::VoltageLimit: return "the voltage limit at " + name;
    default: return "reactive power at " + name;
    }
}

std::string effect(double amount, bool plural) {
    return fmt::format("{}{} {}", amount > 0 ? "add" : "save", plural ? "" : "s", fixed(std::abs(amount), 2));
}

} // namespace

std::string inWords(const Case& grid, const PriceExplanation& explanation) {
    std::string energy;
    std::vector<std::string> additions;
    std::size_t named = 0;
    double others = 0;
    for (const auto& part : explanation.parts) {
        if (part.cause == Cause::Energy) {
            energy = part.element == refTo(explanation.bus)
                         ? "This is the reference bus, so its price is all energy"
                         : fmt::format("Energy costs {} at the reference, {}", fixed(part.amount, 2),
                                       nameOf(grid, part.element.value_or(ElementRef{})));
        } else if (part.cause == Cause::Losses) {
            if (std::abs(part.amount) >= visible) additions.push_back("losses " + effect(part.amount, true));
        } else if (part.cause != Cause::Other && named++ < mostNamed) {
            additions.push_back(subjectOf(grid, part) + " " + effect(part.amount, false));
        } else {
            others += part.amount;
        }
    }
    if (std::abs(others) >= visible) additions.push_back("other limits " + effect(others, true));
    return fmt::format("{} {}{}.", suppliersSentence(grid, explanation), energy,
                       additions.empty() ? "" : "; " + listed(additions, 9));
}

} // namespace nodal
