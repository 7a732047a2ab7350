#include "eigen_riccati.h"

#include <Eigen/Core>
#include <Eigen/LU>

namespace {

template <bool Lazy, class Left, class Right> auto times(const Left &left, const Right &right) {
    if constexpr (Lazy) {
        return left.lazyProduct(right);
    } else {
        return left * right;
    }
}

template <int N, int M, bool Lazy> void solve(const eigen_problem *problem) {
    using Square = Eigen::Matrix<float, N, N>;
    using Tall = Eigen::Matrix<float, N, M>;
    using Small = Eigen::Matrix<float, M, M>;
    using State = Eigen::Matrix<float, N, 1>;
    using Input = Eigen::Matrix<float, M, 1>;
    const auto &q = *reinterpret_cast<const Square *>(problem->q);
    const auto &r = *reinterpret_cast<const Small *>(problem->r);
    const auto *a = reinterpret_cast<const Square *>(problem->a);
    const auto *b = reinterpret_cast<const Tall *>(problem->b);
    auto *gains = reinterpret_cast<Tall *>(problem->gains); // K', whose columns vectorise
    auto *x = reinterpret_cast<State *>(problem->x);
    auto *u = reinterpret_cast<Input *>(problem->u);

    Square p = q;
    for (int k = problem->horizon - 1; k >= 0; k--) {
        // Transposing once lets every product run down whole columns.
        const Square at = a[k].transpose();
        const Square atp = times<Lazy>(at, p);
        const Tall pb = times<Lazy>(p, b[k]);
        const Tall cross = times<Lazy>(atp, b[k]);
        const Small hessian = r + times<Lazy>(b[k].transpose(), pb);
        const Small inverse = hessian.inverse(); // closed form up to 4 x 4: faster than llt()
        gains[k].noalias() = times<Lazy>(cross, inverse);
        p = q;
        p.noalias() += times<Lazy>(atp, a[k]);
        p.noalias() -= times<Lazy>(gains[k], cross.transpose());
    }
    x[0] = *reinterpret_cast<const State *>(problem->x0);
    for (int k = 0; k < problem->horizon; k++) {
        u[k].noalias() = -times<Lazy>(gains[k].transpose(), x[k]);
        x[k + 1].noalias() = times<Lazy>(a[k], x[k]) + times<Lazy>(b[k], u[k]);
    }
}

template <int N> eigen_riccati *find(int states, int inputs, bool lazy) {
    constexpr int m = (N + 1) / 3;
    if (states == N && inputs == m) {
        if (lazy) {
            return solve<N, m, true>;
        }
        if constexpr (N >= 8) {
            return solve<N, m, false>;
        }
    }
    if constexpr (N < 12) {
        return find<N + 1>(states, inputs, lazy);
    }
    return nullptr;
}

} // namespace

eigen_riccati *eigen_find_riccati(int states, int inputs, bool lazy) {
    return find<4>(states, inputs, lazy);
}
