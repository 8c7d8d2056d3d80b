#!/bin/bash
# The built-in models give their usual answers under speculation, and gain where it should help.
# shellcheck source=test/cli/common.sh
source "${PDES_SOURCE:-$PWD}/test/cli/common.sh"

same_but_for_the_run() {
    holds --slurp 'map(del(.run)) | unique | length == 1' "$@"
}

# ARGUMENT... Some of the runs must undo something, or they would prove nothing.
undoing_leaves_the_answer_alone() {
    report "$@" >alone
    report "$@" --policy speculate --virtual 3 >plain
    report "$@" --policy speculate --virtual 4 --shuffle 1 >shuffled
    same_but_for_the_run alone plain shuffled
    holds --slurp 'map(.run.events) | unique | length == 1' alone plain shuffled
    holds --slurp '.[0].run.undone == 0 and (map(.run.undone) | add > 0)' alone plain shuffled
}

real_ranks_agree() {
    local run=(phold --lps 64 --events 1 --remote 0.5 --lookahead 0 --cancel 0.3 --until 300)
    report "${run[@]}" >alone
    report_on 2 "${run[@]}" --policy speculate >two
    report_on 3 "${run[@]}" --policy speculate --transport mpi >three
    same_but_for_the_run alone two three
}

# Without speculation one event is safe at a time, so no policy can gain.
thirty_two_virtual_ranks_gain_without_lookahead() {
    local run=(phold --lookahead 0 --work 5 --until 1 --virtual)
    report "${run[@]}" 1 >one
    report "${run[@]}" 32 --policy speculate >many
    holds --slurp '.[0].run.virtual_time / .[1].run.virtual_time | . > 12 and . < 32' one many
}

examples=$PDES_SOURCE/examples
check undoing_leaves_the_answer_alone model1 --customers 200
check undoing_leaves_the_answer_alone model2 --customers 200 --tmin 0
check undoing_leaves_the_answer_alone model3 --customers 200
check undoing_leaves_the_answer_alone phold --lps 20 --lookahead 0 --until 10 --far 0.1 --cancel 0.5
check undoing_leaves_the_answer_alone graph --lps 64 --lookahead 0 --until 20
check undoing_leaves_the_answer_alone bus --until 500
check undoing_leaves_the_answer_alone forkjoin --until 300 --warmup 0
check undoing_leaves_the_answer_alone dragonfly --concentration 2 --group-size 3 --global-links 1 \
    --until 200
check undoing_leaves_the_answer_alone multiprocessor --processors 5 --references 300 --sharing 0.3
check undoing_leaves_the_answer_alone multiprocessor --processors 5 --references 300 --mode probabilistic
check undoing_leaves_the_answer_alone cqn --tandems 4 --queues 3 --switch-delay 0 --until 300
check undoing_leaves_the_answer_alone "$examples/web-shop.yaml" --until 30
check undoing_leaves_the_answer_alone "$examples/production-line.yaml" --until 300
check real_ranks_agree
check thirty_two_virtual_ranks_gain_without_lookahead
finish
