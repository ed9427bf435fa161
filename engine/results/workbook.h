#pragma once

#include "engine/results/result.h"

#include <string>

namespace nodal {

/// The bytes of an .xlsx file: a sheet of the figures and warnings, then one for each table. Text is never a formula.
/// Throws InputError.
std::string toWorkbook(const Result& result);

} // namespace nodal
