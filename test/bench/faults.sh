#!/bin/bash
# Bad input, and runs that go wrong.
# shellcheck source=common.sh
source "$(dirname "$0")/common.sh"

# refuses PATTERN ARGUMENT...
refuses() {
    fails 2 "$1" staged "${@:2}"
    [[ ! -e out ]]
}

needs_a_folder() {
    fails 2 '--out DIR is needed' "$PDES_BUILD/pdes-bench" sweep model1 --vary seed=1
}

checks_the_folder_before_any_run() {
    touch out
    fails 1 'cannot write out/sweep.csv' staged sweep model --vary policy=met
    [[ ! -e calls ]]
}

repeats_what_pdes_says_of_a_bad_option() {
    fails 2 '^pdes-bench: at tmin=-1: --tmin must be at least 0' bench sweep model1 --vary tmin=-1,1
    [[ ! -e out/sweep.csv ]]
}

names_a_missing_program() {
    fails 1 'cannot run no-launcher: No such file' \
        staged sweep model --vary ranks=2 --mpirun no-launcher
}

# keeps_the_other_points FATE STATUS PATTERN
keeps_the_other_points() {
    fails "$2" "at fate=$1: .*$3" staged sweep model --vary "fate=a,$1,b"
    rows_hold 'map([.status, .runs]) == [["done", 3], ["failed", 0], ["done", 3]]' out/sweep.csv
}

does_not_repeat_a_crawl() {
    staged sweep model --vary fate=crawl,b
    same 1 "$(grep -c crawl calls)"
    rows_hold 'map(.status) == ["cut off", "done"]' out/sweep.csv
}

notices_a_different_answer() {
    fails 1 'digest is 2, but 1 on one processor' staged sweep model --vary fate=differ --ranks 2
}

a_signal_ends_the_child_and_keeps_what_was_measured() {
    set_stage
    "$PDES_BUILD/pdes-bench" sweep model --vary fate=a,hang,b --pdes stage/pdes --out out 2>stderr &
    local bench=$! status=0 tries
    for ((tries = 0; tries < 600; tries++)); do
        [[ ! -s calls.pid ]] || break
        sleep 0.05
    done
    kill -TERM "$bench"
    wait "$bench" || status=$?
    same '1 pdes-bench: interrupted' "$status $(<stderr)"
    [[ ! -e /proc/$(<calls.pid) ]]
    rows_hold 'map(.status) == ["done", "not run", "not run"]' out/sweep.csv
    grep -F 'did not go as planned: interrupted' out/sweep.html
}

a_full_disk_is_a_failure() {
    local status=0
    staged sweep model --vary x=1 >/dev/full 2>stderr || status=$?
    same '1 pdes-bench: cannot write standard output: No space left on device' "$status $(<stderr)"
    [[ -s out/sweep.csv ]]
}

# The scripts and the CSV are smaller than this limit, and a picture is larger.
a_picture_that_cannot_be_written_whole_is_not_written() {
    (ulimit -f 6 && STAGE_PATH=$PATH fails 1 'cannot draw sweep-time.gp' staged sweep model --vary x=1,2)
    same '' "$(find out -name '*.svg*')"
    ln -s /dev/full out/sweep-time.svg
    STAGE_PATH=$PATH fails 1 'cannot write out/sweep-time.svg: No space' staged sweep model --vary x=1,2
}

a_closed_pipe_loses_no_file() {
    staged sweep model --vary x=1..2 --repeats 1 | true
    [[ -s out/sweep-time.gp ]]
}

# Samples the allocations, or with PDES_THOROUGH fails each in turn.
failed_allocations_get_one_message() {
    local starved=$PDES_BUILD/test/bench/pdes-bench-starved step=47 allocation status
    [[ -z ${PDES_THOROUGH-} ]] || step=1
    STEADY=1 staged "$@" >expected
    for ((allocation = 1; ; allocation += step)); do
        status=0
        STEADY=1 BENCH=$starved PDES_STARVE=$allocation staged "$@" >stdout 2>stderr || status=$?
        ((status != 0)) || break
        same "$allocation: 1 pdes-bench: out of memory" "$allocation: $status $(<stderr)"
    done
    # The run has needed fewer.
    ((allocation > 1))
    diff expected stdout
}

every_option_is_in_the_manual() {
    local command option
    for command in policies sweep speed; do
        "$PDES_BUILD/pdes-bench" "$command" --help | awk '/^  --/ { print $1 }' >options
        grep -qx -- --out options
        while read -r option; do
            grep -Fq -- "\`$option " "$PDES_SOURCE/doc/benchmarks.md"
            grep -Fq -- "${option//-/\\-} " "$PDES_SOURCE/doc/pdes-bench.1"
        done <options
    done
}

check refuses "unknown command 'sweap'" sweap
check refuses 'needs a model' sweep --vary x=1
check refuses 'needs --vary' sweep model
check refuses 'takes NAME=LIST' sweep model --vary 1,2
check refuses 'a value is missing' sweep model --vary x=1,,2
check refuses 'no rising range' sweep model --vary x=5..1
check refuses 'no rising range' sweep model --vary x=0..8x2
check refuses 'more than 10000 values' sweep model --vary x=0..1e300
check refuses 'more than 10000 points' sweep model --vary x=1..200 --vary y=1..200
check refuses 'varied twice' sweep model --vary x=1 --vary x=2
check refuses '--ranks must be a whole number' sweep model --vary ranks=1,2.5
check refuses 'real ranks do not go with' policies --ranks 2 --machine paper
check refuses '--format cannot be passed' policies --format csv
check refuses '--repeats must be at least 1' policies --repeats 0
check refuses "unknown case 'w5'" speed --cases w1,w5
check refuses '--ross: cannot run missing' speed --ross missing
check refuses 'unknown option --scal' speed --scal 2
check needs_a_folder
check checks_the_folder_before_any_run
check repeats_what_pdes_says_of_a_bad_option
check names_a_missing_program
check keeps_the_other_points refuse 2 'no such thing$'
check keeps_the_other_points crash 1 'status 137'
check keeps_the_other_points babble 1 'cannot read the report'
check does_not_repeat_a_crawl
check notices_a_different_answer
check a_signal_ends_the_child_and_keeps_what_was_measured
check a_full_disk_is_a_failure
check a_picture_that_cannot_be_written_whole_is_not_written
check a_closed_pipe_loses_no_file
RESULTS='{"at": "here", "class": null, "measure": "wait", "mean": 1, "ci95": 0.5}' \
    check failed_allocations_get_one_message sweep model --vary x=1..2 --repeats 1
check failed_allocations_get_one_message speed --cases w1-ranks --repeats 1
check every_option_is_in_the_manual
finish
