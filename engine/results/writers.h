#pragma once

#include "engine/results/result.h"

#include <filesystem>

namespace nodal {

std::string toJson(const Result& result);
/// RFC 4180, headed by the columns' keys. Text that a spreadsheet would run as a formula gets a leading apostrophe.
std::string toCsv(const Table& table);
/// Its status, message and figures, a row for each.
Table summaryOf(const Result& result);
/// One file for each table, and summary.csv with the figures. Throws InputError.
void writeCsvFolder(const Result& result, const std::filesystem::path& folder);
/// A summary for a terminal. Long and wide tables are cut short.
std::string toReadableText(const Result& result);

} // namespace nodal
