# shellcheck shell=bash
# shellcheck source=test/support/tap.sh
source "${PDES_SOURCE:-.}/test/support/tap.sh"

# simulate [OPTION...]: leaves the report in out.json.
simulate() {
    pdes multiprocessor --format json "$@" >out.json
}

# lines FILE LINE...
lines() {
    printf '%s\n' "${@:2}" >"$1"
}

# values AT MEASURE...: of the latest report, on one line.
values() {
    jq -r '$ARGS.positional as $names | [$names[1:][] as $measure | .results[]
        | select(.at == $names[0] and .measure == $measure).mean] | join(" ")' out.json --args "$@"
}

# near EXPECTED ACTUAL RELATIVE_TOLERANCE
near() {
    holds -n "($2) / ($1) - 1 | fabs <= $3"
}

# random_trace PROCESSORS LINES BLOCKS: half of each set is common to all, and half private.
random_trace() {
    awk -v cpus="$1" -v lines="$2" -v blocks="$3" 'BEGIN {
        srand(1)
        for (i = 0; i < lines; i++) {
            cpu = int(rand() * cpus); block = int(rand() * blocks)
            if (int(block / 4) % 2 == 0) block += blocks * (cpu + 1)
            printf "%d %s %x # %d\n", cpu, rand() < 0.3 ? "w" : "r", block * 64 + i % 64, block
        }
    }'
}
