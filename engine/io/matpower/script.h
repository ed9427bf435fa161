#pragma once

#include "engine/io/matpower/matrix.h"

namespace nodal::matpower {

/// Runs a case file's statements, and nothing outside them. Returns the case's fields by their bare names, such
/// as "bus", for version 1 and version 2 alike. Throws InputError.
Workspace runCaseScript(std::string_view text, const std::string& fileName, std::vector<std::string>& warnings);

} // namespace nodal::matpower
