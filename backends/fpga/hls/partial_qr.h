/* Partial QR: folds a step's dense rows into its triangle. */
#ifndef FGLQR_HLS_PARTIAL_QR_H
#define FGLQR_HLS_PARTIAL_QR_H

#include "storage.h"

/* An Evaluate or Update unit takes a column in this many cycles, so it needs only a few
 * multipliers however tall the column is. */
#define COLUMN_INTERVAL (MAX_STATES + 1)

/* Writes the new triangle from row `base` of `finished` on. `dense` and `spare` are used up. */
void partial_qr(step s, const triangle *top, panel *dense, panel *spare, conditionals *finished,
                int base);

#endif
