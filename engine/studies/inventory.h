#pragma once

#include "engine/studies/study.h"

namespace nodal {

/// What a valid case holds, and what would trouble a study of it, without solving anything.
Result takeInventory(const Case& grid);

/// Every field of every kind of element, with its unit and meaning, as text for a terminal.
std::string fieldReference();

} // namespace nodal
