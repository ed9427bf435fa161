#pragma once

#include "engine/io/matpower/matrix.h"
#include "engine/io/matpower/scanner.h"

namespace nodal::matpower {

/// Evaluates one MATLAB expression as it reads it. Throws CannotEvaluate.
class Expression {
public:
    /// `budget` is how many more numbers the whole file may compute. It bounds both time and memory.
    Expression(Scanner& scanner, const Workspace& workspace, std::size_t& budget)
        : scanner_(scanner), workspace_(workspace), budget_(budget) {}

    void spend(std::size_t numbers);

    Matrix evaluate();
    /// The subscripts of `target`, from just after the opening bracket.
    std::vector<Indices> subscripts(const Matrix& target);

private:
    Matrix paidFor(Matrix value);
    Matrix binary(std::size_t level);
    Matrix span();
    Matrix unary();
    Matrix power();
    Matrix primary();
    Matrix named(std::string_view name);
    Matrix literal(char closer);
    void literalItem(std::vector<double>& row, std::vector<Matrix>& blocks, Matrix& result);
    Matrix nested(bool inLiteral);
    std::string_view takeOperator(std::size_t level);

    Scanner& scanner_;
    const Workspace& workspace_;
    std::size_t& budget_;
    bool inLiteral_ = false; ///< Between square brackets a blank separates values.
    int depth_ = 0;
    std::optional<std::size_t> end_; ///< What "end" means in the subscript being read.
};

} // namespace nodal::matpower
