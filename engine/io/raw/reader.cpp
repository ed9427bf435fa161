#include "engine/io/raw/file.h"
#include "engine/io/raw/raw.h"
#include "engine/model/text.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <optional>
#include <string_view>
#include <utility>

namespace nodal {

namespace {

using raw::File;
using raw::Record;

void readBus(File& file, const Record& r) {
    const bool old = file.revision == 30;
    Bus& bus = file.addBus(r.line(), number(r.bus(0)));
    bus.name = r.text(1);
    bus.baseKv = r.real(2, "base voltage");
    const int type = r.whole(3, "bus type", 1, 1, 4);
    bus.inService = type != 4;
    bus.type = type == 4 ? BusType::Pq : static_cast<BusType>(type - 1);
    bus.area = r.whole(old ? 6 : 4, "area", 1);
    bus.zone = r.whole(old ? 7 : 5, "zone", 1);
    bus.startVm = r.real(old ? 8 : 7, "voltage", 1);
    bus.startVaDeg = r.real(old ? 9 : 8, "angle");
    if (old) file.addShunt(r.line(), bus.id, {}, true, r.real(4, "conductance"), r.real(5, "susceptance"));
    if (file.revision < 33) return;
    bus.vMax = r.real(9, "highest voltage", 1.1);
    bus.vMin = r.real(10, "lowest voltage", 0.9);
}

void readLoad(File& file, const Record& r) {
    const Bus& bus = file.busAt(r, 0);
    Load& load = file.addLoad(r.line(), bus.id);
    load.inService = r.whole(2, "status", 1, 0, 1) == 1;
    const double currentMw = r.real(7, "constant-current load");
    const double currentMvar = r.real(8, "constant-current load");
    load.pMw = r.real(5, "load") + currentMw * bus.startVm;
    load.qMvar = r.real(6, "reactive load") + currentMvar * bus.startVm;
    if (currentMw != 0 || currentMvar != 0)
        file.import.note("constant-current load is taken as constant power, at the stored voltage", r.line());
    const double admittanceMw = r.real(9, "constant-admittance load");
    const double admittanceMvar = r.real(10, "constant-admittance load");
    if (admittanceMw != 0 || admittanceMvar != 0) file.import.note("constant-admittance load is a shunt", r.line());
    file.addShunt(r.line(), bus.id, "load", load.inService, admittanceMw, admittanceMvar);
    if (file.revision < 34 || r.whole(16, "flag of distributed generation") == 0) return;
    load.pMw -= r.real(14, "distributed generation");
    load.qMvar -= r.real(15, "distributed generation");
}

void readFixedShunt(File& file, const Record& r) {
    file.addShunt(r.line(), file.busAt(r, 0).id, {}, r.whole(2, "status", 1, 0, 1) == 1, r.real(3, "conductance"),
                  r.real(4, "susceptance"));
}

void readUnit(File& file, const Record& r) {
    const Bus& bus = file.busAt(r, 0);
    const std::size_t base = file.revision >= 35 ? 9 : 8;
    const auto limit = [&](std::size_t field, const char* what, double otherwise) {
        const double value = r.real(field, what, otherwise);
        return std::abs(value) >= 1e9 ? std::copysign(unlimited, value) : value;
    };
    Unit& unit = file.import.add(file.grid.units, r.line(), static_cast<int>(file.grid.units.size()) + 1);
    unit.bus = bus.id;
    unit.pMw = r.real(2, "output");
    unit.qMvar = r.real(3, "reactive output");
    unit.qMaxMvar = limit(4, "reactive maximum", 9999);
    unit.qMinMvar = limit(5, "reactive minimum", -9999);
    unit.voltageSetpoint = r.real(6, "set voltage", 1);
    unit.baseMva = r.real(base, "machine base", file.grid.system.baseMva);
    unit.inService = r.whole(base + 6, "status", 1, 0, 1) == 1;
    unit.pMaxMw = limit(base + 8, "maximum", 9999);
    unit.pMinMw = limit(base + 9, "minimum", -9999);
    if (unit.voltageSetpoint == 0 && !unit.inService) unit.voltageSetpoint = 1;
    if (const int remote = r.whole(7, "controlled bus");
        remote != 0 && remote != number(bus.id) && bus.type != BusType::Reference) {
        unit.voltageSetpoint = bus.startVm > 0 ? bus.startVm : 1;
        file.import.note("a unit that controls another bus holds its own bus at the stored voltage instead", r.line());
    }
    if (r.real(base + 4, "step-up reactance") != 0)
        file.import.note("a step-up transformer within a unit's record is left out, as in PSS/E's power flow",
                         r.line());
}

void readRatings(const Record& r, std::size_t first, Branch& branch) {
    branch.rating = r.rating(first);
    branch.shortTermRating = r.rating(first + 1);
    branch.emergencyRating = r.rating(first + 2);
}

void readBranch(File& file, const Record& r) {
    const bool named = file.revision >= 34;
    const std::size_t shunts = named ? 19 : 9;
    Branch& branch = file.addBranch(r.line(), file.busAt(r, 0).id, file.busAt(r, 1).id);
    branch.r = r.real(3, "resistance");
    branch.x = r.required(4, "reactance");
    branch.b = r.real(5, "charging");
    if (named) branch.name = r.text(6);
    readRatings(r, named ? 7 : 6, branch);
    branch.inService = r.whole(shunts + 4, "status", 1, 0, 1) == 1;
    const std::size_t before = file.grid.shunts.size();
    for (const auto& [bus, field] : {std::pair(branch.from, shunts), std::pair(branch.to, shunts + 2)})
        file.addShunt(r.line(), bus, "line end", branch.inService,
                      r.real(field, "end conductance") * file.grid.system.baseMva,
                      r.real(field + 1, "end susceptance") * file.grid.system.baseMva);
    if (file.grid.shunts.size() > before)
        file.import.note("a shunt at a line's end is a shunt at its bus, which stays if the line is switched",
                         r.line());
}

void readSwitch(File& file, const Record& r) {
    Branch& branch = file.addBranch(r.line(), file.busAt(r, 0).id, file.busAt(r, 1).id);
    branch.x = r.real(3, "reactance", 1e-4);
    readRatings(r, 4, branch);
    branch.inService = r.whole(16, "status", 1, 0, 2) != 0;
    branch.name = r.text(20);
}

void readSwitchedShunt(File& file, const Record& r) {
    const std::size_t shift = file.revision >= 35 ? 1 : 0;
    const bool hasStatus = file.revision >= 32;
    file.addShunt(r.line(), file.busAt(r, 0).id, {}, !hasStatus || r.whole(3 + shift, "status", 1, 0, 1) == 1, 0,
                  r.real(hasStatus ? 9 + 2 * shift : 7, "present susceptance"));
    file.import.note("a switched shunt stays at its present value", r.line());
}

void skipMultiTerminalLine(File& file, const Record& r) {
    for (const std::size_t field : {1, 2, 3})
        for (int left = r.whole(field, "number of lines", 0, 0, 1000); left > 0; --left)
            file.continuation("multi-terminal DC line");
    file.import.note("a multi-terminal DC line is left out", r.line());
}

void skipFacts(File& file, const Record& r) { file.import.note("a FACTS device is left out", r.line()); }

struct Section {
    const char* name;
    void (*read)(File&, const Record&) = nullptr; ///< Null if it has no bearing on a power flow.
};

std::vector<Section> sectionsOf(int revision) {
    const Section switched{"switched shunt", readSwitchedShunt};
    std::vector<Section> all{{"bus", readBus}, {"load", readLoad}};
    if (revision >= 31) all.push_back({"fixed shunt", readFixedShunt});
    all.insert(all.end(), {{"generator", readUnit}, {"branch", readBranch}});
    if (revision >= 34) all.push_back({"switching device", readSwitch});
    all.insert(all.end(), {{"transformer", raw::readTransformer},
                           {"area"},
                           {"two-terminal DC", raw::readTwoTerminalLine},
                           {"VSC", raw::readVscLine}});
    if (revision == 30) all.push_back(switched);
    all.insert(all.end(), {{"impedance correction"},
                           {"multi-terminal DC", skipMultiTerminalLine},
                           {"multi-section line"},
                           {"zone"},
                           {"transfer"},
                           {"owner"},
                           {"FACTS", skipFacts}});
    if (revision >= 31) all.push_back(switched);
    return all;
}

void readHeader(File& file) {
    const std::optional<Record> header = file.next();
    if (!header) file.import.fail(0, "is empty");
    if (header->whole(0, "change code", 0, 0, 1) == 1) header->fail("this file only holds changes to another case");
    file.grid.system.baseMva = header->real(1, "base power", 100);
    if (!(file.grid.system.baseMva > 0)) header->fail("the base power must be above 0");
    file.revision = header->whole(2, "revision", 30);
    if (!header->isNumber(2)) file.import.warn("the header names no revision, so it was read as 30");
    if (file.revision < 30 || file.revision > 35)
        header->fail(fmt::format("revision {} is not supported; 30 to 35 are", file.revision));
    if (const double hertz = header->real(5, "frequency"); hertz >= 1 && hertz <= 1000)
        file.grid.transient.frequencyHz = hertz;
    const std::string first(trimmed(file.lines.take()));
    file.grid.system.description = trimmed(first + '\n' + std::string(trimmed(file.lines.take())));
    if (file.revision < 34) return;
    // The block of system-wide data holds only words and settings. Some writers leave it out.
    for (TextLines before = file.lines; const auto record = file.next(); before = file.lines) {
        if (record->endsSection()) return;
        if (!record->isNumber(0)) continue;
        file.lines = before;
        return;
    }
}

/// False if the file has said that it ends.
bool readSection(File& file, const Section& section) {
    while (const auto record = file.next()) {
        if (record->endsFile() || record->endsSection()) return record->endsSection();
        if (section.read != nullptr) section.read(file, *record);
    }
    file.import.fail(
        file.lines.number(),
        fmt::format("the file ends before the {} data is closed by a 0 or a Q; it may be truncated", section.name));
}

} // namespace

bool looksLikeRaw(std::string_view text) {
    TextLines lines(text.substr(0, 4000));
    std::string_view line;
    while (!lines.atEnd() && (line.empty() || line.starts_with("@!"))) line = trimmed(lines.take());
    const std::size_t base = line.find_first_not_of(", \t", 1);
    return base != std::string_view::npos && base > 1 && (line[0] == '0' || line[0] == '1') && line[base] >= '0' &&
           line[base] <= '9';
}

Case readRaw(std::string_view text, const std::string& fileName, std::vector<std::string>& warnings) {
    File file(text, fileName, warnings);
    readHeader(file);
    if (std::ranges::all_of(sectionsOf(file.revision),
                            [&](const Section& section) { return readSection(file, section); })) {
        for (bool more = true; more;) {
            const auto record = file.next();
            more = record && record->endsSection();
            if (record && !more && !record->endsFile())
                file.import.note("all from here on is left out: GNE devices, induction machines or substations",
                                 record->line());
        }
    }
    if (file.grid.buses.empty()) file.import.fail(file.lines.number(), "the file has no buses");
    file.import.warn("this format has no costs");
    return file.import.finish();
}

} // namespace nodal
