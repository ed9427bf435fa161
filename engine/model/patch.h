#pragma once

#include "engine/model/case.h"

#include <functional>

namespace nodal {

/// The difference between two cases, which turns either into the other. It holds only the rows that differ, so a
/// long undo history of a large case stays small.
class Patch {
public:
    Patch(const Case& before, const Case& after);

    void apply(Case& grid) const;
    void revert(Case& grid) const;
    bool empty() const { return steps_.empty(); }

private:
    template <class Row> void addRows(std::vector<Row> Case::* table, const Case& before, const Case& after);
    template <class Map> void addEntries(Map Diagram::* map, const Diagram& before, const Diagram& after);
    template <class Whole> void addWhole(Whole Case::* member, const Case& before, const Case& after);

    std::vector<std::function<void(Case&, bool forwards)>> steps_;
};

/// Whether two cases have the same answers: only their drawings, study settings or scenario lists may differ.
bool sameNetwork(const Case& a, const Case& b);

bool sameStudySettings(const Case& a, const Case& b);

} // namespace nodal
