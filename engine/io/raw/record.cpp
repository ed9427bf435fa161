#include "engine/io/raw/record.h"

#include "engine/model/text.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <optional>

namespace nodal::raw {

namespace {

constexpr std::string_view blanks = " \t";
constexpr std::size_t none = std::string_view::npos;

/// A name may hold the quote that encloses it, as in 'O'Hare'. So a quote closes only where another field could begin.
std::size_t closingQuote(std::string_view line, std::size_t open) {
    for (std::size_t at = line.find(line[open], open + 1); at != none; at = line.find(line[open], at + 1)) {
        const std::size_t next = line.find_first_not_of(blanks, at + 1);
        if (next == none || line[next] == ',' || line[next] == '/' ||
            (next > at + 1 && std::string_view("0123456789+-.'\"").find(line[next]) != none))
            return at;
    }
    return none;
}

std::optional<double> numberIn(std::string_view field) {
    std::string digits(field);
    std::ranges::replace_if(digits, [](char c) { return c == 'D' || c == 'd'; }, 'e'); // Fortran's exponent.
    const auto value = parseNumber(digits);
    return value && std::isfinite(*value) ? value : std::nullopt;
}

} // namespace

Record::Record(std::string_view line, int number, const Import& import) : number_(number), import_(import) {
    constexpr std::size_t mostFields = 200;
    for (std::size_t at = line.find_first_not_of(blanks);
         at != none && line[at] != '/' && fields_.size() < mostFields;) {
        const bool quoted = line[at] == '\'' || line[at] == '"';
        const std::size_t end =
            quoted ? closingQuote(line, at) : std::min(line.find_first_of(" \t,/", at), line.size());
        if (end == none) fail("a quoted name is never closed");
        firstQuoted_ = fields_.empty() ? quoted : firstQuoted_;
        fields_.push_back(quoted ? line.substr(at + 1, end - at - 1) : line.substr(at, end - at));
        at = line.find_first_not_of(blanks, end + (quoted ? 1 : 0));
        if (at != none && line[at] == ',') at = line.find_first_not_of(blanks, at + 1);
    }
    // A spreadsheet pads short rows with commas.
    while (!fields_.empty() && fields_.back().empty() && (fields_.size() > 1 || !firstQuoted_)) fields_.pop_back();
}

bool Record::endsSection() const { return !empty() && !firstQuoted_ && fields_[0] == "0" && !isNumber(1); }
std::string Record::text(std::size_t field) const {
    return field < fields_.size() ? std::string(trimmed(fields_[field])) : std::string();
}
bool Record::isNumber(std::size_t field) const { return field < fields_.size() && numberIn(fields_[field]); }

double Record::required(std::size_t field, std::string_view what) const {
    if (field >= fields_.size() || fields_[field].empty())
        fail(fmt::format("field {}, the {}, is missing", field + 1, what));
    const auto value = numberIn(fields_[field]);
    if (!value)
        fail(fmt::format("field {}, the {}, is '{}', which is not a number", field + 1, what,
                         fields_[field].substr(0, 40)));
    return *value;
}

double Record::real(std::size_t field, std::string_view what, double otherwise) const {
    return field < fields_.size() && !fields_[field].empty() ? required(field, what) : otherwise;
}

int Record::whole(std::size_t field, std::string_view what, int otherwise, int lowest, int highest) const {
    const double value = real(field, what, otherwise);
    if (value != std::floor(value) || value < lowest || value > highest)
        fail(fmt::format("field {}, the {}, must be a whole number{}, not {}", field + 1, what,
                         highest < 100 ? fmt::format(" from {} to {}", lowest, highest) : "", value));
    return static_cast<int>(value);
}

BusId Record::bus(std::size_t field) const {
    required(field, "bus number");
    return BusId{std::abs(whole(field, "bus number"))};
}

double Record::rating(std::size_t field) const {
    const double mva = real(field, "rating");
    return mva == 0 ? unlimited : mva;
}

} // namespace nodal::raw
