#!/bin/bash
# A failed allocation, wherever it strikes, gives one message and status 1, and replaces no file.
# shellcheck source=test/cli/common.sh
source "${PDES_SOURCE:-$PWD}/test/cli/common.sh"

STARVED=$PDES_BUILD/test/cli/pdes-starved
OUTPUT=(--format json --output report.json)
STEP=13
[[ ! $PDES_SANITIZERS ]] || STEP=19
[[ ! $PDES_THOROUGH ]] || STEP=1

CASES=(
    'model1 --customers 5 --explain --trace trace.json'
    'model2 --customers 60 --tmin 9 --virtual 2'
    'model3 --customers 5 --shuffle 1 --explain'
    'solve model1 --tmin 0'
    'phold --lps 4 --events 2 --until 3 --cancel 0.5 --virtual 2'
    'ring --until 3'
    'graph --lps 4 --degree 2 --until 3'
    'dragonfly --concentration 1 --group-size 2 --global-links 1 --until 30 --warmup 0'
    'model1 --customers 2 --verify'
    'cqn --tandems 2 --queues 2 --until 200 --replications 2'
    'web-shop.yaml --until 2'
    'production-line.yaml --until 20 --warmup auto --virtual 2'
    'striped-disks.yaml --until 1'
    'replay.yaml --until 1'
    'time-sharing.yaml --set users=3 --precision 0.5 --until 40'
    'solve time-sharing.yaml'
    'least.jsimg --until 5'
    'bus --group 2:0.1 --group 1:0.2 --until 20 --compare --method exact'
    'solve bus --group 1:0.001 --group 1:0.001'
    'forkjoin --program 1,2 --until 1 --compare --method exact'
    'solve forkjoin --program 1,2'
    'multiprocessor --processors 2 --references 200 --timeline timeline.csv'
    'multiprocessor --input program --processors 2 --addresses shared --mode hybrid'
    'multiprocessor --input threads --processors 1 --shuffle 1'
    'wcid --input program --ranges 2 --profile profile.csv'
)

# Lackey traces of a short loop and of two threads, and the networks.
make_inputs() {
    local i
    for ((i = 0; i < 60; i++)); do
        printf 'I  %08x,4\n S %08x,8\n' $((4096 + i % 7 * 4)) $((65536 + i % 11 * 64))
    done >program
    for i in 1 2; do
        echo "--7--   SCHED[$i]:  acquired lock (starting new thread)"
        printf '%s\n' 'I  1,1' '**7** pdes lock 8' ' S 40,8' '**7** pdes '{'signal c','unlock 8','arrive a'}
    done >threads
    cp "$PDES_SOURCE"/examples/* "$PDES_SOURCE/test/cli/least.jsimg" .
}

# Reads the log of pdes-starved, and prints the runs that went wrong.
misbehaving() {
    awk '/^allocation / {
            clean = $4 == 0 || ($4 == 1 && lines == 1 && text ~ /^pdes: .*memory/)
            if (!clean && shown++ < 5) print $0 ": " text
            lines = 0; text = ""; next
        }
        { lines++; text = text $0 }' "$1"
}

# Some allocations can be done without; the answer must then be that of the last, undisturbed run.
a_failed_allocation_gets_one_message() {
    make_inputs
    PDES_STARVE_EVERY=$STEP timeout 600 "$STARVED" "$@" "${OUTPUT[@]}" >stdout 2>log
    same '' "$(misbehaving log)"
    grep -q ' status 1$' log
    tail -1 log | grep -q ' status 0$'
    holds --slurp "length == $(grep -c ' status 0$' log)
        and (map(del(.run)) | unique | length) == 1" report.*.json
}

# ALLOCATION_ON_RANK_0 ALLOCATION_ON_RANK_1, where 0 is none
one_rank_short_of_memory_ends_both() {
    local run=("$STARVED" model1 --customers 5 --explain --trace trace.json "${OUTPUT[@]}")
    fails 1 '^pdes: .*memory' launch 1 env PDES_STARVE="$1" "${run[@]}" \
        : -np 1 env PDES_STARVE="$2" "${run[@]}"
    [[ ! -e report.json && ! -e trace.json ]]
}

# Each of two ranks fails each of its allocations in turn, until 20 in a row have done no harm.
either_rank_can_run_short_anywhere() {
    local run=("$STARVED" "$@" "${OUTPUT[@]}") starved allocation status spared
    make_inputs
    for starved in 0 1; do
        spared=0
        for ((allocation = 1; spared < 20; allocation++)); do
            status=0
            launch 1 env PDES_STARVE=$((starved == 0 ? allocation : 0)) "${run[@]}" \
                : -np 1 env PDES_STARVE=$((starved == 1 ? allocation : 0)) "${run[@]}" 2>log ||
                status=$?
            if ((status == 0)); then
                spared=$((spared + 1))
                jq -c 'del(.run)' report.json >>answers
                rm report.json
            else
                spared=0
                same "$allocation: 1 1" "$allocation: $status $(grep -c '^pdes: ' log)"
                grep -q '^pdes: .*memory' log
                [[ ! -e report.json ]]
            fi
        done
    done
    same 1 "$(sort -u answers | wc -l)"
}

every_model_has_a_case() {
    local name
    for name in $(pdes list | grep -o '^[a-z][a-z0-9]*'); do
        [[ " ${CASES[*]}" == *" $name "* ]]
    done
}

check every_model_has_a_case
for case in "${CASES[@]}"; do
    read -ra words <<<"$case"
    check a_failed_allocation_gets_one_message "${words[@]}"
done
for allocation in 1 2 30; do
    check one_rank_short_of_memory_ends_both 0 "$allocation"
done
check one_rank_short_of_memory_ends_both 4 0
if [[ $PDES_THOROUGH ]]; then
    check either_rank_can_run_short_anywhere model1 --customers 5 --explain --trace trace.json
    check either_rank_can_run_short_anywhere phold --lps 4 --events 2 --until 3 --transport mpi
    check either_rank_can_run_short_anywhere mm1.yaml --until 20 --replications 2
fi
finish
