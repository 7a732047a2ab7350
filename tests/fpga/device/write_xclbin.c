/* Writes the simulated device's xclbin to the file named. */
#include "xclbin_image.h"

#include <stdlib.h>

int main(int argc, char **argv) {
    xclbin_image image;
    xclbin_describe("fglqr_kernel", &image);
    return argc == 2 && xclbin_write(&image, sizeof image, argv[1]) ? EXIT_SUCCESS : EXIT_FAILURE;
}
