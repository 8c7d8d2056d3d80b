#!/bin/bash
# The cqn model against its exact values, and studies on real ranks.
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

too_many_stations_are_refused() {
    fails 2 'at most 1000000 stations' pdes cqn --tandems 2 --queues 600000
}

check matches 3 50 100 100000 0.645155 1.806454
check matches 3 5 1 500000 0.672597 1.919288
check same_on_real_ranks --precision 0.01
check same_on_real_ranks --until 20000 --warmup auto --replications 5
check too_many_stations_are_refused
finish
