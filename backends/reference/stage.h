/* Between the ABI's row-major arrays, in either precision, and the workspace's doubles. */
#ifndef FGLQR_REFERENCE_STAGE_H
#define FGLQR_REFERENCE_STAGE_H

#include "workspace.h"

/* Fills w->cost and w->dynamics. */
void read_stage(const workspace *w, const fglqr_factors *factors, int stage);

/* Fills w->cost_to_go. */
void read_terminal_cost(const workspace *w, const fglqr_factors *factors);

/* Fills the column (x[0], 1). */
void read_initial_state(const workspace *w, const fglqr_factors *factors, matrix state);

/* Writes `scale` times `from` as that stage's block of an output. Returns false if a number is
 * beyond the range of the problem's precision. */
bool write_block(const workspace *w, void *output, int stage, double scale, matrix from);

#endif
