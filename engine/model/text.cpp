#include "engine/model/text.h"

#include "engine/model/problem.h"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <set>
#include <sstream>

namespace nodal {

std::string_view trimmed(std::string_view text) {
    constexpr std::string_view blanks = " \t\r\n";
    const std::size_t first = text.find_first_not_of(blanks);
    if (first == std::string_view::npos) return {};
    return text.substr(first, text.find_last_not_of(blanks) - first + 1);
}

std::string lowerCase(std::string_view text) {
    std::string result(text);
    for (char& c : result)
        if (c >= 'A' && c <= 'Z') c = static_cast<char>(c - 'A' + 'a');
    return result;
}

std::string capitalised(std::string text) {
    if (!text.empty() && text[0] >= 'a' && text[0] <= 'z') text[0] = static_cast<char>(text[0] - 'a' + 'A');
    return text;
}

std::string listed(const std::vector<std::string>& items, std::size_t most) {
    const std::size_t shown = items.size() > most + 1 ? most : items.size();
    std::string text;
    for (std::size_t i = 0; i < shown; ++i) {
        if (i > 0) text += i + 1 == items.size() ? " and " : ", ";
        text += items[i];
    }
    if (shown < items.size()) text += fmt::format(" and {} more", items.size() - shown);
    return text;
}

std::string listedRuns(const std::vector<int>& numbers) {
    std::vector<std::string> runs;
    for (std::size_t first = 0, last = 0; first < numbers.size(); first = ++last) {
        while (last + 1 < numbers.size() && numbers[last + 1] == numbers[last] + 1) ++last;
        runs.push_back(first == last ? std::to_string(numbers[first])
                                     : fmt::format("{} to {}", numbers[first], numbers[last]));
    }
    return listed(runs, 8);
}

std::vector<int> parseRuns(std::string text, int most, const std::string& what) {
    std::ranges::replace(text, ',', ' ');
    std::set<int> numbers;
    std::istringstream list(text);
    for (std::string item; list >> item;) {
        const std::size_t dash = item.find('-');
        const double first = parseNumber(item.substr(0, dash)).value_or(0);
        const double last = dash == std::string::npos ? first : parseNumber(item.substr(dash + 1)).value_or(0);
        if (!(first >= 1 && first <= last && last <= most) || first != std::floor(first) || last != std::floor(last))
            throw InputError(
                fmt::format("{}: '{}' is neither a whole number from 1 to {} nor a range of them such as 1-{}", what,
                            item, most, most));
        for (auto each = static_cast<int>(first); each <= static_cast<int>(last); ++each) numbers.insert(each);
    }
    return {numbers.begin(), numbers.end()};
}

std::string counted(std::size_t count, std::string_view one, std::string_view many) {
    return fmt::format("{} {}", count, count == 1 ? one : many);
}

std::string fixed(double value, int decimals) {
    std::string text = fmt::format("{:.{}f}", value, decimals);
    if (text.starts_with('-') && text.find_first_not_of("-0.") == std::string::npos) text.erase(0, 1);
    return text;
}

std::optional<double> parseNumber(std::string_view text) {
    std::string digits(trimmed(text));
    if (digits.starts_with("−")) digits.replace(0, 3, "-");
    else if (digits.starts_with('+')) digits.erase(0, 1);
    if (const std::size_t comma = digits.find(','); comma != std::string::npos) {
        const std::size_t first = digits.starts_with('-') ? 1 : 0;
        if (digits.size() - comma == 4 && comma > first && comma - first <= 3 && digits[first] != '0')
            return std::nullopt;
        digits[comma] = '.';
    }
    double value = 0;
    const char* last = digits.data() + digits.size();
    const auto [end, error] = std::from_chars(digits.data(), last, value);
    if (error != std::errc{} || end != last || std::isnan(value)) return std::nullopt;
    return value;
}

} // namespace nodal
