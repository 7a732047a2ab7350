#!/usr/bin/env bash
# usage: check.sh CHECK [ARGUMENT...]
# Under a flag that changes floating-point arithmetic, the library is right, or names the flag.
set -euxo pipefail

here=$(cd "$(dirname "$0")" && pwd)
root=${here%/tests/float_flags}
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

levels=(-O0 -Os -O2)
# right_answers.c uses none of these, and they take long to compile.
unused=("-DFGLQR_WITH_"{BIDIRECTIONAL,CHOLESKY,BOUNDS}"=0")

# Bash's errexit ignores a command negated with `!`.
fails() {
    if "$@"; then return 1; fi
}

# build_operations COMPILER FLAG...
build_operations() {
    "$@" "-I$root/src" -include base/ieee_arithmetic.h "$here/operations.c" -lm -o operations
}

# overridden COMPILER FLAG...
check_overridden() {
    for level in "${levels[@]}"; do
        build_operations "$1" "$level" "${@:2}"
        ./operations
    done
}

# harmful COMPILER FLAG...: with the header emptied, the same program notices the flag.
check_harmful() {
    check_overridden "$@"
    build_operations "$1" -O2 "${@:2}" -DFGLQR_SRC_BASE_IEEE_ARITHMETIC_H
    fails ./operations
}

# refused COMPILER FLAG...: the error names the first flag.
check_refused() {
    for level in -O1 -Os -O2; do
        fails build_operations "$1" "$level" "${@:2}" 2>errors
        grep -e "error:.*libfglqr.*$2" errors
    done
}

# single_file COMPILER FLAG...: the program is linked with the flags too, so that -ffast-math and
# -funsafe-math-optimizations flush subnormal numbers to zero.
check_single_file() {
    python3 "$root/cmake/single_file.py" .
    "$1" -O2 -I. -c "$here/right_answers.c"
    "$@" "${unused[@]}" right_answers.o fglqr.c -lm -o right_answers
    ./right_answers
}

# subproject CMAKE_ARGUMENT...
check_subproject() {
    cmake -S "$here/parent" -B . "-DSOURCE=$root" "${unused[@]}" "$@"
    cmake --build .
    ./right_answers
}

# Clang 14 gets this one wrong, and clang 19 right.
check_probed_at_run_time() {
    local target=arm-linux-gnueabihf
    python3 "$root/cmake/single_file.py" .
    clang --target=$target -O0 -fno-honor-nans "${unused[@]}" -c fglqr.c
    $target-gcc -static -I. "$here/refusal.c" fglqr.o -lm -o refusal
    if ! qemu-arm refusal | grep -e -fno-honor-nans; then
        $target-gcc -static -O2 -I. "$here/right_answers.c" fglqr.o -lm -o right_answers
        qemu-arm right_answers
    fi
}

# For this CPU, clang fuses even a product that has other uses.
check_fused_at_every_use() {
    local target=aarch64-linux-gnu
    build_operations clang --target=$target -static -O2 -mcpu=thunderx2t99 -ffp-contract=fast
    qemu-aarch64 operations
}

"check_$1" "${@:2}"
