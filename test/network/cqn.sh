#!/bin/bash
# The cqn model against its exact values, and replications on real ranks.
# shellcheck source=test/support/tap.sh
source "${PDES_SOURCE:-.}/test/support/tap.sh"

# matches TANDEMS QUEUES DELAY UNTIL UTILIZATION JOBS, the last two by mean value analysis
matches() {
    pdes cqn --tandems "$1" --queues "$2" --switch-delay "$3" --until "$4" --warmup 5000 \
        --format json >report
    holds "[.results, [$5, $6]] | transpose | length == 2 and
        all((.[0].mean - .[1] | fabs) <= 2 * .[0].ci95 and .[0].ci95 < 0.01 * .[1])" report
}

same_on_real_ranks() {
    pdes cqn --tandems 4 --queues 5 "$@" --format json | jq 'del(.run)' >alone
    launch 3 "$PDES" cqn --tandems 4 --queues 5 "$@" --format json | jq 'del(.run)' >together
    holds '.results | length == 2' alone
    cmp alone together
}

# An event costs 3 on average there, and the first of three ranks has two of the four replications.
a_virtual_machine_is_charged_for_the_events_of_replications() {
    pdes cqn --until 2000 --replications 4 --machine paper --virtual 3 --format json >report
    holds '.run | (.per_rank | map(.events) | add) == .events and
        (.virtual_time / (3 * .events / 2) - 1 | fabs) < 0.05 and
        (.per_rank[1].efficiency - 0.5 | fabs) < 0.05' report
}

progress_names_the_replication() {
    fails 1 '^replication 1 of 4: time .* of 1e\+12' \
        pdes cqn --until 1e12 --replications 4 --progress --time-limit 2
}

# Two queues that block each other, and in time deadlock: at the load 0.2 sooner in some replications
# than in others. All of them would take many minutes.
write_late_deadlock() {
    cat >late.yaml <<'END'
version: 1
stations:
  in: {type: source, rate: 0.2, to: a}
  a: {service: {exponential: 1}, capacity: 8, when-full: block, to: b}
  b: {service: {exponential: 1}, capacity: 8, when-full: block, to: {a: 0.6, out: 0.4}}
  out: sink
END
}

the_first_replication_that_fails_is_named_at_once_on_any_ranks() {
    local command=(late.yaml --until 3e4 --warmup 0 --replications 1e5 --time-limit 60) first ranks
    write_late_deadlock
    fails 1 '^pdes: replication [0-9]+: deadlock' pdes "${command[@]}"
    first=$(cat stderr)
    pdes "${command[@]}" --replications $(($(grep -Eo -m1 '[0-9]+' stderr | head -1) - 1))
    for ranks in 2 5; do
        fails 1 "^$first" launch "$ranks" "$PDES" "${command[@]}"
        fails 1 "^$first" pdes "${command[@]}" --virtual 99 --shuffle "$ranks"
    done
}

too_many_stations_are_refused() {
    fails 2 'at most 1000000 stations' pdes cqn --tandems 2 --queues 600000
}

check matches 3 50 100 100000 0.645155 1.806454
check matches 3 5 1 500000 0.672597 1.919288
check same_on_real_ranks --precision 0.01
check same_on_real_ranks --until 20000 --warmup auto --replications 5
check a_virtual_machine_is_charged_for_the_events_of_replications
check progress_names_the_replication
check_unless_sanitized the_first_replication_that_fails_is_named_at_once_on_any_ranks
check too_many_stations_are_refused
finish
