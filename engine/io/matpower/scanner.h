#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace nodal::matpower {

/// A place in a case file. It steps over comments and continued lines, and can be copied to look ahead.
class Scanner {
public:
    explicit Scanner(std::string_view text) : text_(text) {}

    int line() const { return line_; }
    bool atEnd() const { return position_ >= text_.size(); }
    char peek(std::size_t ahead = 0) const {
        return position_ + ahead < text_.size() ? text_[position_ + ahead] : '\0';
    }
    bool follows(std::string_view symbol) const { return text_.substr(position_).starts_with(symbol); }
    bool atStatementEnd() const { return atEnd() || peek() == '\n' || peek() == ';' || peek() == ','; }
    void advance(std::size_t count = 1);

    /// Blanks, comments and "...", but no line end. True if there were any.
    bool skipBlanks();
    /// Skips blanks, then takes the symbol if it is next.
    bool take(std::string_view symbol);
    void expect(std::string_view symbol);
    /// A name with its fields, such as "mpc.bus"; empty if none is next.
    std::string_view name();
    std::optional<double> number();
    std::string quoted();
    /// Steps to the end of the statement without evaluating it, and returns its text.
    std::string_view skipStatement();
    /// What comes next, for a message.
    std::string upcoming() const;

private:
    void skipLine();
    void skipComment();
    bool lineIs(std::string_view marker) const;

    std::string_view text_;
    std::size_t position_ = 0;
    int line_ = 1;
};

} // namespace nodal::matpower
