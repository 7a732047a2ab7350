/* The constants that programs and plug-ins compile in, but that no exported function's type
 * reaches, so that abidiff cannot see them. */
#include <fglqr/backend.h>
#include <fglqr/static_memory.h>

#define FROZEN(condition) _Static_assert(condition, "this value is part of the ABI")

FROZEN(FGLQR_ALL_STAGES + 1 == 0);
FROZEN(FGLQR_MESSAGE_SIZE == 256);
FROZEN(FGLQR_WORKSPACE_ALIGNMENT % 64 == 0);
FROZEN(FGLQR_FACTOR_MARGIN / 32 > 0);

FROZEN(FGLQR_CAN_FLOAT32 == 1);
FROZEN(FGLQR_CAN_FLOAT64 == 2);
FROZEN(FGLQR_CAN_BIDIRECTIONAL == 4);
FROZEN(FGLQR_CAN_WEIGHTS == 8);
FROZEN(FGLQR_CAN_GAINS == 16);
FROZEN(FGLQR_CAN_CHOLESKY == 32);
FROZEN(FGLQR_CAN_INDEFINITE == 64);

FROZEN(FGLQR_CHANGED_DYNAMICS == 1);
FROZEN(FGLQR_CHANGED_COSTS == 2);
FROZEN(FGLQR_CHANGED_VECTORS == 4);

FROZEN(FGLQR_USES_LEAN_BOUNDS == 0x800);
FROZEN(FGLQR_USES_INPUT_RATES == 0x1000);
FROZEN(FGLQR_USES_SOFT_LIMITS == 0x2000);

/* Firmware has compiled in version 1.0's bound, so no config of that version may outgrow it. */
#ifdef __x86_64__
FROZEN(FGLQR_STATIC_MEMORY_SIZE(1, 1, 1, 0x001) <= 5228);
FROZEN(FGLQR_STATIC_MEMORY_SIZE(5, 2, 50, 0x3e5) <= 62934);
FROZEN(FGLQR_STATIC_MEMORY_SIZE(48, 16, 1000, 0x3fe) <= 197442561);
#endif
