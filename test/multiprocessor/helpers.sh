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

# random_threads THREADS LINES: a lackey trace of threads that share blocks, locks and a barrier.
random_threads() {
    awk -v threads="$1" -v lines="$2" '
        function runs(thread, why) { printf "--7--   SCHED[%d]:  acquired lock (%s)\n", thread, why }
        function touch(thread,   block) {
            block = int(rand() * 32) + (rand() < 0.5 ? 1000 * thread : 0)
            printf "I  00400000,4\n %s %08x,8\n", rand() < 0.3 ? "S" : "L", block * 64
        }
        BEGIN {
            srand(1)
            for (thread = 1; thread <= threads; thread++) { runs(thread, "starting new thread"); touch(thread) }
            for (i = 1; i <= lines / 10; i++) {
                runs(thread = 1 + int(rand() * threads))
                if (lock = int(rand() * 3)) print "**7** pdes lock", lock
                for (j = 0; j < 10; j++) touch(thread)
                if (lock) print "**7** pdes unlock", lock
                for (j = 0; i % 50 == 0 && j < 2 * threads; j++) {
                    runs(1 + j % threads)
                    print "**7** pdes", j < threads ? "arrive" : "depart", 8
                }
            }
        }'
}
