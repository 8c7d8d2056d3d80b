#!/bin/bash
# Compares the three modes of `pdes multiprocessor`, and prints a Markdown table. Each figure of
# time is the median of interleaved runs, and includes reading the input. The last column sets
# references a second against the events a second of phold W1, which runs in turn with them.
#
# usage: [PDES=./pdes] [REPEATS=3] multiprocessor.sh 'PROCESSORS...' [OPTION...]
set -euo pipefail

readonly pdes=${PDES:-./pdes} repeats=${REPEATS:-3}
read -ra counts <<<"${1:?usage: multiprocessor.sh \'PROCESSORS...\' [OPTION...]}"
shift

runs() {
    local repeat mode
    for ((repeat = 0; repeat < repeats; repeat++)); do
        "$pdes" phold --lps 1024 --events 16 --remote 0.25 --lookahead 0.1 --until 200 --format json
        for mode in trace hybrid probabilistic; do
            "$pdes" multiprocessor "$@" --mode $mode --format json
        done
    done
}

echo '| Processors | Mode | Utilization | Error | Memory, MiB | Seconds | Million references/s | Of W1 |'
echo '| --- | --- | --- | --- | --- | --- | --- | --- |'
for count in "${counts[@]}"; do
    runs --processors "$count" "$@" | jq --slurp --raw-output '
        def median(f): map(f) | sort | .[length / 2 | floor];
        def places($n): . * pow(10; $n) | round / pow(10; $n) + 0;
        def of($mode): map(select(.parameters.mode == $mode));
        def utilization: first(.[0].results[] | select(.measure == "utilization").mean);
        (map(select(.model == "phold")) | median(.run.events / .run.seconds)) as $phold
        | (of("trace") | utilization) as $exact
        | ("trace", "hybrid", "probabilistic") as $mode
        | of($mode)
        | median(.run.references_per_second) as $speed
        | [.[0].parameters.processors, $mode, (utilization | places(4)),
           (if $mode == "trace" then "" else "\(utilization / $exact * 100 - 100 | places(1))%" end),
           (median(.run.per_rank[0].peak_rss_kib) / 1024 | places(1)),
           (median(.run.preparation_seconds + .run.seconds) | places(2)),
           ($speed / 1e6 | places(1)), ($speed / $phold | places(2))]
        | "| \(join(" | ")) |"'
done
