#include "engine/io/delimited.h"

#include "engine/io/text_lines.h"
#include "engine/model/problem.h"
#include "engine/model/text.h"

#include <algorithm>
#include <map>

namespace nodal {
namespace {

using Rows = std::vector<DelimitedText::Row>;

bool isDigit(char c) { return c >= '0' && c <= '9'; }

std::string latinised(std::string_view original) {
    std::string text(original);
    for (char digit = 0; digit < 10; ++digit) {
        const std::string latin(1, static_cast<char>('0' + digit));
        replaceAll(text, std::string{'\xD9', static_cast<char>('\xA0' + digit)}, latin);
        replaceAll(text, std::string{'\xEF', '\xBC', static_cast<char>('\x90' + digit)}, latin);
        replaceAll(text, std::string{'\xDB', static_cast<char>('\xB0' + digit)}, latin);
    }
    using Pair = std::pair<std::string_view, std::string_view>;
    for (const auto& [from, to] : {Pair("\u066B", "."), Pair("\u066C", ""), Pair("\u066A", "%"), Pair("\u060C", ","),
                                   Pair("\u061B", ";"), Pair("\u00A0", " "), Pair("\u202F", " "), Pair("\u2009", " "),
                                   Pair("\u200B", ""), Pair("\u200E", ""), Pair("\u200F", ""), Pair("\uFF08", "("),
                                   Pair("\uFF09", ")"), Pair("\uFF0E", "."), Pair("\uFF0D", "-"), Pair("\u3000", " ")})
        replaceAll(text, from, to);
    return text;
}

/// Empty if a quote is never closed.
std::optional<Rows> split(std::string_view text, char delimiter) {
    Rows rows{{1, {""}}};
    bool quoted = false;
    int line = 1;
    for (std::size_t i = 0; i < text.size(); ++i) {
        const char c = text[i];
        std::string& cell = rows.back().cells.back();
        if (c == '\n') ++line;
        if (c == '"' && quoted && text.substr(i + 1).starts_with('"')) cell += text[i++];
        else if (c == '"' && (quoted || trimmed(cell).empty())) quoted = !quoted;
        else if (c == delimiter && !quoted) rows.back().cells.emplace_back();
        else if (c == '\n' && !quoted) rows.push_back({line, {""}});
        else cell += c;
    }
    if (quoted) return std::nullopt;
    for (auto& row : rows)
        for (std::string& cell : row.cells) cell = std::string(trimmed(cell));
    std::erase_if(rows, [](const auto& row) {
        return std::ranges::all_of(row.cells, &std::string::empty) || row.cells[0].starts_with('#') ||
               row.cells[0].starts_with("sep=") || row.cells[0].starts_with("```");
    });
    return rows;
}

std::size_t commonestWidth(const Rows& rows) {
    std::map<std::size_t, std::size_t> counts;
    for (const auto& row : rows) ++counts[row.cells.size()];
    std::pair<std::size_t, std::size_t> best{1, 0};
    for (const auto& [width, count] : counts)
        if (count >= best.second) best = {width, count};
    return best.first;
}

/// One column with decimal commas looks like two: but then its heading, or a whole number, has no comma.
bool commasAreDecimal(const Rows& rows) {
    const auto numeric = [](const auto& row) { return !row.cells[0].empty() && isDigit(row.cells[0].back()); };
    const auto firstNumber = std::ranges::find_if(rows, numeric);
    const bool narrowHeading = firstNumber != rows.begin() && std::prev(firstNumber)->cells.size() == 1;
    const auto plain = [](const auto& row) {
        return row.cells.size() <= 2 && std::ranges::all_of(row.cells, [](const std::string& cell) {
                   return !cell.empty() && std::ranges::all_of(cell, isDigit);
               });
    };
    return std::all_of(firstNumber, rows.end(), plain) &&
           (narrowHeading ||
            std::any_of(firstNumber, rows.end(), [](const auto& row) { return row.cells.size() == 1; }));
}

void dropEmptyColumns(Rows& rows) {
    std::vector<bool> used;
    for (const auto& row : rows) {
        used.resize(std::max(used.size(), row.cells.size()));
        for (std::size_t c = 0; c < row.cells.size(); ++c) used[c] = used[c] || !row.cells[c].empty();
    }
    for (auto& row : rows) {
        std::vector<std::string> kept;
        for (std::size_t c = 0; c < row.cells.size(); ++c)
            if (used[c]) kept.push_back(std::move(row.cells[c]));
        row.cells = std::move(kept);
    }
}

/// The decimal mark that a cell proves: the last of two kinds, or one that cannot be grouping thousands.
std::optional<char> markShownBy(const std::string& cell) {
    const std::size_t last = cell.find_last_of(".,");
    if (last == std::string::npos || cell.find_first_not_of("0123456789.,+- %") != std::string::npos)
        return std::nullopt;
    const std::size_t first = cell.find_first_of(".,");
    if (first != last) return cell[first] != cell[last] ? std::optional(cell[last]) : std::nullopt;
    const auto decimals = std::count_if(cell.begin() + static_cast<std::ptrdiff_t>(last), cell.end(), isDigit);
    return decimals != 3 || last == 0 || last > 3 || cell[0] == '0' ? std::optional(cell[last]) : std::nullopt;
}

} // namespace

std::optional<double> DelimitedText::number(const std::string& cell) const {
    std::string digits = cell;
    const char mark = decimalMark.value_or('.');
    const char grouping = mark == '.' ? ',' : '.';
    const auto dropGrouping = [&digits](char separator) {
        for (std::size_t at = digits.find(separator); at != std::string::npos; at = digits.find(separator, at)) {
            const std::size_t run = std::min(digits.find_first_not_of("0123456789", at + 1), digits.size()) - at - 1;
            if (at == 0 || run != 3 || !isDigit(digits[at - 1]) || digits[0] == '0') return false;
            digits.erase(at, 1);
        }
        return true;
    };
    if (!dropGrouping(' ') || !dropGrouping('\'') || (decimalMark && !dropGrouping(grouping))) return std::nullopt;
    std::ranges::replace(digits, mark, '.');
    return parseNumber(digits);
}

DelimitedText parseDelimited(std::string_view text, const std::string& fileName) {
    const std::string latin = latinised(text);
    DelimitedText table;
    std::optional<Rows> rows;
    for (const char delimiter : {'\t', ';', '|', ','}) {
        table.delimiter = delimiter;
        rows = split(latin, delimiter);
        if (rows && commonestWidth(*rows) > 1) break;
    }
    if (rows && table.delimiter == ',' && commasAreDecimal(*rows)) rows = split(latin, table.delimiter = ';');
    if (!rows) throw InputError(fileName, 0, "a quotation mark is never closed; the file may be truncated");
    table.rows = std::move(*rows);
    dropEmptyColumns(table.rows);
    for (const auto& row : table.rows)
        for (const std::string& cell : row.cells)
            if (!table.decimalMark) table.decimalMark = markShownBy(cell);
    return table;
}

} // namespace nodal
