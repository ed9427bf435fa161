#pragma once

#include <string>
#include <string_view>
#include <vector>

// JSON as text: the literals that our writers lay out, and the line on which a value stands.
namespace nodal {

std::string jsonString(std::string_view text);
/// The shortest text that reads back exactly; null if not finite.
std::string jsonNumber(double value);
/// `"key": value`.
std::string jsonMember(std::string_view key, std::string_view value);
/// An object or array, by its `brackets`, on one line.
std::string jsonInline(std::string_view brackets, const std::vector<std::string>& items);
/// The same with one item on each line, for a value nested `depth` deep.
std::string jsonBlock(std::string_view brackets, const std::vector<std::string>& items, std::size_t depth);

/// The line of the value at a path such as "/buses/3/v_min".
int lineOfJsonValue(std::string_view text, const std::string& path);

} // namespace nodal
