#pragma once

#include "engine/io/matpower/matrix.h"
#include "engine/model/case.h"

#include <string>
#include <vector>

namespace nodal {

/// A case as the fields of MATPOWER's version 2. What they cannot hold goes to `warnings`. Throws InputError.
matpower::Workspace toMatpower(const Case& grid, std::vector<std::string>& warnings);
/// The text of a .m file, whose function must have the file's name.
std::string writeMatpower(const Case& grid, const std::string& functionName, std::vector<std::string>& warnings);

} // namespace nodal
