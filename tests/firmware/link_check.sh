#!/usr/bin/env bash
# usage: link_check.sh [--allow-soft-double] NM IMAGE...
# Fails if the heap, stdio or a double-precision helper was linked into an image.
set -euo pipefail

allow_soft_double=false
if [[ $1 == --allow-soft-double ]]; then
    allow_soft_double=true
    shift
fi
symbols=$("$1" --format=just-symbols "${@:2}")
status=0

# forbid WHAT PATTERN
forbid() {
    local found
    if found=$(grep -Ex "$2" <<<"$symbols"); then
        echo "$1:" "${found//$'\n'/ }"
        status=1
    fi
}

forbid "the heap" '_*(malloc|calloc|realloc|free|aligned_alloc|memalign|sbrk)(_r)?'
forbid "stdio" '.*printf.*|_*(puts|putchar|fputs|fputc|fwrite|write)(_r)?'
if ! $allow_soft_double; then
    forbid "double precision" '__aeabi_(c?d[a-z0-9]+|[a-z]+2d)|__[a-z]+df[a-z0-9]*'
fi
forbid "a way to halt" '_*(abort|exit|assert_func)'
exit $status
