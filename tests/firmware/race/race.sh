#!/usr/bin/env bash
# Flies the quadrotor with libfglqr and with TinyMPC, and prints a table. Both solve the problem of
# host/write_race_costs.c, and the judge knows its optimum.
set -euo pipefail
source "$(dirname "$0")/../figures.sh"

images=tests/firmware/race
columns='  %-38s %10s %10s %10s %10s %7s %7s %8s\n'

# fly IMAGE HORIZON. Sets `figures`, and `accurate` if every input is within 1% of the bound.
fly() {
    local log verdict=0
    log=$(run "$1")
    figures=$(tests/firmware/host/judge_race "$2" 0.01 <<<"$log" 2>&1) || verdict=$?
    if ((verdict > 1)); then
        echo "$1: $figures" >&2
        exit 1
    fi
    accurate=$((verdict == 0))
    figures+=$'\n'$log$'\n'"flash, bytes: $(flash_of "$1")"
}

ram_bytes() {
    local static heap set_up tick
    static=$(figure "all static variables, bytes")
    heap=$(figure "heap, bytes" 2>/dev/null) || heap=0
    set_up=$(figure "set-up, stack bytes")
    tick=$(figure "tick, stack bytes")
    echo $((static + heap + (set_up > tick ? set_up : tick)))
}

print_row() {
    # shellcheck disable=SC2059 # the heading shares the format
    printf "$columns" "$1" "$(figure "first tick, instructions")" \
        "$(figure "worst later tick, instructions")" "$(figure "median later tick, instructions")" \
        "$(figure "most iterations")" "$(ram_bytes)" "$(figure "flash, bytes")" \
        "$(figure "largest error, share of the bound")"
}

# Tightens TinyMPC's tolerance from the loosest, until its inputs are accurate.
print_accurate_row() {
    local image tolerance
    for tolerance in $(for image in "$images/tinympc_$1_at_"*.elf; do
        basename "${image##*_}" .elf
    done | sort -gr); do
        fly "$images/tinympc_$1_at_$tolerance.elf" "$1"
        if ((accurate)); then
            print_row "TinyMPC within 1%: tolerance $tolerance"
            return
        fi
    done
    print_row "TinyMPC, not within 1% even at $tolerance"
}

for horizon in 10 20; do
    echo "$title: the quadrotor against TinyMPC, N = $horizon, float32"
    # shellcheck disable=SC2059
    printf "$columns" "" first worst median iterations RAM flash error
    fly "$images/fglqr_$horizon.elf" $horizon
    print_row libfglqr
    fly "$images/tinympc_${horizon}_default.elf" $horizon
    print_row "TinyMPC, default settings"
    fly "$images/tinympc_${horizon}_examples.elf" $horizon
    print_row "TinyMPC, its examples' 100 iterations"
    print_accurate_row $horizon
done
cat <<'END'
  Ticks are in instructions; the worst and the median are of those after the first. Iterations are
  the most in any tick. RAM is static variables, the heap's high-water mark and the deepest stack.
  Flash is the whole image. The error is the largest of any applied input, as a share of the bound.
END
