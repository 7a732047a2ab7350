# shellcheck shell=bash
# For the scripts that run images. Each is called as SCRIPT BUILD SIZE BOARD BUDGETS EMULATOR...
# An image prints lines of "name: value", which a script keeps in `figures`.

cd "$1" || exit
size=$2
# shellcheck disable=SC2034 # for the scripts
title="$3 under QEMU, ${PWD##*/}" budgets=$4
emulator=("${@:5}")
figures=""
status=0

# run IMAGE. QEMU's semihosting console is its standard error.
run() {
    local output
    if ! output=$(timeout 250 "${emulator[@]}" "$1" 2>&1 </dev/null); then
        echo "$1 failed: $output" >&2
        return 1
    fi
    grep -v '^qemu' <<<"$output"
}

flash_of() {
    "$size" --totals "$1" | awk 'END { print $1 + $2 }'
}

# The stack's section counts, at its whole size.
ram_of() {
    "$size" "$1" | awk 'END { print $2 + $3 }'
}

print_figures() {
    echo "$title: $1"
    awk -F ': ' '{ printf "  %-56s %8s\n", $1, $2 }' <<<"$figures"
}

# A figure that is missing or zero was not measured.
figure() {
    awk -F ': ' -v name="$1" '$1 == name && $2 > 0 { print $2; found = 1 } END { exit !found }' \
        <<<"$figures" || {
        echo "not measured: $1" >&2
        return 1
    }
}

# fail WHY, and go on, so that one failure hides no other.
fail() {
    echo "$1"
    status=1
}

at_most() {
    local value
    value=$(figure "$1")
    ((value <= $2)) || fail "over the budget of $2, which was set with gcc 12.2: $1"
}

finish() {
    exit "$status"
}
