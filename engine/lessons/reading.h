#pragma once

#include "engine/lessons/lesson.h"

#include <string>
#include <string_view>

namespace nodal {

/// With no study named, it is read from the analysis that is showing. Throws InputError.
Reading parseReading(std::string_view text, Analysis showing);
/// A figure's key, or a table's key, a row and a column's key. A row is known by its first cell. Throws InputError.
Figure readFrom(const Result& result, const std::string& path);

} // namespace nodal
