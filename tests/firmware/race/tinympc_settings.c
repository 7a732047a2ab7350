/* Apart from the controller, which is slow to compile. */
#include "tinympc_settings.h"

const tinympc_settings race_settings = {(float)TOLERANCE, ITERATION_LIMIT};
