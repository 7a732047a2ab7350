/* Memory that the core has idle during a solve, and that speeds up the kernel without vectors. */
#ifndef FGLQR_PORTABLE_SCRATCH_H
#define FGLQR_PORTABLE_SCRATCH_H

/* `scratch` has (n + m)(n + m + 2) numbers, which holds a stage's n + m reflectors of n + 3 each.
 * Nothing is kept in it from one stage to the next. */
void fglqr_portable_set_scratch(void *workspace, void *scratch);

#endif
