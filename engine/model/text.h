#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace nodal {

std::string_view trimmed(std::string_view text);
std::string lowerCase(std::string_view text);
std::string capitalised(std::string text);
/// "a", "a and b", "a, b and c"; past `most` items, "a, b and 7 more".
std::string listed(const std::vector<std::string>& items, std::size_t most = 5);
/// "3, 7 to 9 and 12", from rising numbers.
std::string listedRuns(const std::vector<int>& numbers);
/// Reads "3, 7-9 12" as numbers from 1 to `most`, rising and each once. Throws InputError, which begins with `what`.
std::vector<int> parseRuns(std::string text, int most, const std::string& what);
/// "1 bus", "3 buses".
std::string counted(std::size_t count, std::string_view one, std::string_view many);
/// A fixed number of decimals, and never "-0.00".
std::string fixed(double value, int decimals);
/// A whole text as one number, whatever the locale. A comma is a decimal mark unless it could be grouping
/// thousands, as in "1,234", which is refused.
std::optional<double> parseNumber(std::string_view text);

} // namespace nodal
