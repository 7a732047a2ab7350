/* usage: write_race_costs FILE
 * Writes, as a costs.c, the problem that TinyMPC converges to when given the example's Q and R.
 *
 * Its set-up adds rho I to both, and its cache adds rho I again and keeps the solution P of that
 * Riccati equation. At ADMM's fixed point the linear terms cancel one rho I. That leaves the stage
 * costs Q + rho I and R + rho I, and the terminal cost P - rho I. */
#include "crazyflie.h"
#include "crazyflie_model.h"
#include "oracle.h"
#include "tinympc_settings.h"

#include <stdio.h>

/* The slowest closed-loop mode has died out long before. */
enum { STEADY_HORIZON = 2000 };

static void add_to_diagonals(lqr_model *model, fglqr_field field, int side, double amount) {
    for (int stage = 0; stage < model_stages(model, field); stage++) {
        for (int i = 0; i < side; i++) {
            model_block(model, field, stage)[i * side + i] += amount;
        }
    }
}

static void write_less_rho(FILE *file, const char *name, const double *matrix, int side) {
    fprintf(file, "static const float %s[] = {\n", name);
    for (int i = 0; i < side; i++) {
        for (int j = 0; j < side; j++) {
            const double symmetric = (matrix[i * side + j] + matrix[j * side + i]) / 2;
            fprintf(file, "    %aF,\n", (float)(symmetric - (i == j ? TINYMPC_RHO : 0)));
        }
    }
    fputs("};\n", file);
}

static bool write_costs(const char *path, const lqr_model *model, const double *riccati) {
    FILE *file = fopen(path, "w");
    if (file == NULL) {
        return false;
    }
    fputs("#include \"costs.h\"\n", file);
    write_less_rho(file, "q", model->q, STATES);
    write_less_rho(file, "r", model->r, ROTORS);
    write_less_rho(file, "terminal_q", riccati, STATES);
    fputs("const quadratic_costs hover_costs = {q, r, terminal_q};\n", file);
    return fclose(file) == 0;
}

int main(int argc, char **argv) {
    lqr_model model = crazyflie_model(STEADY_HORIZON);
    add_to_diagonals(&model, FGLQR_Q, STATES, 2 * TINYMPC_RHO);
    add_to_diagonals(&model, FGLQR_R, ROTORS, 2 * TINYMPC_RHO);
    lqr_answer steady;
    const bool written = riccati_solve(&model, &steady) && argc == 2 &&
                         write_costs(argv[1], &model, steady.cost_to_go);
    answer_free(&steady);
    model_free(&model);
    return !written;
}
