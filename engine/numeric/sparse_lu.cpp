#include "engine/numeric/sparse_lu.h"

#include <Eigen/SparseCore>
#include <klu.h>

namespace nodal {

SparseMatrix SparseMatrix::fromEntries(int size, const std::vector<Entry>& entries) {
    if (size == 0) return {};
    std::vector<Eigen::Triplet<double>> triplets;
    triplets.reserve(entries.size());
    for (const Entry& entry : entries) triplets.emplace_back(entry.row, entry.column, entry.value);
    Eigen::SparseMatrix<double> sum(size, size);
    sum.setFromTriplets(triplets.begin(), triplets.end());
    return {{sum.outerIndexPtr(), sum.outerIndexPtr() + size + 1},
            {sum.innerIndexPtr(), sum.innerIndexPtr() + sum.nonZeros()},
            {sum.valuePtr(), sum.valuePtr() + sum.nonZeros()}};
}

struct SparseLu::Klu {
    klu_common common{};
    klu_symbolic* symbolic = nullptr;
    klu_numeric* numeric = nullptr;
    double freshCondition = 0;
    int size = 0;
};

namespace {

/// KLU reads these arrays and does not write them, but its interface lacks const.
template <class T> T* input(const std::vector<T>& array) { return const_cast<T*>(array.data()); }

} // namespace

SparseLu::SparseLu(const SparseMatrix& pattern, Order order) : klu_(std::make_unique<Klu>()) {
    klu_defaults(&klu_->common);
    klu_->common.btf = 0; // A connected network is one block.
    klu_->size = pattern.size();
    if (klu_->size == 0) return;
    if (order == Order::AsGiven) {
        klu_->common.scale = -1;
        klu_->symbolic = klu_analyze_given(klu_->size, input(pattern.columnStarts), input(pattern.rows), nullptr,
                                           nullptr, &klu_->common);
    } else {
        klu_->symbolic = klu_analyze(klu_->size, input(pattern.columnStarts), input(pattern.rows), &klu_->common);
    }
}

SparseLu::~SparseLu() {
    klu_free_numeric(&klu_->numeric, &klu_->common);
    klu_free_symbolic(&klu_->symbolic, &klu_->common);
}

bool SparseLu::factor(const SparseMatrix& matrix) {
    Klu& k = *klu_;
    if (k.size == 0) return true;
    if (k.symbolic == nullptr) return false;
    int* starts = input(matrix.columnStarts);
    if (k.numeric != nullptr &&
        klu_refactor(starts, input(matrix.rows), input(matrix.values), k.symbolic, k.numeric, &k.common) != 0 &&
        klu_rcond(k.symbolic, k.numeric, &k.common) != 0 && k.common.rcond > 1e-3 * k.freshCondition)
        return true;
    klu_free_numeric(&k.numeric, &k.common);
    k.numeric = klu_factor(starts, input(matrix.rows), input(matrix.values), k.symbolic, &k.common);
    if (k.numeric == nullptr) return false;
    klu_rcond(k.symbolic, k.numeric, &k.common);
    k.freshCondition = k.common.rcond;
    return k.freshCondition > 0;
}

void SparseLu::solveTransposed(std::span<double> vector) {
    if (klu_->size > 0) klu_tsolve(klu_->symbolic, klu_->numeric, klu_->size, 1, vector.data(), &klu_->common);
}

void SparseLu::solve(std::span<double> vector) {
    if (klu_->size > 0) klu_solve(klu_->symbolic, klu_->numeric, klu_->size, 1, vector.data(), &klu_->common);
}

} // namespace nodal
