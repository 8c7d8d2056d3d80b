#!/bin/bash
# Plants faults in copies of the kernel's files, and checks that the quick property test finds each.
# Run it by hand, from a build folder, after `make check`: it depends on the kernel's wording.
# shellcheck source=../support/tap.sh
source "$(dirname "$0")/../support/tap.sh"
top=$(cd "$(dirname "$0")/../.." && pwd)

# is_found NAME FILE SED_SCRIPT: the script sees the whole file as one line. The linker takes the
# changed file in place of the archive's.
is_found() {
    sed -Ez "$3" "$top/kernel/$2" >planted.c
    if cmp --silent planted.c "$top/kernel/$2"; then
        echo "the patch no longer applies to kernel/$2"
        return 1
    fi
    local flags libraries
    read -ra flags < <(make --silent -C "$PDES_BUILD" print-flags | tail -n 1)
    read -ra libraries < <(make --silent -C "$PDES_BUILD" print-libs | tail -n 1)
    $PDES_CC "${flags[@]}" -w -O1 -I"$top/kernel" -o cases planted.c \
        "$PDES_BUILD"/{test/property/{cases.o,libproperty.a},kernel/.libs/libkernel.a} \
        "${libraries[@]}"
    ./cases >output || true
    grep -q '^not ok' output
    echo "$1:" | cat - output | grep -v '^1\.\.\|^not ok' | sed 's/^\(# \)\?/# /' >&3
}

without_flow_control() {
    is_found 'without flow control' rank/outbox.c 's/(void add_mark\([^{]*\{)/\1 return;/'
}

with_the_poll_after_the_receive() {
    is_found 'with the poll after the receive' rank/step.c \
        's/([^\n]*->poll\([^\n]*\n)([^\n]*pd_links_receive\([^\n]*\n)/\2\1/'
}

without_heed_of_the_notice() {
    is_found 'without heed of the notice' rank/stop.c 's/fmin\(plan->end_notice, /fmin(INFINITY, /'
}

with_windows_kept_after_an_injection() {
    is_found 'with windows kept after an injection' rank/horizon.c \
        's/rank->window_horizon = key_min\(rank->window_horizon, key\);//'
}

with_replies_among_the_ports() {
    is_found 'with replies among the ports' rank/inputs.c \
        's/\(a->id > b->id\) - \(a->id < b->id\)/(a->id << 2 > b->id << 2) - (a->id << 2 < b->id << 2)/'
}

with_one_way_back_for_parallel_ports() {
    is_found 'with one way back for parallel ports' rank/inputs.c 's/next \+= input->back[^;]*;//'
}

with_timers_lost_in_a_move() {
    is_found 'with timers lost in a move' rank/timers.c 's/find_old\(rank, timer.private_serial\)/NULL/'
}

with_pending_answers_counted_twice() {
    is_found 'with pending answers counted twice' move/unpack.c \
        's/pd_count_expected\(rank, back, -1\)/pd_count_expected(rank, back, -2)/'
}

with_a_pause_before_the_foremost_rank() {
    is_found 'with a pause before the foremost rank' sim/advance.c \
        's/sim->halt = just_after\(latest\)/sim->halt = latest/'
}

with_an_early_commit() {
    is_found 'with an early commit' speculate/ahead.c 's/key_min\(next, rank->limit\)/next/'
}

with_a_commit_ahead_of_an_arrival() {
    is_found 'with a commit ahead of an arrival' speculate/ahead.c \
        's/= pd_next_key\(rank\)/= KEY_NEVER/'
}

with_held_messages_left_out_of_the_window() {
    is_found 'with held messages left out of the window' rank/backstop.c \
        's/pd_first_held\(rank\)/KEY_NEVER/'
}

with_bounds_from_promises_of_attempts() {
    is_found 'with bounds from promises of attempts' rank/outbox.c 's/ && link->unsettled == 0//'
}

with_a_missed_undo() {
    is_found 'with a missed undo' speculate/ahead.c \
        's/key_before\(track->latest->key, event->key\)/track->latest->key.time <= event->key.time/'
}

with_an_undo_that_leaves_what_was_made() {
    is_found 'with an undo that leaves what was made' speculate/undo.c \
        's/discard\(rank, made->event\);//'
}

with_an_undo_that_leaves_a_promise() {
    is_found 'with an undo that leaves a promise' speculate/effects.c \
        's/kept->promised_delay = effect[^;]*;//'
}

{
    check with_an_early_commit
    check with_a_commit_ahead_of_an_arrival
    check with_held_messages_left_out_of_the_window
    check with_bounds_from_promises_of_attempts
    check with_a_missed_undo
    check with_an_undo_that_leaves_what_was_made
    check with_an_undo_that_leaves_a_promise
    check with_timers_lost_in_a_move
    check with_pending_answers_counted_twice
    check with_a_pause_before_the_foremost_rank
    check with_replies_among_the_ports
    check with_one_way_back_for_parallel_ports
    check without_heed_of_the_notice
    check with_windows_kept_after_an_injection
    check without_flow_control
    check with_the_poll_after_the_receive
    finish
} 3>&1 | awk '{ print } /^not ok/ { failed = 1 } END { exit failed }'
