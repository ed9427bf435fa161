#pragma once

#include <algorithm>
#include <string_view>

namespace nodal {

/// A text, one line at a time.
class TextLines {
public:
    explicit TextLines(std::string_view text) : rest_(text) {}

    bool atEnd() const { return rest_.empty(); }
    /// Of the line that was taken last.
    int number() const { return number_; }
    std::string_view take() {
        const std::string_view line = rest_.substr(0, rest_.find('\n'));
        rest_.remove_prefix(std::min(line.size() + 1, rest_.size()));
        ++number_;
        return line;
    }

private:
    std::string_view rest_;
    int number_ = 0;
};

} // namespace nodal
