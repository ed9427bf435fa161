#pragma once

#include "engine/io/raw/record.h"
#include "engine/io/text_lines.h"

#include <optional>
#include <string>
#include <string_view>
#include <unordered_map>
#include <unordered_set>
#include <vector>

namespace nodal::raw {

/// A RAW file while it is being read.
class File {
public:
    File(std::string_view text, const std::string& fileName, std::vector<std::string>& warnings)
        : import(fileName, warnings), lines(text) {}

    /// The next line that is no comment; nothing at the end of the file. Blank lines count only `withinRecord`.
    std::optional<Record> next(bool withinRecord = false);
    /// The next line of a record of several.
    Record continuation(std::string_view ofWhat);

    Bus& addBus(int line, int id);
    /// Fails unless the file has it.
    const Bus& busAt(const Record& record, std::size_t field) const;
    /// A number that no bus, load or shunt has.
    int spareId() { return ++highestId_; }
    Load& addLoad(int line, BusId bus);
    /// In MW and MVAr at 1 pu. It adds nothing if both are 0.
    void addShunt(int line, BusId bus, std::string name, bool inService, double gMw, double bMvar);
    Branch& addBranch(int line, BusId from, BusId to);

    Import import;
    Case& grid = import.grid;
    TextLines lines;
    int revision = 33;

private:
    std::unordered_map<BusId, std::size_t> busRows_;
    std::unordered_set<BusId> loaded_;
    std::unordered_set<BusId> shunted_;
    int highestId_ = 0;
};

// Each is given the first line of its record, and takes the rest.
void readTransformer(File& file, const Record& first);
void readTwoTerminalLine(File& file, const Record& first);
void readVscLine(File& file, const Record& first);

} // namespace nodal::raw
