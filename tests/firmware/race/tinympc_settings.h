#ifndef FGLQR_TESTS_TINYMPC_SETTINGS_H
#define FGLQR_TESTS_TINYMPC_SETTINGS_H

/* ADMM's penalty parameter, as TinyMPC's examples set it for this model. */
#define TINYMPC_RHO 5.0F

/* Zero keeps TinyMPC's default. */
typedef struct tinympc_settings {
    float tolerance; /* of both the primal and the dual residual */
    int iteration_limit;
} tinympc_settings;

/* Each image has its own. */
extern const tinympc_settings race_settings;

#endif
