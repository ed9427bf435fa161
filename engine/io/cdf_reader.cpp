#include "engine/io/cdf_reader.h"

#include "engine/io/import.h"
#include "engine/io/text_lines.h"
#include "engine/model/text.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <tuple>
#include <utility>

namespace nodal {

namespace {

/// A line of fixed columns, which count characters from 1, and not bytes.
class Card {
public:
    Card(std::string_view line, int number, const Import& import) : line_(line), number_(number), import_(import) {
        for (std::size_t i = 0; i < line.size() && starts_.size() < 140; ++i)
            if ((static_cast<unsigned char>(line[i]) & 0xC0U) != 0x80) starts_.push_back(i);
        if (line.find('\t') != std::string_view::npos)
            import.fail(number, "this format has fixed columns, so a tab cannot stand for blanks");
    }

    int line() const { return number_; }
    std::size_t width() const { return starts_.size(); }

    std::string_view text(std::size_t first, std::size_t last) const {
        const auto at = [this](std::size_t column) { return column < starts_.size() ? starts_[column] : line_.size(); };
        return trimmed(line_.substr(at(first - 1), at(last) - at(first - 1)));
    }

    double real(std::size_t first, std::size_t last, std::string_view what) const {
        const std::string_view field = text(first, last);
        const auto value = field.empty() ? 0.0 : parseNumber(field);
        if (!value || !std::isfinite(*value))
            import_.fail(number_, fmt::format("the {} in columns {} to {} is '{}', which is not a number", what, first,
                                              last, field));
        return *value;
    }

    int whole(std::size_t first, std::size_t last, std::string_view what) const {
        const double value = real(first, last, what);
        if (value != std::floor(value) || std::abs(value) > 1e9)
            import_.fail(number_, fmt::format("the {} in columns {} to {} must be a whole number, not {}", what, first,
                                              last, value));
        return static_cast<int>(value);
    }

private:
    std::string_view line_;
    int number_;
    const Import& import_;
    std::vector<std::size_t> starts_;
};

void readUnit(const Card& card, const Bus& bus, int type, Import& import) {
    const double mw = card.real(59, 67, "generation");
    const double mvar = card.real(68, 75, "reactive generation");
    if (type < 2 && mw == 0 && mvar == 0) return;
    Unit& unit = import.add(import.grid.units, card.line(), static_cast<int>(import.grid.units.size()) + 1);
    unit.bus = bus.id;
    unit.pMw = mw;
    unit.qMvar = mvar;
    unit.pMinMw = std::min(mw, 0.0);
    unit.pMaxMw = mw < 0 ? mw : 1.5 * mw;
    if (type == 3) unit.pMaxMw = unlimited;
    const double wanted = card.real(84, 90, "desired voltage");
    unit.voltageSetpoint = wanted > 0 && type >= 2 ? wanted : bus.startVm;
    const double most = card.real(91, 98, "reactive maximum");
    const double least = card.real(99, 106, "reactive minimum");
    if (type < 2) unit.qMinMvar = unit.qMaxMvar = mvar;
    else if (most != 0 || least != 0) std::tie(unit.qMinMvar, unit.qMaxMvar) = std::pair(least, most);
    if (const int remote = card.whole(123, 127, "controlled bus");
        type >= 2 && remote != 0 && remote != number(bus.id)) {
        unit.voltageSetpoint = bus.startVm;
        import.note("a unit that controls another bus holds its own bus at the stored voltage instead", card.line());
    }
}

void readBus(const Card& card, Import& import) {
    if (card.width() < 70)
        import.fail(card.line(), "this bus's line ends before its generation; the file may be truncated");
    Case& grid = import.grid;
    Bus& bus = import.add(grid.buses, card.line(), card.whole(1, 5, "bus number"));
    bus.name = card.text(6, 17);
    bus.area = card.whole(18, 20, "area");
    bus.zone = card.whole(21, 23, "zone");
    const int type = card.whole(24, 26, "bus type");
    if (type < 0 || type > 3) import.fail(card.line(), fmt::format("the bus type must be 0 to 3, not {}", type));
    bus.type = static_cast<BusType>(std::max(type - 1, 0));
    bus.startVm = card.real(27, 33, "voltage");
    if (bus.startVm == 0) bus.startVm = 1;
    bus.startVaDeg = card.real(34, 40, "angle");
    bus.baseKv = card.real(76, 83, "base voltage");
    if (const double mw = card.real(41, 49, "load"), mvar = card.real(50, 58, "reactive load"); mw != 0 || mvar != 0)
        import.add(grid.loads, card.line(),
                   number(bus.id)) = {LoadId{number(bus.id)}, {}, bus.id, true, mw, mvar, false, 0, {}};
    if (const double g = card.real(107, 114, "conductance"), b = card.real(115, 122, "susceptance"); g != 0 || b != 0)
        import.add(grid.shunts, card.line(), number(bus.id)) = {
            ShuntId{number(bus.id)}, {}, bus.id, true, g * grid.system.baseMva, b * grid.system.baseMva};
    readUnit(card, bus, type, import);
}

void readBranch(const Card& card, Import& import) {
    if (card.width() < 35)
        import.fail(card.line(), "this branch's line ends before its reactance; the file may be truncated");
    Branch& branch = import.add(import.grid.branches, card.line(), static_cast<int>(import.grid.branches.size()) + 1);
    branch.from = BusId{card.whole(1, 4, "tap bus")};
    branch.to = BusId{card.whole(5, 10, "other bus")};
    branch.r = card.real(20, 29, "resistance");
    branch.x = card.real(30, 40, "reactance");
    branch.b = card.real(41, 50, "charging");
    const auto rating = [&](std::size_t first) {
        const double mva = card.real(first, first + 5, "rating");
        return mva == 0 ? unlimited : mva;
    };
    branch.rating = rating(51);
    branch.shortTermRating = rating(57);
    branch.emergencyRating = rating(63);
    const double ratio = card.real(76, 83, "turns ratio");
    branch.transformer = ratio != 0;
    branch.tap = ratio != 0 ? ratio : 1;
    branch.shiftDeg = card.real(84, 90, "phase shift");
    if (card.whole(18, 19, "branch type") >= 2)
        import.note("a tap or phase shift that is under control stays at its stored value", card.line());
}

/// Reads from the heading to -999. The count in the heading is often wrong, and is ignored.
void readSection(TextLines& lines, std::string_view heading, void (*read)(const Card&, Import&), Import& import) {
    while (!lowerCase(trimmed(lines.take())).starts_with(heading))
        if (lines.atEnd())
            import.fail(lines.number(), fmt::format("there is no {}; the file may be truncated", heading));
    while (!lines.atEnd()) {
        const std::string_view line = lines.take();
        if (trimmed(line).starts_with("-999")) return;
        if (!trimmed(line).empty()) read(Card(line, lines.number(), import), import);
    }
    import.fail(lines.number(), fmt::format("the {} has no closing -999; the file may be truncated", heading));
}

} // namespace

bool looksLikeCdf(std::string_view text) {
    return lowerCase(text.substr(0, 2000)).find("\nbus data follows") != std::string::npos;
}

Case readCdf(std::string_view text, const std::string& fileName, std::vector<std::string>& warnings) {
    Import import(fileName, warnings);
    TextLines lines(text);
    std::string_view first = lines.take();
    while (trimmed(first).empty() && !lines.atEnd()) first = lines.take();
    const Card title(first, lines.number(), import);
    // Editors and mail trim this line's leading blank, so the base is looked for around its columns.
    const std::string_view base = title.text(30, 38);
    import.grid.system.baseMva = parseNumber(base.substr(0, base.find(' '))).value_or(0);
    if (!(import.grid.system.baseMva > 0))
        import.fail(title.line(),
                    fmt::format("the base power in columns 32 to 37 is '{}', which is not a positive number", base));
    import.grid.system.description = title.text(45, 140);
    readSection(lines, "bus data", readBus, import);
    readSection(lines, "branch data", readBranch, import);
    import.warn("this format has no costs, capacities or voltage limits. Each unit may make 1.5 times its stored "
                "output, the reference any amount, and voltages lie between 0.9 and 1.1 pu");
    return import.finish();
}

} // namespace nodal
