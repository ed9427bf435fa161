#pragma once

#include <memory>
#include <span>
#include <vector>

namespace nodal {

/// A square matrix by columns.
struct SparseMatrix {
    struct Entry {
        int row = 0;
        int column = 0;
        double value = 0;
    };
    std::vector<int> columnStarts{0};
    std::vector<int> rows;
    std::vector<double> values;

    /// Entries at the same place add up.
    static SparseMatrix fromEntries(int size, const std::vector<Entry>& entries);
    int size() const { return static_cast<int>(columnStarts.size()) - 1; }
};

/// KLU, for a series of matrices with one pattern.
class SparseLu {
public:
    enum class Order : unsigned char { Automatic, AsGiven };
    explicit SparseLu(const SparseMatrix& pattern, Order order = Order::Automatic);
    ~SparseLu();
    SparseLu(const SparseLu&) = delete;
    SparseLu& operator=(const SparseLu&) = delete;

    /// Keeps the last factorisation's pivots while they stay sound. False if the matrix is singular.
    bool factor(const SparseMatrix& matrix);
    /// Overwrites the right-hand side. Not safe on two threads at once.
    void solve(std::span<double> vector);
    void solveTransposed(std::span<double> vector);

private:
    struct Klu;
    std::unique_ptr<Klu> klu_;
};

} // namespace nodal
