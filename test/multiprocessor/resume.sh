#!/bin/bash
# A run that is killed and goes on from its checkpoint, and one that is ended early.
# shellcheck source=test/multiprocessor/helpers.sh
source "${PDES_SOURCE:-.}/test/multiprocessor/helpers.sh"

saves() {
    find saved -name 'part-*' 2>/dev/null | sort || true
}

# killed WORK OPTION...: a slow run, killed at some moment after it has saved twice.
killed() {
    local seen='' count=0 now pid
    "$PDES" multiprocessor --checkpoint saved --checkpoint-every 0.01 --work "$@" >/dev/null &
    pid=$!
    while ((count < 3)) && kill -0 $pid; do
        now=$(saves)
        [[ $now == "$seen" ]] || count=$((count + 1))
        seen=$now
        sleep 0.01
    done
    sleep "0.0$((RANDOM % 5))"
    kill -KILL $pid
    wait $pid || true
}

# goes_on_as_if_unbroken WORK OPTION...: WORK makes the run last several seconds.
goes_on_as_if_unbroken() {
    random_threads 5 6000 | gzip >threads.gz
    random_trace 6 6000 64 >processors
    local options=("${@:2}" --format json) last=(pdes)
    [[ $* == *'order file'* ]] || options+=(--timeline timeline.csv)
    pdes multiprocessor "${options[@]}" >unbroken.json
    [[ ! -f timeline.csv ]] || mv timeline.csv unbroken.csv
    killed "$1" "${options[@]}"
    [[ ! ${PDES_THOROUGH-} ]] || killed "$1" "${options[@]}"
    [[ ! ${PDES_THOROUGH-} && $* != *slice* ]] || last=(launch 3 "$PDES")
    "${last[@]}" multiprocessor "${options[@]}" --checkpoint saved >resumed.json
    holds -s '(map({digest, results}) | .[0] == .[1]) and .[1].run.resumed_at > 0
        and ([.[1].run.per_rank[].events] | add > 0)' unbroken.json resumed.json
    [[ ! -f unbroken.csv ]] || cmp unbroken.csv timeline.csv
}

every_field_survives_a_move() {
    random_threads 5 600 >threads
    random_trace 6 1000 64 >processors
    pdes multiprocessor --verify "$@"
}

a_changed_trace_is_refused() {
    lines t '0 r 0'
    simulate --input t --checkpoint saved
    lines t '0 r 40'
    fails 2 'saved' pdes multiprocessor --input t --checkpoint saved
}

an_early_report_has_the_cycles_of_a_run_to_that_time() {
    random_threads 5 6000 >threads
    local status=0
    simulate "$@" --work 2000 --time-limit 0.3 || status=$?
    same 1 $status
    holds '.complete == false' out.json
    mv out.json early.json
    simulate "$@" --until "$(jq .run.simulated_time early.json)"
    holds -s 'map(.results | map(select(.measure | test("^(cycles|busy|idle|stall_|power|utiliz)"))))
        | .[0] == .[1]' early.json out.json
}

check goes_on_as_if_unbroken 2000 --input threads.gz --processors 3 --time-slice 300
check goes_on_as_if_unbroken 1000 --processors 8 --references 2000 --sharing 0.3 --critical 0.02 --mode hybrid
check goes_on_as_if_unbroken 50000 --input processors --processors 840 --order file
if [[ ${PDES_THOROUGH-} ]]; then
    check goes_on_as_if_unbroken 2000 --input threads.gz --mode hybrid
    check goes_on_as_if_unbroken 2000 --input threads.gz --mode probabilistic --processors 2
    check goes_on_as_if_unbroken 1000 --input processors --processors 12 --cache-size 1024
    check goes_on_as_if_unbroken 1000 --processors 8 --references 8000 --mode probabilistic
fi
check every_field_survives_a_move --input threads --processors 3 --time-slice 100 --mode hybrid
check every_field_survives_a_move --input processors --processors 12 --timeline t.csv
check every_field_survives_a_move --input processors --input processors --processors 120 --order file
check every_field_survives_a_move --references 300 --processors 4 --mode probabilistic
check a_changed_trace_is_refused
check an_early_report_has_the_cycles_of_a_run_to_that_time --input threads
check an_early_report_has_the_cycles_of_a_run_to_that_time --processors 64 --critical 0.05 --locks 2
finish
