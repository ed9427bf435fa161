#include "engine/io/matpower/matrix.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace nodal::matpower {
namespace {

using Binary = double (*)(double, double);
using Unary = double (*)(double);

constexpr double truth(bool holds) { return holds ? 1 : 0; }

const std::map<std::string_view, Binary>& arithmetic() {
    static const std::map<std::string_view, Binary> table{{"+", [](double a, double b) { return a + b; }},
                                                          {"-", [](double a, double b) { return a - b; }},
                                                          {".*", [](double a, double b) { return a * b; }},
                                                          {"./", [](double a, double b) { return a / b; }},
                                                          {".^", [](double a, double b) { return std::pow(a, b); }}};
    return table;
}

const std::map<std::string_view, Binary>& comparisons() {
    static const std::map<std::string_view, Binary> table{
        {"==", [](double a, double b) { return truth(a == b); }},
        {"~=", [](double a, double b) { return truth(a != b); }},
        {"<", [](double a, double b) { return truth(a < b); }},
        {"<=", [](double a, double b) { return truth(a <= b); }},
        {">", [](double a, double b) { return truth(a > b); }},
        {">=", [](double a, double b) { return truth(a >= b); }},
        {"&", [](double a, double b) { return truth(a != 0 && b != 0); }},
        {"|", [](double a, double b) { return truth(a != 0 || b != 0); }}};
    return table;
}

const std::map<std::string_view, Unary>& functions() {
    static const std::map<std::string_view, Unary> table{{"sqrt", [](double x) { return std::sqrt(x); }},
                                                         {"abs", [](double x) { return std::abs(x); }},
                                                         {"sin", [](double x) { return std::sin(x); }},
                                                         {"cos", [](double x) { return std::cos(x); }},
                                                         {"tan", [](double x) { return std::tan(x); }},
                                                         {"asin", [](double x) { return std::asin(x); }},
                                                         {"acos", [](double x) { return std::acos(x); }},
                                                         {"atan", [](double x) { return std::atan(x); }},
                                                         {"isinf", [](double x) { return truth(std::isinf(x)); }},
                                                         {"isnan", [](double x) { return truth(std::isnan(x)); }}};
    return table;
}

void requireNumbers(const Matrix& matrix) {
    if (!matrix.texts.empty()) throw CannotEvaluate("text cannot be used as a number");
}

std::size_t sizeFrom(const Matrix& matrix) {
    if (!matrix.isScalar() || !(matrix.numbers[0] >= 0 && matrix.numbers[0] <= largestMatrix))
        throw CannotEvaluate("a size must be one number, not negative or huge");
    return static_cast<std::size_t>(matrix.numbers[0]);
}

Matrix nonZeros(const Matrix& matrix) {
    Matrix found;
    for (std::size_t i = 0; i < matrix.numbers.size(); ++i)
        if (matrix.at(i % matrix.rows, i / matrix.rows) != 0) found.numbers.push_back(static_cast<double>(i + 1));
    found.rows = found.numbers.size();
    found.columns = 1;
    return matrix.rows == 1 ? transposed(found) : found;
}

void requireWithin(const Indices& indices, std::size_t size, std::string_view what) {
    for (const std::size_t index : indices)
        if (index >= size)
            throw CannotEvaluate(fmt::format("{} {} is past the end; there are {}", what, index + 1, size));
}

/// A vector may be given one subscript.
std::pair<Indices, Indices> rowsAndColumns(const Matrix& matrix, const std::vector<Indices>& subscripts) {
    requireNumbers(matrix);
    if (subscripts.size() == 2) return {subscripts[0], subscripts[1]};
    if (subscripts.size() == 1 && matrix.columns == 1) return {subscripts[0], {0}};
    if (subscripts.size() == 1 && matrix.rows == 1) return {{0}, subscripts[0]};
    throw CannotEvaluate("a table needs a row and a column subscript");
}

void grow(Matrix& matrix, const Indices& rows, const Indices& columns) {
    const std::size_t height = std::max(matrix.rows, std::ranges::max(rows) + 1);
    const std::size_t width = std::max(matrix.columns, std::ranges::max(columns) + 1);
    if (height == matrix.rows && width == matrix.columns) return;
    Matrix grown = Matrix::zeros(height, width);
    for (std::size_t r = 0; r < matrix.rows; ++r)
        for (std::size_t c = 0; c < matrix.columns; ++c) grown.at(r, c) = matrix.at(r, c);
    grown.rowLines = std::move(matrix.rowLines);
    matrix = std::move(grown);
}

} // namespace

Matrix Matrix::scalar(double value) {
    Matrix matrix = zeros(1, 1);
    matrix.numbers[0] = value;
    return matrix;
}

Matrix Matrix::zeros(std::size_t rowCount, std::size_t columnCount) {
    if (std::max(rowCount, columnCount) > largestMatrix || rowCount * columnCount > largestMatrix)
        throw CannotEvaluate(fmt::format("a table may hold at most {} numbers", largestMatrix));
    Matrix matrix;
    matrix.rows = rowCount;
    matrix.columns = columnCount;
    matrix.numbers.resize(rowCount * columnCount);
    return matrix;
}

Matrix applyOperator(std::string_view op, const Matrix& a, const Matrix& b) {
    requireNumbers(a);
    requireNumbers(b);
    if (op == "*" && (a.isScalar() || b.isScalar())) op = ".*";
    if (op == "/" && b.isScalar()) op = "./";
    if (op == "^" && a.isScalar() && b.isScalar()) op = ".^";
    if (op == "&&" || op == "||") op.remove_suffix(1);
    const bool logical = comparisons().contains(op);
    if (!logical && !arithmetic().contains(op))
        throw CannotEvaluate(fmt::format("'{}' between two matrices is not supported", op));
    if (!a.isScalar() && !b.isScalar() && (a.rows != b.rows || a.columns != b.columns))
        throw CannotEvaluate(fmt::format("sizes {}x{} and {}x{} do not match", a.rows, a.columns, b.rows, b.columns));

    const Binary function = (logical ? comparisons() : arithmetic()).at(op);
    Matrix result = a.isScalar() ? b : a;
    result.logical = logical;
    for (std::size_t i = 0; i < result.numbers.size(); ++i)
        result.numbers[i] = function(a.numbers[a.isScalar() ? 0 : i], b.numbers[b.isScalar() ? 0 : i]);
    return result;
}

Matrix applyFunction(std::string_view name, const std::vector<Matrix>& arguments) {
    std::ranges::for_each(arguments, requireNumbers);
    if (arguments.size() == 1 && name == "find") return nonZeros(arguments[0]);
    if (arguments.size() == 1 && functions().contains(name)) {
        Matrix result = arguments[0];
        std::ranges::transform(result.numbers, result.numbers.begin(), functions().at(name));
        result.logical = name.starts_with("is");
        return result;
    }
    if (arguments.size() == 2 && (name == "zeros" || name == "ones")) {
        Matrix result = Matrix::zeros(sizeFrom(arguments[0]), sizeFrom(arguments[1]));
        std::ranges::fill(result.numbers, truth(name == "ones"));
        return result;
    }
    if (arguments.size() == 2 && name == "size" && (sizeFrom(arguments[1]) == 1 || sizeFrom(arguments[1]) == 2))
        return Matrix::scalar(
            static_cast<double>(sizeFrom(arguments[1]) == 1 ? arguments[0].rows : arguments[0].columns));
    throw CannotEvaluate(fmt::format("'{}' is not a known variable or a supported function", name));
}

Matrix transposed(const Matrix& matrix) {
    if (!matrix.texts.empty()) return matrix;
    Matrix result = Matrix::zeros(matrix.columns, matrix.rows);
    result.logical = matrix.logical;
    for (std::size_t r = 0; r < matrix.rows; ++r)
        for (std::size_t c = 0; c < matrix.columns; ++c) result.at(c, r) = matrix.at(r, c);
    return result;
}

Matrix range(double first, double step, double last) {
    const double count = step == 0 ? 0 : std::max(0.0, std::floor((last - first) / step + 1e-10) + 1);
    Matrix result = Matrix::zeros(1, sizeFrom(Matrix::scalar(count)));
    for (std::size_t i = 0; i < result.columns; ++i) result.numbers[i] = first + step * static_cast<double>(i);
    return result;
}

Indices indicesFrom(const Matrix& subscript) {
    requireNumbers(subscript);
    Indices indices;
    for (const double x : (subscript.logical ? nonZeros(subscript) : transposed(subscript)).numbers) {
        if (!(x >= 1 && x <= largestMatrix) || x != std::floor(x))
            throw CannotEvaluate(fmt::format("{} is not a valid subscript", x));
        indices.push_back(static_cast<std::size_t>(x) - 1);
    }
    return indices;
}

Matrix select(const Matrix& matrix, const std::vector<Indices>& subscripts) {
    const auto [rows, columns] = rowsAndColumns(matrix, subscripts);
    requireWithin(rows, matrix.rows, "row");
    requireWithin(columns, matrix.columns, "column");
    Matrix result = Matrix::zeros(rows.size(), columns.size());
    result.logical = matrix.logical;
    for (std::size_t r = 0; r < rows.size(); ++r) {
        for (std::size_t c = 0; c < columns.size(); ++c) result.at(r, c) = matrix.at(rows[r], columns[c]);
        if (rows[r] < matrix.rowLines.size()) result.rowLines.push_back(matrix.rowLines[rows[r]]);
    }
    return result;
}

void assign(Matrix& matrix, const std::vector<Indices>& subscripts, const Matrix& value) {
    requireNumbers(value);
    const auto [rows, columns] = rowsAndColumns(matrix, subscripts);
    if (rows.empty() || columns.empty()) return;
    if (value.numbers.empty()) throw CannotEvaluate("deleting rows or columns is not supported");
    if (rows.size() * columns.size() > largestMatrix) throw CannotEvaluate("the subscripts name too many places");
    const bool sameShape = value.rows == rows.size() && value.columns == columns.size();
    const bool bothVectors = std::min(rows.size(), columns.size()) == 1 && std::min(value.rows, value.columns) == 1 &&
                             value.numbers.size() == rows.size() * columns.size();
    if (!value.isScalar() && !sameShape && !bothVectors)
        throw CannotEvaluate(fmt::format("{}x{} values do not fit {}x{} places", value.rows, value.columns, rows.size(),
                                         columns.size()));
    grow(matrix, rows, columns);
    matrix.logical = matrix.logical && value.logical;
    std::size_t next = 0;
    for (const std::size_t row : rows)
        for (const std::size_t column : columns) matrix.at(row, column) = value.numbers[value.isScalar() ? 0 : next++];
}

} // namespace nodal::matpower
