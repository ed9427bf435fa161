#include "engine/io/json_text.h"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <nlohmann/json.hpp>

#include <cmath>
#include <sstream>

namespace nodal {

std::string jsonString(std::string_view text) {
    return nlohmann::json(text).dump(-1, ' ', false, nlohmann::json::error_handler_t::replace);
}

std::string jsonNumber(double value) {
    return std::isfinite(value) ? fmt::format("{}", value == 0 ? 0 : value) : "null";
}

std::string jsonMember(std::string_view key, std::string_view value) { return fmt::format("\"{}\": {}", key, value); }

std::string jsonInline(std::string_view brackets, const std::vector<std::string>& items) {
    return fmt::format("{}{}{}", brackets[0], fmt::join(items, ", "), brackets[1]);
}

std::string jsonBlock(std::string_view brackets, const std::vector<std::string>& items, std::size_t depth) {
    if (items.empty()) return std::string(brackets);
    const std::string indent(2 * depth, ' ');
    return fmt::format("{}\n{}  {}\n{}{}", brackets[0], indent, fmt::join(items, ",\n  " + indent), indent,
                       brackets[1]);
}

int lineOfJsonValue(std::string_view text, const std::string& path) {
    using Event = nlohmann::json::parse_event_t;
    struct Level {
        std::string key;
        int index = -1;
    };
    std::istringstream stream{std::string(text)};
    std::vector<Level> levels;
    std::streamoff found = 0;
    const auto follow = [&](int /*depth*/, Event event, const nlohmann::json& parsed) {
        if (event == Event::key) {
            levels.back().key = parsed.get<std::string>();
        } else if (event == Event::object_end || event == Event::array_end) {
            levels.pop_back();
        } else {
            if (!levels.empty()) ++levels.back().index;
            std::string here;
            for (const Level& level : levels)
                here += "/" + (level.key.empty() ? std::to_string(level.index) : level.key);
            // The parser has read one character past a number, and that may be a line end.
            if (here == path) found = std::max<std::streamoff>(stream.tellg() - std::streamoff{1}, 0);
            if (event != Event::value) levels.emplace_back();
        }
        return true;
    };
    const auto document = nlohmann::json::parse(stream, follow, false);
    return 1 + static_cast<int>(std::count(text.begin(), text.begin() + found, '\n'));
}

} // namespace nodal
