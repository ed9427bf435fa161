#pragma once

#include "engine/results/result.h"

#include <string>

namespace nodal {

// A table as people will read it, rounded, in other languages. A user's text stays text in each.
std::string toPlainText(const Table& table);
std::string toMarkdown(const Table& table);
/// A tabular, with the rules of the booktabs package.
std::string toLatex(const Table& table);

/// Whether a column holds numbers, and so is set flush right.
bool isNumeric(const Table& table, std::size_t column);

} // namespace nodal
