#!/bin/bash
# Balancing through the library, on real ranks.
# shellcheck source=../support/tap.sh
source "$(dirname "$0")/../support/tap.sh"

PROGRAM=$PDES_BUILD/test/balance/on_ranks

on_ranks() {
    launch "$1" "$PROGRAM" "$2"
}

on_virtual_ranks() {
    timeout 120 "$PROGRAM" "$1"
}

# a_slow_run_says_why_its_lps_stay WHY PATTERN
a_slow_run_says_why_its_lps_stay() {
    WHY=$1 on_ranks 2 stay_until_warned | tee said
    same 1 "$(wc -l <said)"
    grep -E "^one rank would be at least [0-9.]+ times as fast as these 2, .* because $2" said
}

check on_ranks 2 a_lone_token_ends_up_on_one_rank
check on_ranks 5 a_lone_token_ends_up_on_one_rank
check_unless_sanitized on_virtual_ranks memory_stays_flat_over_ten_thousand_moves
[[ -z ${PDES_THOROUGH-} ]] || check on_ranks 2 memory_stays_flat_over_ten_thousand_moves
check on_virtual_ranks folded_ranks_may_make_the_events_of_both
check on_ranks 3 a_move_without_memory_leaves_the_run_whole
check on_ranks 3 a_mistake_in_a_move_fails_all_ranks
check on_ranks 3 a_sleeper_can_end_the_run
check on_ranks 3 a_leap_out_of_a_move_fails_all_ranks
check a_slow_run_says_why_its_lps_stay type "a type is not movable, that of 'hoarder'; .*carry"
check_unless_sanitized a_slow_run_says_why_its_lps_stay off 'balancing is off; .*turn balancing on'
check_unless_sanitized a_slow_run_says_why_its_lps_stay policy 'the policy is not auto'
check_unless_sanitized a_slow_run_says_why_its_lps_stay few 'each has a rank of its own'
check_unless_sanitized a_slow_run_says_why_its_lps_stay placed 'the model places them'
finish
