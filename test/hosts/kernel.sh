#!/bin/bash
# The kernel across hosts: over TCP alone; with two ranks on each host, which share rings; and with
# four, which are written to through gateways.
# shellcheck source=common.sh
source "$(dirname "$0")/common.sh"

# random_models_agree HOSTS RANKS_ON_EACH TRANSPORT FIRST_SEED CASES
random_models_agree() {
    PDES_FIRST_CASE=$4 PDES_CASES=${PDES_REAL_CASES:-$5} \
        launch_on_hosts "$1" "$2" "$PDES_BUILD/test/property/cases.test" "$3" | tee output
    grep -q '^ok 1 ' output
}

# Rank 1 sends 64 MiB to rank 0 under each of two transports, and both go by the network.
the_largest_payload_crosses_hosts() {
    on_hosts 2 1 bash -c '"$@" && cat /proc/net/dev' bash "$PDES_MPIRUN" -np 2 \
        "$PDES_BUILD/test/kernel/on_ranks" the_largest_payload_crosses_ranks >devices
    (($(awk '$1 == "eth0:" { print $2 }' devices) > 2 * 64 << 20))
}

a_mistake_stops_all_hosts() {
    launch_on_hosts 2 2 "$PDES_BUILD/test/kernel/on_ranks" mistakes_stop_all_ranks
}

check_on_hosts random_models_agree 2 1 auto 6000000 8
# The sanitizers see the same code in the property test's nodes of two and four ranks.
if [[ ! $PDES_SANITIZERS ]]; then
    check_on_hosts random_models_agree 2 2 auto 7000000 8
    check_on_hosts random_models_agree 2 4 gateways 9000000 3
fi
check_on_hosts the_largest_payload_crosses_hosts
check_on_hosts a_mistake_stops_all_hosts
finish
