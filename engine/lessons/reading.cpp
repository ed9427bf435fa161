#include "engine/lessons/reading.h"

#include "engine/model/text.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <sstream>
#include <utility>

namespace nodal {

Reading parseReading(std::string_view text, Analysis showing) {
    const std::size_t colon = text.rfind(':');
    const std::array commands{"opf", "opf --method dc", "opf --method dc --secure", "pf"};
    std::istringstream words(colon == std::string_view::npos ? commands[static_cast<std::size_t>(showing)]
                                                             : std::string(text.substr(0, colon)));
    Reading reading{{}, {}, std::string(trimmed(text.substr(colon + 1)))};
    words >> reading.study;
    studyNamed(reading.study);
    std::string option;
    for (std::string word; words >> word;) {
        if (word.starts_with("--")) reading.request.options[option = word.substr(2)] = "yes";
        else if (!option.empty()) reading.request.options[std::exchange(option, {})] = word;
        else throw InputError(fmt::format("'{}' follows no option", word));
    }
    return reading;
}

Figure readFrom(const Result& result, const std::string& path) {
    if (const Figure* figure = result.figure(path); figure != nullptr && std::holds_alternative<double>(figure->value))
        return *figure;
    const std::size_t first = path.find('.');
    const std::size_t last = path.rfind('.');
    if (const Table* table = result.table(path.substr(0, first)); table != nullptr && first != last) {
        const auto column = std::ranges::find(table->columns, path.substr(last + 1), &Column::key);
        for (const auto& row : table->rows)
            if (column != table->columns.end() &&
                table->columns[0].show(row[0]) == path.substr(first + 1, last - first - 1) &&
                std::holds_alternative<double>(row[column - table->columns.begin()]))
                return {*column, row[column - table->columns.begin()], false};
    }
    throw InputError(fmt::format("the result of {} has no number '{}'", result.study, path));
}

} // namespace nodal
