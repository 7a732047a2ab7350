#!/usr/bin/env bash
# usage: check.sh CHECK BUILD [PLUGIN...]
# Uses the shared-library build in BUILD, which made those plug-ins, as an outsider would.
set -euxo pipefail

check=$1
build=$2
plugins=("${@:3}")
here=$(cd "$(dirname "$0")" && pwd)
root=${here%/tests/packaging}
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
unset FGLQR_BACKEND_PATH LD_LIBRARY_PATH

# The plug-in `fpga` needs a device, so it is installed and found by CMake, but not opened.
runnable=()
for plugin in "${plugins[@]}"; do
    [[ $plugin == fpga ]] || runnable+=("$plugin")
done

# Bash's errexit ignores a command negated with `!`.
fails() {
    if "$@"; then return 1; fi
}

# with_cmake [CMAKE_ARGUMENT...]
with_cmake() {
    cmake -S "$here/consumer" -B consumer "-DBACKENDS=$(IFS=';' && echo "${plugins[*]}")" "$@"
    cmake --build consumer
    consumer/consumer "${runnable[@]}"
}

# with_pkg_config PREFIX
with_pkg_config() {
    local -x PKG_CONFIG_LIBDIR
    local flags
    PKG_CONFIG_LIBDIR=$(find "$1" -name pkgconfig)
    read -ra flags <<<"$(pkg-config --cflags --libs fglqr-pthread)"
    cc -DWITH_WORKER "$here/consumer/main.c" -o program "${flags[@]}" \
        "-Wl,-rpath,$(pkg-config --variable=libdir fglqr)"
    ./program "${runnable[@]}"
}

# with_package PREFIX: both ways, and nothing in the package points back to where it was built.
with_package() {
    with_cmake "-DCMAKE_PREFIX_PATH=$1"
    grep "^fglqr_DIR:PATH=$1/" consumer/CMakeCache.txt
    with_pkg_config "$1"
    fails grep -rIF "$root" "$1"
    find "$1" -name '*.so*' -exec readelf -d {} + >dynamic-sections
    fails grep -F "$build" dynamic-sections
}

# with_sources CMAKE_ARGUMENT...: as a subproject, which adds no test, example or install rule.
with_sources() {
    with_cmake "$@"
    ctest --test-dir consumer -N | grep 'Total Tests: 0'
    fails grep -E '/(tests|examples)$' <<<"$(find consumer -name CMakeFiles -printf '%h\n')"
    cmake --install consumer --prefix "$scratch/prefix"
    test ! -e prefix
}

check_installed() {
    cmake --install "$build" --prefix "$scratch/prefix"
    with_package "$scratch/prefix"
    fails cmake -S "$here/consumer" -B wanting "-DCMAKE_PREFIX_PATH=$scratch/prefix" -DBACKENDS=absent
    # The example backend builds against the installed headers alone, and loads by its path.
    cmake -S "$root/examples/custom_backend" -B backend "-DCMAKE_PREFIX_PATH=$scratch/prefix"
    cmake --build backend
    consumer/consumer "$scratch/backend/libfglqr-riccati.so"
}

check_static() {
    cmake -S "$root" -B library -DBUILD_TESTING=OFF -DFGLQR_BUILD_EXAMPLES=OFF \
        -DCMAKE_BUILD_TYPE=None "-DCMAKE_INSTALL_PREFIX=$scratch/prefix"
    cmake --build library --target install
    rm -r library
    test -f prefix/lib*/libfglqr.a
    with_package "$scratch/prefix"
}

check_archive() {
    cpack --config "$build/CPackConfig.cmake" -G TGZ -B made
    tar -xf made/libfglqr-*.tar.gz
    rm -r made
    mv libfglqr-* elsewhere
    with_package "$scratch/elsewhere"
    # So it was the unpacked plug-ins that were found.
    for plugin in "${runnable[@]}"; do
        rm elsewhere/lib*/"libfglqr-$plugin.so"
        fails consumer/consumer "$plugin"
    done
}

check_deb() {
    cpack --config "$build/CPackConfig.cmake" -G DEB -B made
    dpkg-deb --field made/libfglqr_*.deb Depends | grep -Ex 'libc6 \([^)]*\)'
    dpkg-deb --extract made/libfglqr_*.deb system
    cmake -S "$here/consumer" -B without-plugins "-DCMAKE_PREFIX_PATH=$scratch/system/usr"
    for plugin in "${plugins[@]}"; do
        dpkg-deb --field made/"libfglqr-$plugin"_*.deb Depends | grep 'libfglqr (= '
        dpkg-deb --extract made/"libfglqr-$plugin"_*.deb system
    done
    with_package "$scratch/system/usr"
}

check_fetch_content() {
    git init --quiet --initial-branch=main origin
    cp -R "$root"/{CMakeLists.txt,cmake,include,src,backends,examples,tests} origin
    git -C origin add .
    git -C origin -c user.name=test -c user.email=test@localhost -c commit.gpgsign=false \
        commit --quiet --message "The working tree"
    with_sources "-DGIT_URL=file://$scratch/origin"
}

check_add_subdirectory() {
    with_sources "-DSOURCE=$root" -DBUILD_SHARED_LIBS=ON
}

# With no option of libfglqr's, whether or not the toolchain says that it is bare metal.
check_bare_metal_subproject() {
    cmake -S "$here/bare_metal" -B generic "-DSOURCE=$root" \
        --toolchain "$root/cmake/toolchains/cortex-m4f.cmake"
    cmake --build generic
    arm-none-eabi-nm generic/image.elf >symbols
    grep -w fglqr_solve symbols
    fails grep malloc symbols
    cmake -S "$here/bare_metal" -B unnamed "-DSOURCE=$root" -DCMAKE_C_COMPILER=arm-none-eabi-gcc \
        -DCMAKE_TRY_COMPILE_TARGET_TYPE=STATIC_LIBRARY
    grep -x 'FGLQR_WITH_OS:BOOL=OFF' unnamed/CMakeCache.txt
}

check_headers() {
    local compiler header
    for compiler in {gcc,clang}" -x c -std=c"{99,11} {g++,clang++}" -x c++ -std=c++17"; do
        local compile
        read -ra compile <<<"$compiler -Wall -Wextra -Wconversion -Wundef -pedantic -Werror"
        compile+=("-I$root/include")
        for header in "$root"/include/fglqr/*.h; do
            printf '#include "%s"\n' "$header" "$header" | cat - <(echo 'extern int used;') |
                "${compile[@]}" -fsyntax-only -
        done
        "${compile[@]}" -DWITH_WORKER "$here/consumer/main.c" -o program \
            "-L$build/lib" "-Wl,-rpath,$build/lib" -lfglqr_pthread -lfglqr
        ./program
    done
}

make_single_file() {
    python3 "$root/cmake/single_file.py" .
}

check_single_file() {
    make_single_file
    local compiler switches suite smallest
    smallest=$(sed -n 's/^#define \(FGLQR_WITH_[A-Z0-9_]*\) 1$/-D\1=0/p' \
        "$root/include/fglqr/build_options.h")
    for compiler in gcc clang; do
        for switches in -DFGLQR_WITH_OS=0 "$smallest"; do
            # shellcheck disable=SC2086 # one word a switch
            $compiler -std=c11 -Wall -Wextra -Wconversion -Wshadow -pedantic -Werror $switches -I. \
                fglqr.c "$root"/tests/switches/*.c -lm -o features
            ./features
        done
    done

    cc -O2 -Werror -fsyntax-only fglqr.c # with the kernels for each small size

    # Optimised, and with fused multiply-adds allowed, as an IDE would have it.
    local options=(-Os -march=native -I. -DFGLQR_WITH_OS=1)
    cc "${options[@]}" -c fglqr.c
    cc "${options[@]}" "$here/consumer/main.c" fglqr.o -lm -ldl -o program
    FGLQR_BACKEND_PATH=$build/lib ./program "${runnable[@]}"

    # The design tools' double-word arithmetic is what a fused operation would spoil.
    cc -I. -DDEFAULT_CASES_FOLDER="\"$root/../shared/cases\"" -c "$root"/tests/support/*.c
    for suite in discretise steady_faults; do
        cc -I. "-I$root/tests/support" "$root"/tests/control/{"test_$suite",steady}.c ./*.o \
            -lcmocka -lm -ldl -o suite
        ./suite
    done
}

# The README's program, with each spelling of its include.
check_single_file_hosted() {
    make_single_file
    cc -c fglqr.c
    local include
    for include in '"fglqr.h"' '"fglqr/fglqr.h"' '<fglqr/fglqr.h>'; do
        sed -E "s|^#include .fglqr/fglqr.h.|#include $include|" "$root/examples/minimal/minimal.c" \
            >minimal.c
        grep -F "$include" minimal.c
        if [[ $include == '<'* ]]; then
            cc -I. minimal.c fglqr.o -lm
        else
            cc minimal.c fglqr.o -lm
        fi
        ./a.out | grep -Fx 'first input: -2.5854'
    done
}

# uses_heap COMPILER [OPTION...]
uses_heap() {
    "$@" -c fglqr.c -DFGLQR_WITH_{FLOAT64,BIDIRECTIONAL,WEIGHTS,CHOLESKY}=0 || exit
    readelf --wide --symbols fglqr.o >symbols || exit
    grep -E 'UND (malloc|calloc|aligned_alloc|free)$' symbols
}

check_single_file_without_heap() {
    make_single_file
    fails uses_heap arm-none-eabi-gcc
    fails uses_heap cc -DFGLQR_WITH_OS=0
    fails uses_heap cc -ffreestanding
    uses_heap arm-none-eabi-gcc -DFGLQR_WITH_HEAP=1
}

# The list is the one that CMake takes, bare or as a string.
check_single_file_shapes() {
    make_single_file
    local compiler list options=(-std=c11 -Wall -Wextra -Wconversion -Wshadow -pedantic -Werror
        -DFGLQR_WITH_{BIDIRECTIONAL,WEIGHTS,CHOLESKY,BOUNDS,DESIGN_TOOLS}"=0")
    for compiler in gcc clang; do
        $compiler "${options[@]}" -Os '-DFGLQR_SHAPES=12x4;2x1' -c fglqr.c
        nm fglqr.o >symbols
        grep 'NAMED_STATES_2_NAMED_INPUTS_2' symbols
        fails grep 'NAMED_STATES_3' symbols
        $compiler -I. "$root/examples/minimal/minimal.c" fglqr.o -lm
        ./a.out | grep -Fx 'first input: -2.5854'
        $compiler "${options[@]}" -fsyntax-only '-DFGLQR_SHAPES="4x1; 99x10"' fglqr.c
        for list in '4x1;12' 4x100 0x1 4by1 "$(printf '%dx1;' {1..17})"; do
            fails $compiler -fsyntax-only "-DFGLQR_SHAPES=$list" fglqr.c 2>errors
            grep 'FGLQR_SHAPES takes up to 16 shapes' errors
        done
    done
    fails cmake -S "$root" -B refused '-DFGLQR_SHAPES=4x1;12' 2>errors
    grep 'FGLQR_SHAPES is "4x1;12"' errors
}

check_single_file_as_cpp() {
    make_single_file
    local compiler
    for compiler in g++ clang++; do
        fails $compiler -x c++ -fsyntax-only fglqr.c 2>errors
        test "$(grep -c 'error:' errors)" = 1
        grep 'error:.*compile it as C' errors
        $compiler -x c++ -Wall -Wextra -Werror -fsyntax-only -I. "$here/consumer/main.c"
    done
}

# declared HEADER...
declared() {
    (cd "$root/include/fglqr" && sed -nE 's/^FGLQR_API [^(]*(fglqr_[a-z0-9_]+)\(.*/\1/p' "$@") | sort
}

# exported LIBRARY
exported() {
    nm --dynamic --defined-only --format=just-symbols "$build/lib/$1" | sort
}

check_exports() {
    diff <(declared fglqr.h backend.h | grep -vx fglqr_backend_entry) <(exported libfglqr.so)
    diff <(declared pthread_worker.h) <(exported libfglqr_pthread.so)
    for plugin in "${plugins[@]}"; do
        diff <(echo fglqr_backend_entry) <(exported "libfglqr-$plugin.so" | grep fglqr)
    done
    readelf -d "$build/lib/libfglqr.so" >dynamic-section
    grep -F 'soname: [libfglqr.so.1]' dynamic-section
    fails grep -vE '\[(lib(c|m|dl)\.so|ld-linux)' <(grep NEEDED dynamic-section)
}

"check_$check"
