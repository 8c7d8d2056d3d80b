#!/bin/bash
# Signals, limits, and outputs that cannot be written.
# shellcheck source=test/cli/common.sh
source "${PDES_SOURCE:-$PWD}/test/cli/common.sh"

ENDLESS=(phold --lps 64 --until 1e12)

# start RANKS: an endless run over an old output, on ranks that leave their process ids in `pid.*`.
# With 0 ranks there is no launcher. Returns once events are running.
start() {
    # shellcheck disable=SC2016
    local rank=(env --default-signal=HUP sh -c 'echo $$ $PPID >pid.${PMIX_RANK:-$$}; exec "$@"'
        rank "$PDES" "${ENDLESS[@]}" --progress --time-limit 60 --output out/old --trace out/trace --trace-limit 1)
    mkdir out
    echo old >out/old
    if (($1 == 0)); then "${rank[@]}"; else launch "$1" "${rank[@]}"; fi >stdout 2>stderr &
    job=$!
    until grep -qs 'time [0-9]' stderr; do
        kill -0 "$job"
        sleep 0.02
    done
    mapfile -t pids < <(cut -d ' ' -f 1 pid.*)
    parent=$(cut -d ' ' -f 2 pid.* | sort -u)
}

# The run ends with a failure, long before its time limit, and leaves no process. Its output stays
# as it was. Beside that there may be the files given.
ended() {
    local pid began=$SECONDS
    status=0
    wait "$job" || status=$?
    cat stderr
    ((status != 0 && SECONDS - began < 20))
    for pid in "${pids[@]}"; do
        while grep -qs '^State:[[:space:]]*[^Z[:space:]]' "/proc/$pid/status"; do
            ((SECONDS - began < 20))
            sleep 0.02
        done
    done
    same "$(printf '%s\n' old "$@")" "$(ls -A out)"
    same old "$(cat out/old)"
}

a_signal_ends_a_lone_process_by_that_signal() {
    start 0
    kill "-$1" "${pids[0]}"
    ended old.partial
    same "$((128 + $(kill -l "$1")))" "$status"
    same "pdes: interrupted by SIG$1; the results so far are in out/old.partial" "$(messages)"
}

# SIGNAL [ARGUMENT...]
a_signal_to_one_rank_ends_all() {
    (($# == 1)) || ENDLESS=("${@:2}")
    start 3
    kill "-$1" "${pids[2]}"
    ended old.partial
    same 1 "$status"
    same "pdes: interrupted by SIG$1; the results so far are in out/old.partial" "$(messages)"
}

a_signal_to_a_spare_rank_ends_all() {
    ENDLESS=(ring --lps 2 --until 1e12)
    start 3
    kill -INT "${pids[2]}"
    ended
    same 1 "$status"
    same 'pdes: interrupted by SIGINT' "$(messages)"
}

a_signal_to_the_launcher_ends_all() {
    start 3
    kill "-$1" "$parent"
    wait "$job" || true
    rm -f out/old.partial out/.pdes-* # it kills them at once, wherever they are
    ended
}

a_hangup_stays_ignored_under_nohup() {
    nohup "$PDES" "${ENDLESS[@]}" --progress 2>stderr &
    until grep -qs '^time ' stderr; do sleep 0.02; done
    kill -HUP $!
    kill -TERM $!
    wait $! || same 143 $?
    same 'pdes: interrupted by SIGTERM' "$(messages)"
}

a_killed_rank_fails_the_job() {
    start 3
    kill -KILL "${pids[1]}"
    ended
}

a_killed_process_leaves_no_file() {
    start 0
    kill -KILL "${pids[0]}"
    ended
}

the_time_limit_fails_the_run() {
    fails 1 '^pdes: time limit of 0.1 s' pdes "${ENDLESS[@]}" --time-limit 0.1
    grep -q INCOMPLETE stdout
    fails 1 '^pdes: time limit of 0.2 s' launch 3 "$PDES" "${ENDLESS[@]}" --time-limit 0.2
}

the_time_limit_holds_inside_one_long_event() {
    fails 1 '^pdes: time limit of 0.1 s' pdes ring --work 1e9 --time-limit 0.1
}

a_run_that_is_cut_off_is_still_explained_and_traced() {
    pdes model1 --machine paper --policy met --tmin 1e-9 --time-limit 0.3 --explain \
        --trace trace.json --trace-limit 100 --format csv 2>stderr || same 1 $?
    grep -q '^pdes: time limit' stderr
    grep -q '^rank 1 .*waited' stderr
    holds '.traceEvents | any(.cat == "null")' trace.json
}

an_endless_zero_delay_loop_stops_all_ranks() {
    fails 1 'zero.delay' pdes ring --hold 0 --delay 0
    fails 1 'zero.delay' launch 3 "$PDES" ring --lps 1 --hold 0 --delay 0
}

a_bad_path_is_refused_before_the_run() {
    mkdir folder
    ln -s loop loop
    fails 1 'cannot write none/x: No such file' pdes "${ENDLESS[@]}" --output none/x
    fails 1 'cannot write none/: No such file' pdes "${ENDLESS[@]}" --output none/
    fails 1 'cannot write folder: Is a directory' pdes "${ENDLESS[@]}" --output folder
    fails 1 'cannot write loop: Too many levels' pdes "${ENDLESS[@]}" --trace loop
    fails 1 'File name too long' pdes "${ENDLESS[@]}" --output "$(printf 'x%.0s' {1..5000})"
    fails 2 'named for two outputs' pdes "${ENDLESS[@]}" --output x --trace folder/../x
    fails 2 'two outputs would be mixed in standard output' pdes "${ENDLESS[@]}" --trace -
    fails 1 'cannot write none/x' launch 3 "$PDES" "${ENDLESS[@]}" --output none/x
}

# Root may write anywhere, unless it gives that right up.
bound_by_permissions() {
    if ((EUID == 0)); then
        timeout 120 setpriv --bounding-set=-dac_override "$PDES" "$@"
    else
        pdes "$@"
    fi
}

a_protected_file_is_refused_before_the_run() {
    echo old >file
    chmod 444 file
    mkdir -m 555 folder
    fails 1 'file: Permission denied' bound_by_permissions "${ENDLESS[@]}" --output file
    fails 1 'new: Permission denied' bound_by_permissions "${ENDLESS[@]}" --output folder/new
}

into_full_device() {
    TMPDIR=$PWD pdes "$@" >/dev/full
}

a_full_disk_gets_one_message() {
    local format
    for format in table json csv; do
        fails 1 '/dev/full: No space left' pdes ring --format "$format" --output /dev/full
    done
    fails 1 'standard output: No space left' into_full_device ring
    fails 1 'standard output: No space left' into_full_device --help
    fails 1 '/dev/full: No space left' pdes ring --trace /dev/full
    fails 1 '/dev/full: No space left' launch 2 "$PDES" ring --until 9 --output /dev/full
    test -c /dev/full
}

with_room_for_2_kib() (
    ulimit -f 2
    pdes "$@"
)

no_file_is_replaced_unless_all_are_complete() {
    mkdir out
    echo old | tee out/report >out/trace
    fails 1 'out/trace: File too large' with_room_for_2_kib ring --output out/report --trace out/trace
    fails 1 'File too large' with_room_for_2_kib ring --lps 99 --virtual 99 --until 5 \
        --format json --output out/report
    fails 1 'zero.delay' pdes ring --hold 0 --delay 0 --output out/report
    same $'old\nold' "$(cat out/report out/trace)"
    same $'report\ntrace' "$(ls -A out)"
}

replacing_keeps_links_and_permissions() {
    mkdir folder
    echo old >folder/file
    chmod 640 folder/file
    ln -s file folder/link
    ln -s folder/absent dangling
    umask 027
    report ring --output folder/link
    report ring --output dangling
    [[ -L folder/link && -L dangling ]]
    holds --slurp 'map(.model) == ["ring", "ring"]' folder/file folder/absent
    same $'640\n640' "$(stat -c %a folder/file folder/absent)"
    chmod 604 folder/file
    report ring --output folder/file
    same 604 "$(stat -c %a folder/file)"
}

pipes_and_standard_streams_are_written_in_place() {
    mkfifo fifo
    timeout 120 cat fifo >copy &
    report ring --output fifo
    wait $!
    test -p fifo
    holds '.model == "ring"' copy
    echo first >log
    pdes ring --format csv --output /dev/stdout >>log
    pdes ring --format csv --output - >>log
    same 'first 7' "$(head -1 log) $(wc -l <log)"
}

a_closed_pipe_is_not_a_crash() {
    # A pipe whose only reader has left.
    mkfifo fifo
    # shellcheck disable=SC2094
    exec 3<>fifo 4>fifo 3<&-
    pdes --help >&4 2>stderr
    pdes ring --until 9 --trace trace.json >&4 2>>stderr
    report ring --until 9 --lps 999 --virtual 999 >&4 2>>stderr
    same '' "$(cat stderr)"
    holds '.traceEvents | length > 1' trace.json
}

for signal in INT TERM; do
    check a_signal_ends_a_lone_process_by_that_signal "$signal"
    check a_signal_to_one_rank_ends_all "$signal"
    check a_signal_to_the_launcher_ends_all "$signal"
done
check a_signal_ends_a_lone_process_by_that_signal HUP
check a_signal_to_one_rank_ends_all HUP
check a_signal_to_one_rank_ends_all TERM cqn --until 1e12 --replications 4
check a_signal_to_a_spare_rank_ends_all # which has no LP
check a_hangup_stays_ignored_under_nohup
check a_killed_rank_fails_the_job
check a_killed_process_leaves_no_file
check the_time_limit_fails_the_run
check the_time_limit_holds_inside_one_long_event
check a_run_that_is_cut_off_is_still_explained_and_traced
check an_endless_zero_delay_loop_stops_all_ranks
check a_bad_path_is_refused_before_the_run
check a_protected_file_is_refused_before_the_run
check a_full_disk_gets_one_message
check no_file_is_replaced_unless_all_are_complete
check replacing_keeps_links_and_permissions
check pipes_and_standard_streams_are_written_in_place
check a_closed_pipe_is_not_a_crash
finish
