#include "engine/numeric/least_squares.h"

#include <Eigen/Cholesky>

namespace nodal {

std::vector<double> leastSquares(const std::vector<double>& a, const std::vector<double>& b) {
    using Rows = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;
    const Eigen::Map<const Rows> matrix(a.data(), std::ssize(b), std::ssize(a) / std::ssize(b));
    // A faint ridge picks the smallest solution, and is far below the accuracy of any data here.
    Eigen::MatrixXd normal = matrix.transpose().lazyProduct(matrix);
    normal.diagonal().array() += 1e-12 * normal.trace();
    const Eigen::VectorXd x = normal.ldlt().solve(
        matrix.transpose().lazyProduct(Eigen::Map<const Eigen::VectorXd>(b.data(), std::ssize(b))).eval());
    return {x.begin(), x.end()};
}

} // namespace nodal
