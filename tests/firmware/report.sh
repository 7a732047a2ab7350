#!/usr/bin/env bash
# usage: report.sh BUILD SIZE BUDGETS EMULATOR...
# Runs the images, prints their figures, and fails if one is over its budget or unlike the host's.
# BUDGETS is `smallest` where every build switch is off.
set -euo pipefail

cd "$1"
size=$2
budgets=$3
emulator=("${@:4}")

flash_of() {
    "$size" --totals "$1" | awk 'END { print $1 + $2 }'
}

figures=$(
    exec 2>&1 </dev/null # QEMU's semihosting console is its standard error
    "${emulator[@]}" examples/firmware/firmware.elf &&
        "${emulator[@]}" tests/firmware/figures.elf &&
        tests/firmware/host/host_drive &&
        echo "whole library, flash bytes: $(flash_of lib/libfglqr.a)" &&
        echo "the same with its share of libc: $(flash_of tests/firmware/whole_library.elf)" &&
        echo "example image, flash bytes: $(flash_of examples/firmware/firmware.elf)"
) || {
    echo "$figures"
    exit 1
}
echo "Cortex-M4F under QEMU, ${PWD##*/}: 5 states, 2 inputs, N = 50, float32"
awk -F ': ' '!/^qemu/ { printf "  %-56s %8s\n", $1, $2 }' <<<"$figures"

status=0

# A figure that is missing or zero was not measured.
figure() {
    awk -F ': ' -v name="$1" '$1 == name && $2 > 0 { print $2; found = 1 } END { exit !found }' \
        <<<"$figures"
}

at_most() {
    local value
    value=$(figure "$1")
    if ((value > $2)); then
        echo "over the budget of $2, which was set with arm-none-eabi-gcc 12.2: $1"
        status=1
    fi
}

# like_the_host NAME PARTS_PER_MILLION
like_the_host() {
    local image host
    image=$(figure "$1")
    host=$(figure "host $1")
    if (((image > host ? image - host : host - image) * 1000000 > $2 * host)); then
        echo "unlike the host's: $1"
        status=1
    fi
}

like_the_host "ticks" 0
like_the_host "tracking cost, mm^2" 50
at_most "constant, workspace bytes" $((12 * 1024))
at_most "static workspace, bytes" $((12 * 1024))
at_most "time-varying, workspace bytes" $((56 * 1024))
at_most "time-varying, static workspace bytes" $((56 * 1024))
if [[ $budgets == smallest ]]; then
    at_most "whole library, flash bytes" $((24 * 1024))
    at_most "tick, stack bytes" 1024
    at_most "any call, stack bytes" 1024
    at_most "tick, instructions" 120000
    at_most "constant, tick with U and X read, instructions" 120000
    at_most "time-varying, tick with U and X read, instructions" 120000
else
    at_most "12x4 with bounds, N = 10, workspace bytes" 24000
    at_most "12x4 with bounds, N = 20, workspace bytes" 40000
fi
exit $status
