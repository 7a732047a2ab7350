#include "eigen_riccati.h"

#include <Eigen/Core>
#include <Eigen/LU>

namespace {

template <int Rows, int Columns> using Matrix = Eigen::Matrix<float, Rows, Columns>;

// Block k of an array of Rows x Columns blocks, with zeros added below and to the right.
template <int Rows, int Columns, int PaddedRows, int PaddedColumns>
decltype(auto) block(const float *blocks, int k) {
    const auto &given = reinterpret_cast<const Matrix<Rows, Columns> *>(blocks)[k];
    if constexpr (Rows == PaddedRows && Columns == PaddedColumns) {
        return given;
    } else {
        Matrix<PaddedRows, PaddedColumns> padded = Matrix<PaddedRows, PaddedColumns>::Zero();
        padded.template topLeftCorner<Rows, Columns>() = given;
        return padded;
    }
}

// N states are worked on as P. Every product is lazy: from 8 rows up Eigen would otherwise pick its
// blocked kernel, which at these sizes takes up to twice as long.
template <int N, int M, int P> void solve(const eigen_problem *problem) {
    const auto &q = block<N, N, P, P>(problem->q, 0);
    const auto &r = block<M, M, M, M>(problem->r, 0);
    auto *gains = reinterpret_cast<Matrix<P, M> *>(problem->gains); // K', whose columns vectorise
    auto *x = reinterpret_cast<Matrix<N, 1> *>(problem->x);
    auto *u = reinterpret_cast<Matrix<M, 1> *>(problem->u);

    Matrix<P, P> p = q;
    for (int k = problem->horizon - 1; k >= 0; k--) {
        const auto &a = block<N, N, P, P>(problem->a, k);
        const auto &b = block<N, M, P, M>(problem->b, k);
        // Transposing once lets every product run down whole columns.
        const Matrix<P, P> at = a.transpose();
        const Matrix<P, P> atp = at.lazyProduct(p);
        const Matrix<P, M> pb = p.lazyProduct(b);
        const Matrix<P, M> cross = atp.lazyProduct(b);
        const Matrix<M, M> hessian = r + b.transpose().lazyProduct(pb);
        const Matrix<M, M> inverse = hessian.inverse(); // in closed form up to 4 x 4
        gains[k] = cross.lazyProduct(inverse);
        p = q;
        p += atp.lazyProduct(a);
        p -= gains[k].lazyProduct(cross.transpose());
    }
    x[0] = block<N, 1, N, 1>(problem->x0, 0);
    for (int k = 0; k < problem->horizon; k++) {
        u[k] = -gains[k].template topRows<N>().transpose().lazyProduct(x[k]);
        x[k + 1] = block<N, N, N, N>(problem->a, k).lazyProduct(x[k]) +
                   block<N, M, N, M>(problem->b, k).lazyProduct(u[k]);
    }
}

template <int N> eigen_riccati *find(int states, int inputs, bool padded) {
    constexpr int m = (N + 1) / 3;
    constexpr int whole = (N + EIGEN_STATE_STEP - 1) / EIGEN_STATE_STEP * EIGEN_STATE_STEP;
    if (states == N && inputs == m) {
        if (!padded) {
            return solve<N, m, N>;
        }
        return whole > N ? solve<N, m, whole> : nullptr;
    }
    if constexpr (N < 12) {
        return find<N + 1>(states, inputs, padded);
    }
    return nullptr;
}

} // namespace

eigen_riccati *eigen_find_riccati(int states, int inputs, bool padded) {
    return find<4>(states, inputs, padded);
}
