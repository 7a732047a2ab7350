/* The cart of examples/minimal, from Eigen's matrices, which are column-major by default. */
#include <Eigen/Core>
#include <cstdio>
#include <fglqr/fglqr.h>

/* Takes a matrix, not an expression or a block, so that its numbers are contiguous. */
template <int Rows, int Columns>
static bool set(fglqr_problem *lqr, fglqr_field field,
                const Eigen::Matrix<double, Rows, Columns> &value) {
    const auto count = static_cast<size_t>(value.size());
    return fglqr_set_f64(lqr, field, FGLQR_ALL_STAGES, value.data(), count) == FGLQR_OK;
}

int main() {
    Eigen::Matrix2d A;
    A << 1, 0.1, 0, 1;
    const Eigen::Vector2d B(0.005, 0.1), x0(1, 0);
    const Eigen::Matrix2d Q = Eigen::Matrix2d::Identity();
    const Eigen::Matrix<double, 1, 1> R(0.1);

    fglqr_config config = fglqr_default_config(2, 1, 50);
    config.column_major = true;
    fglqr_problem *lqr;
    const fglqr_status created = fglqr_create(&config, &lqr);
    if (created < 0) {
        std::puts(fglqr_status_name(created));
        return 1;
    }
    Eigen::MatrixXd U(1, 50); /* one column a stage */
    const bool solved = set(lqr, FGLQR_A, A) && set(lqr, FGLQR_B, B) && set(lqr, FGLQR_Q, Q) &&
                        set(lqr, FGLQR_R, R) && set(lqr, FGLQR_X0, x0) && fglqr_solve(lqr) >= 0 &&
                        fglqr_get_f64(lqr, FGLQR_U, FGLQR_ALL_STAGES, U.data(), 50) == FGLQR_OK;
    if (solved) {
        std::printf("first input: %.4f\n", U(0, 0));
    } else {
        std::puts(fglqr_error_message(lqr));
    }
    fglqr_destroy(lqr);
    return solved ? 0 : 1;
}
