#!/bin/bash
# A failed allocation, wherever it strikes, gives one message and status 1, and replaces no file.
# shellcheck source=test/cli/common.sh
source "${PDES_SOURCE:-$PWD}/test/cli/common.sh"

STARVED=$PDES_BUILD/test/cli/pdes-starved
OUTPUT=(--format json --output report.json)

CASES=(
    'model1 --customers 5 --explain --trace trace.json'
    'model2 --customers 60 --tmin 9 --virtual 2'
    'model3 --customers 5 --shuffle 1 --explain'
    'solve model1 --tmin 0'
    'phold --lps 4 --events 2 --until 3 --cancel 0.5 --virtual 2'
    'ring --until 3'
)

# alone ALLOCATION ARGUMENT...
alone() {
    PDES_STARVE=$1 timeout 120 "$STARVED" "${@:2}"
}

# on_rank_0 ALLOCATION ARGUMENT...
on_rank_0() {
    launch 1 env PDES_STARVE="$1" "$STARVED" "${@:2}" : -np 1 "$STARVED" "${@:2}"
}

# on_rank_1 ALLOCATION ARGUMENT...
on_rank_1() {
    launch 1 "$STARVED" "${@:2}" : -np 1 env PDES_STARVE="$1" "$STARVED" "${@:2}"
}

# RUNNER SAMPLES ARGUMENT...: some allocations can be done without, and the answer then stands.
failed_allocations_get_one_message() {
    local runner=$1 samples=$2 count step allocation status failures=0 lines
    shift 2
    count=$("$runner" 0 "$@" "${OUTPUT[@]}" 2>&1 | tail -1)
    mv report.json expected.json
    step=$((count / samples + 1))
    [[ ! $PDES_THOROUGH ]] || step=1
    for ((allocation = (step + 1) / 2; allocation <= count; allocation += step)); do
        status=0
        "$runner" "$allocation" "$@" "${OUTPUT[@]}" >stdout 2>stderr || status=$?
        mapfile -t lines < <(grep -a '^pdes' stderr)
        echo "allocation $allocation: status $status: ${lines[*]}" >last
        if ((status == 0)); then
            holds --slurp 'map(del(.run)) | .[0] == .[1]' expected.json report.json
            rm report.json
        elif [[ $status == 1 && ${#lines[@]} == 1 && ${lines[0]} == *memory* && ! -e report.json ]]; then
            failures=$((failures + 1))
        else
            cat last stderr
            return 1
        fi
    done
    ((failures > 0))
}

for case in "${CASES[@]}"; do
    read -ra words <<<"$case"
    check failed_allocations_get_one_message alone 20 "${words[@]}"
done
for runner in on_rank_0 on_rank_1; do
    check failed_allocations_get_one_message "$runner" 3 model1 --customers 5 --explain --trace t
done
finish
