#!/bin/bash
# A rank keeps only its own part of a large network, and routers keep the same routes once.
# shellcheck source=test/support/tap.sh
source "${PDES_SOURCE:-.}/test/support/tap.sh"

# peak RANKS ARGUMENT...: the largest of any rank in KiB, with all results in hand
peak() {
    launch "$1" "$PDES" "${@:2}" --until 20 --warmup 0 --balance off --format json |
        grep -o '"peak_rss_kib": *[0-9]*' | grep -o '[0-9]*$' | sort -n | tail -1
}

# growth RANKS ARGUMENT...: beyond what MPI and a small network take
growth() {
    local small large
    small=$(peak "$1" cqn)
    large=$(peak "$@")
    echo $((large - small))
}

eight_ranks_each_need_a_third() {
    local alone together
    alone=$(growth 1 "$@")
    together=$(growth 8 "$@")
    echo "$together KiB against $alone KiB"
    ((together > 0 && 3 * together <= alone))
}

# Routers that are written out stand on different lines, and so keep their own routes.
write_routers() {
    cat <<END
version: 1
classes: [a, b]
stations:
  in: {type: source, classes: {a: {rate: 1}, b: {rate: 1}}, to: [r(1), r(2), r(3), r(4)]}
  q: {count: 3, service: {exponential: 0.5}, to: out}
  out: sink
END
    printf '  %s\n' "$@"
}

routers_with_the_same_routes_work_as_if_written_out() {
    local routes='type: router, routing: round-robin, to: q, classes: {b: {to: [q(2), out]}}' file
    write_routers "r: {count: 4, $routes, last: {delay: 1}}" >repeated.yaml
    write_routers "r("{1,2,3}"): {$routes}" "r(4): {$routes, delay: 1}" >written.yaml
    for file in repeated written; do
        pdes $file.yaml --until 500 --format json | jq '.digest, .results' >$file.out
        pdes $file.yaml --dot >>$file.out
    done
    grep -c 's8 -> ' repeated.out | grep -x 5
    cmp repeated.out written.out
}

check_unless_sanitized eight_ranks_each_need_a_third \
    "$PDES_SOURCE/examples/tandems.yaml" --set lines=60 --set length=500
check_unless_sanitized eight_ranks_each_need_a_third cqn --tandems 1000 --queues 1
check routers_with_the_same_routes_work_as_if_written_out
finish
