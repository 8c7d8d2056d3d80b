#!/bin/bash
# --log and --samples.
# shellcheck source=test/app/common.sh
source "${PDES_SOURCE:-$PWD}/test/app/common.sh"
PDES=$POST
BOTH=(--log log --samples samples --sample-every 2.5)

# MODEL [OPTION...]. Each delivery is there once, and so no pilot or check has written.
the_log_has_the_reported_run_and_the_samples_agree_with_it() {
    same "$(answer pdes "$@")" "$(answer pdes "$@" "${BOTH[@]}")"
    same $'time,lp,name,text\n0,3,depot,open' "$(head -2 log)"
    same "$(seq 300)" "$(sed -n 's/.*,3,depot,delivery //p' log)"
    tail -n +2 log | sort --check --stable -t, -k1,1g
    awk -F, 'BEGIN { print "time,lp,name,measure,value" }
        /delivery/ { for (; 2.5 * k <= $1; k++) print 2.5 * k ",3,depot,delivered," n + 0; n++ }' \
        log | diff - samples
}

# MODEL [OPTION...]
the_bytes_are_the_same_on_any_ranks() {
    pdes "$@" "${BOTH[@]}" >/dev/null
    cat log samples >expected
    rm log samples
    launch 3 "$PDES" "$@" "${BOTH[@]}" >/dev/null
    cat log samples | cmp - expected
    pdes "$@" "${BOTH[@]}" --shuffle 1 >/dev/null
    cat log samples | cmp - expected
}

# LIST NUMBERS
a_list_selects() {
    pdes plain --log log --log-lps "$1" --samples samples --sample-every 50 >/dev/null
    same "$2" "$(tail -n +2 log | cut -d, -f2 | sort -u | xargs)"
    grep -q depot samples
}

# [OPTION...]
a_list_that_names_no_lp_is_refused_and_replaces_nothing() {
    echo old >log
    fails 2 "--log-lps: 'ofice' names no LP.*'office\[0\]'" \
        launch 2 "$PDES" plain --log log --log-lps 3,ofice "$@"
    same old "$(cat log)"
}

mistakes_of_usage_are_named() {
    fails 2 "'4-9' names no LP" pdes plain --until 9 --samples samples --sample-lps 4-9
    fails 2 "'' names no LP" pdes plain --log log --log-lps 1,,2
    fails 2 '--log-lps needs --log FILE' pdes plain --log-lps 1
    fails 2 '--sample-every needs --samples FILE' pdes plain --sample-every 1
    fails 2 '--samples needs --sample-every' pdes plain --samples samples
    fails 2 'would sample more than' pdes plain --samples samples --sample-every 1e-9 --until 9
    fails 2 'named for two outputs' pdes plain --log log --output ./log
    fails 2 '--log needs a simulation' "$PDES_BUILD/pdes" solve bus --log log
    same 'stderr stdout' "$(echo *)"
}

a_run_to_until_is_sampled_a_hundred_times_after_0() {
    pdes plain --until 50 --samples samples >/dev/null
    same "$(seq 0 100)" "$(awk -F, 'NR > 1 { print 2 * $1 }' samples)"
}

text_stays_text() {
    pdes plain --deliveries 0 --log log --greeting $'=1,"窓"\nb' >/dev/null
    same $'time,lp,name,text\n0,3,depot,"\'=1,""窓""\nb"' "$(cat log)"
}

a_failed_run_keeps_its_log() {
    fails 1 'burnt down' launch 2 "$PDES" plain --fail-at 7 "${BOTH[@]}"
    same 'delivery 7' "$(grep depot log | tail -1 | cut -d, -f4)"
    grep -q delivered samples
}

a_failed_pilot_says_why_there_is_no_log() {
    if pdes steady --fail-at 7 --log log 2>stderr; then false; fi
    grep 'warning: there is no log' stderr
    [[ ! -e log ]]
}

a_failed_replication_can_be_logged_alone() {
    local failing=(plain --fail-at 7 --fail-above 0.95 --log log)
    if launch 2 "$PDES" "${failing[@]}" --replications 500 2>stderr; then false; fi
    same "$(seq 300)" "$(sed -n 's/.*,delivery //p' log)"
    fails 1 'burnt down' pdes "${failing[@]}" --seed "$(grep -Po -- '--seed \K[0-9]+' stderr)"
}

a_full_disk_ends_the_run_and_a_closed_pipe_does_not() {
    fails 1 'cannot write /dev/full: No space' pdes plain --deliveries 1e12 --log /dev/full
    pdes plain --deliveries 2e4 --log - --output run | head -1
    grep -qw 20000 run
}

a_model_that_notes_nothing_is_told_of() {
    pdes plain --mute "${BOTH[@]}" 2>stderr >/dev/null
    grep 'warning: --log has nothing to show: no LP called pdes_log' stderr
    grep 'warning: --samples has nothing to show' stderr
    same 2 "$(cat log samples | wc -l)"
}

check the_log_has_the_reported_run_and_the_samples_agree_with_it plain --verify
check the_log_has_the_reported_run_and_the_samples_agree_with_it steady
check the_log_has_the_reported_run_and_the_samples_agree_with_it plain --precision 0.01
check the_bytes_are_the_same_on_any_ranks steady --until 60 --warmup auto
check the_bytes_are_the_same_on_any_ranks staged --replications 4
check a_list_selects 1 1
check a_list_selects '0, 2-7' '0 2 3'
check a_list_selects office '0 1 2'
check a_list_selects 'office[1],depot' '1 3'
check a_list_selects 'office[1-2]' '1 2'
check a_list_selects 'de*' 3
check a_list_that_names_no_lp_is_refused_and_replaces_nothing
check a_list_that_names_no_lp_is_refused_and_replaces_nothing --replications 3
check mistakes_of_usage_are_named
check a_run_to_until_is_sampled_a_hundred_times_after_0
check text_stays_text
check a_failed_run_keeps_its_log
check a_failed_pilot_says_why_there_is_no_log
check a_failed_replication_can_be_logged_alone
check a_full_disk_ends_the_run_and_a_closed_pipe_does_not
check a_model_that_notes_nothing_is_told_of
finish
