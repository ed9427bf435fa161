#pragma once

#include "engine/model/schema.h"

namespace nodal {

/// One field of one element, written "bus.3.load_mw" or "system.load_scale".
struct FieldPath {
    ElementRef element;
    const Field* field = nullptr;
};

std::string pathText(ElementRef element);
std::string pathText(ElementRef element, std::string_view field);
/// Reads "bus.3" or "system", whether or not a case has it. Throws InputError.
ElementRef parseElement(std::string_view text);
/// Throws InputError unless the case has this element and field.
FieldPath parsePath(const Case& grid, std::string_view text);

/// Carries out "bus.3.load_mw=120". Throws InputError.
void applyAssignment(Case& grid, std::string_view assignment);

const Scenario* findScenario(const Case& grid, std::string_view name);
/// The case with a scenario's changes made. Throws InputError if it has no such scenario.
Case withScenario(Case grid, std::string_view name);

/// Takes an edited copy of `withScenario(base, name)` back into the base case.
/// Changed values become the scenario's. A new element joins the base case out of service, and the scenario
/// switches it on. A deleted one is switched off in the scenario, unless only this scenario used it.
/// The drawing and study settings are shared by all scenarios.
Case recordInScenario(const Case& base, std::string_view name, const Case& edited);

/// Every saved field that differs, in elements that both cases have.
std::vector<Change> differences(const Case& from, const Case& to);

} // namespace nodal
