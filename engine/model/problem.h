#pragma once

#include "engine/model/ids.h"

#include <stdexcept>
#include <string>
#include <vector>

namespace nodal {

enum class Severity : std::uint8_t { Warning, Error };

/// A message for the user, with the elements that it is about.
struct Problem {
    Severity severity = Severity::Warning;
    std::string text;
    std::vector<ElementRef> elements;
};

/// Input that cannot be read, or output that cannot be written. `what()` names the place and the cause.
class InputError : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
    InputError(const std::string& file, int line, const std::string& cause)
        : std::runtime_error(file + (line > 0 ? ":" + std::to_string(line) : "") + ": " + cause) {}
};

} // namespace nodal
