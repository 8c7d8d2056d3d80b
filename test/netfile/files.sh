#!/bin/bash
# The command on network files: the examples, `solve`, --set and --dot.
# The single quotes hold jq programs.
# shellcheck disable=SC2016
# shellcheck source=test/support/tap.sh
. "${PDES_SOURCE:-.}/test/support/tap.sh"

examples=$PDES_SOURCE/examples
repair_shop=$PDES_SOURCE/test/netfile/repair-shop.jsimg

# near FILE AT CLASS MEASURE VALUE, to six digits; CLASS is JSON
near() {
    holds --arg at "$2" --argjson class "$3" --arg measure "$4" "($5) as \$value |
        [.results[] | select(.at == \$at and .class == \$class and .measure == \$measure)] |
        length == 1 and (.[0].mean - \$value | fabs) < 1e-6 * \$value" "$1"
}

# Every row of `solve` is a row of the simulation, and within three of its half-widths.
agrees_with_solve() {
    pdes solve "$1" --format json >exact
    pdes "$1" --warmup "$(($2 / 10))" --until "$2" --format json >simulated
    jq -n --slurpfile exact exact --slurpfile simulated simulated '
        def key: [.at, .class, .measure] | tojson;
        INDEX($simulated[0].results[]; key) as $rows | $exact[0].results |
        if length < 10 then error("too few rows") else . end |
        map(. + {found: $rows[key]} | select(.found == null or .mean != null and
            (.found.mean - .mean | fabs) > 3 * (.found.ci95 // 0) + 1e-6 * .mean))' >apart
    same '[]' "$(cat apart)"
}

simulation_agrees_with_solve() {
    agrees_with_solve "$PDES_SOURCE/$1" "$2"
}

# An open example passes on what arrives, less what it drops; `solve` says why it cannot answer.
example_keeps_its_jobs() {
    pdes "$examples/$1" --until "$2" --format json >out
    holds --argjson rate "$3" '[.results[] | select(.at == "system" and .class == null and
        (.measure == "throughput" or .measure == "drops")).mean] | add / $rate - 1 | fabs < 0.05' out
    fails 2 "$1:[0-9]+: not a product-form network: station $4" pdes solve "$examples/$1"
}

solve_gives_the_textbook_answers() {
    pdes solve "$examples/mm1.yaml" --set load=0.5 --set load=9/10 --format json >out
    holds '.parameters.load == 0.9' out
    near out system null response 10
    near out server null waiting 8.1
    # The machine repairman: weights 1, 3/2, 3/2 and 3/4.
    pdes solve "$repair_shop" --format json >out
    near out Mécanicien '"Machines"' utilization 15/19
    near out system null response 1.9
    holds '.notes | any(test("what-if"))' out
    # Computed independently, by convolution.
    pdes solve "$examples/tandems.yaml" --format json >out
    near out 'queue(2)(3)' null utilization 0.672597
    near out 'queue(2)(3)' null jobs 1.919288
}

mixed_classes_that_switch_agree_with_solve() {
    cat >net.yaml <<'END'
version: 1
classes: {new: , retry: , a: {population: 2, reference: boot}, b: {reference: think}}
stations:
  in: {type: source, classes: {new: {rate: 0.5}}, to: cpu}
  boot: {type: delay, service: 3, to: cpu, becomes: b}
  think: {type: delay, service: {exponential: 2}, to: cpu, classes: {b: {jobs: 2}}}
  cpu:
    servers: 2
    discipline: ps
    service: {uniform: {min: 0, max: 2}}
    classes:
      new: {to: [out, {station: disk, becomes: retry, delay: 1}]}
      retry: {service: 0.5, to: out}
      b: {to: {think: 0.5, disk: 0.5}, delay: 0.3}
  disk: {discipline: preemptive-lcfs, service: {gamma: {mean: 0.6, cv: 2}}, to: cpu}
  out: sink
END
    agrees_with_solve net.yaml 40000
}

# unsolvable PATTERN STATION_KEYS [MORE_LINES]
unsolvable() {
    printf '%s\n' 'version: 1' 'stations:' '  in: {type: source, rate: 1, to: q}' '  out: sink' \
        "  q: {$2}" "${3-}" >net.yaml
    fails 2 "$1" pdes solve net.yaml
}

solve_says_why_there_is_no_answer() {
    local plain='service: {exponential: 0.5}, to: out'
    local closed="$plain, classes: {b: {to: q}}"
    unsolvable "net.yaml:5: .* 'q' has a service time that is not exponential" 'service: 0.5, to: out'
    unsolvable "'q' has a service time that is not exponential" \
        'service: 0.5, to: out, discipline: preemptive-lcfs, servers: 2'
    unsolvable "'q' has a service time without a finite mean" \
        'service: {pareto: {shape: 1, scale: 1}}, discipline: ps, to: out'
    unsolvable "'q' serves classes with different mean times" \
        "$plain, classes: {b: {to: q, service: {exponential: 1}}}" \
        'classes: {a: , b: {population: 1, reference: q}}'
    unsolvable "'q' serves classes by priority" "$closed, discipline: priority" \
        'classes: {a: , b: {population: 1, reference: q, priority: 1}}'
    unsolvable "'tick' has arrivals that are not Poisson" "$plain" \
        '  tick: {type: source, interarrival: 5, to: q}'
    unsolvable "'q' is unstable, with a load of 1 " 'service: {exponential: 1}, to: out'
    unsolvable "jobs that reach station 'q' never leave" 'service: {exponential: 1}, to: q'
    unsolvable 'the flow through station .* is too large' \
        'type: delay, service: 1, to: {q: 1, out: 1e-320}'
    unsolvable 'too large to solve exactly: 1e\+12 population vectors' \
        "$plain, classes: {b: {to: q}, c: {to: q}, d: {to: q}}" \
        'classes: {a: , b: &many {population: 9999, reference: q}, c: *many, d: *many}'
}

a_second_heading_gets_a_note() {
    sed 's/column: milliseconds/column: 1/' "$examples/replay.yaml" >net.yaml
    printf '%s\n' time 'about 3' 20 30 >replay.csv
    pdes net.yaml --until 1 --format json >out
    holds '.notes | any(test("rows up to line 2 were taken as headings"))' out
}

names_stay_text() {
    cat >'Net.YML' <<'END'
version: 1
classes: ['@"a"']
stations:
  '=1+1': {type: source, rate: 1, to: ['a\N", <b>&lt;']}
  'a\N", <b>&lt;': {service: {exponential: 0.5}, to: 出口}
  出口: sink
END
    pdes solve Net.YML --format json >out
    near out 'a\N", <b>&lt;' '"@\"a\""' utilization 0.5
    pdes solve Net.YML --format csv >out
    same 0 "$(grep -cE '(^|,)"?[=@]' out)"
    grep -F '"a\N"", <b>&lt;"' out
    pdes Net.YML --dot >out
    grep -F 'label="a\\N\", <b>&amp;lt;\nfcfs' out
    grep -F 's1 -> s2' out
}

a_replay_file_is_found_beside_its_model() {
    mkdir -p models/data
    sed 's|replay.csv|data\\times.csv|' "$examples/replay.yaml" >models/net.yaml
    fails 2 'net.yaml:7: .*cannot read models/data/times.csv: No such file' pdes models/net.yaml
    iconv -t UTF-16 "$examples/replay.csv" >models/data/times.csv
    pdes models/net.yaml --dot | grep -F 'worker(2)\nfcfs\nmean 0.05"'
    fails 2 'times.csv' pdes models/net.yaml --until 1 --output models/data/times.csv
    iconv -f UTF-16 models/data/times.csv | cmp - "$examples/replay.csv"
}

what_is_no_model_file_is_refused_at_once() {
    fails 2 'missing.yaml: cannot read the file: No such file' pdes missing.yaml
    mkdir folder.yaml
    fails 2 'it is a folder' pdes folder.yaml
    mkfifo pipe.jsimg
    fails 2 'it is not a regular file' pdes pipe.jsimg
    truncate -s 129M huge.yaml
    fails 2 'larger than the limit of 128 MiB' pdes huge.yaml
}

# FILE solve, or FILE --dot
every_allocation_may_fail() {
    if [[ $2 == solve ]]; then set -- solve "$PDES_SOURCE/$1"; else set -- "$PDES_SOURCE/$1" "$2"; fi
    PDES_STARVE_EVERY=1 "$PDES_BUILD/test/cli/pdes-starved" "$@" >stdout 2>stderr
    local failures
    failures=$(grep -c '^allocation [0-9]* status 1$' stderr)
    ((failures > 20))
    same "$failures" "$(grep -c '^pdes: out of memory$' stderr)"
    same '' "$(grep -vE '^allocation [0-9]* status [01]$|^pdes: out of memory$' stderr || true)"
}

two_ranks_give_the_answer_of_one() {
    pdes "$examples/call-centre.yaml" --until 500 --format json | jq .digest,.results >one
    launch 2 "$PDES" "$examples/call-centre.yaml" --until 500 --format json | jq .digest,.results >two
    cmp one two
}

check_unless_sanitized simulation_agrees_with_solve examples/mm1.yaml 200000
check simulation_agrees_with_solve examples/web-shop.yaml 2000
check_unless_sanitized simulation_agrees_with_solve examples/time-sharing.yaml 10000
check_unless_sanitized simulation_agrees_with_solve examples/tandems.yaml 300000
check simulation_agrees_with_solve test/netfile/repair-shop.jsimg 20000
check mixed_classes_that_switch_agree_with_solve
check example_keeps_its_jobs call-centre.yaml 10000 1.7 "'desk' has a finite capacity"
check example_keeps_its_jobs production-line.yaml 20000 0.7 "'store' has a service time that is not"
check example_keeps_its_jobs striped-disks.yaml 200000 0.08 "'split' is a fork"
check example_keeps_its_jobs replay.yaml 1000 25 "'jobs' routes by round robin"
check solve_gives_the_textbook_answers
check solve_says_why_there_is_no_answer
check a_second_heading_gets_a_note
check names_stay_text
check a_replay_file_is_found_beside_its_model
check what_is_no_model_file_is_refused_at_once
check every_allocation_may_fail examples/web-shop.yaml solve
check every_allocation_may_fail test/netfile/repair-shop.jsimg solve
check every_allocation_may_fail examples/replay.yaml --dot
check two_ranks_give_the_answer_of_one
finish
