#!/bin/bash
# The cost of `pdes wcid` on the first INSTRUCTIONS of a lackey trace: against a plain simulation,
# on two ranks against one, and against a tenth of the instructions. The runs are interleaved, and
# each figure is the median over the rounds. Run it in the build folder, or set PDES.
set -euo pipefail
shopt -s inherit_errexit

if (($# < 1)) || [[ ! ${2:-10} =~ ^[1-9][0-9]+$ || ! ${3:-1} =~ ^[1-9][0-9]*$ ]]; then
    echo 'usage: bench/wcid.sh TRACE [INSTRUCTIONS [ROUNDS [OPTION...]]]   (5000000 and 3 by default)' >&2
    exit 2
fi
readonly trace=$1 instructions=${2:-5000000} rounds=${3:-3} pdes=${PDES:-./pdes}
readonly options=("${@:4}")
export OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 OMPI_MCA_pml=${OMPI_MCA_pml:-ob1}

# measure NAME INSTRUCTIONS COMMAND...: the report, with the wall time of the whole command.
measure() {
    local began=${EPOCHREALTIME/[.,]/} report
    report=$("${@:3}" --input "$trace" --instructions "$2" "${options[@]}" --format json </dev/null)
    jq --arg name "$1" "{(\$name): (. + {wall: ($((${EPOCHREALTIME/[.,]/} - began)) / 1e6)})}" \
        <<<"$report"
}

# The naive method is one plain simulation for each point, of a trace that is already in memory.
round() {
    {
        measure plain "$instructions" "$pdes" wcid --method naive --to 8 --ranges 1
        measure one "$instructions" "$pdes" wcid
        measure two "$instructions" mpirun -np 2 "$pdes" wcid
        measure tenth $((instructions / 10)) "$pdes" wcid
    } | jq --slurp add
}

for ((i = 0; i < rounds; i++)); do
    round
done | jq --slurp --raw-output '
    def row(title; figure):
        "\(title): \(map(figure) | sort | .[length / 2 | floor] * 100 | round / 100)";
    def plain: .plain.run.seconds / 8;
    if any(.one.results != .two.results) then error("two ranks gave other results") else . end
    | row("instructions"; .one.parameters.instructions),
      row("plain simulation, ns an instruction"; 1e9 * plain / .one.parameters.instructions),
      row("whole command, seconds"; .one.wall),
      row("whole command, in plain simulations"; .one.wall / plain),
      row("event loop, in plain simulations"; .one.run.seconds / plain),
      row("peak memory, MiB"; .one.run.per_rank[0].peak_rss_kib / 1024),
      row("intervals a thread"; .one.run.intervals_per_thread),
      row("sub-states an access"; .one.run.substates_per_access),
      row("whole command, over that of a tenth"; .one.wall / .tenth.wall),
      row("two ranks, speed-up of the whole command"; .one.wall / .two.wall),
      row("two ranks, speed-up of the event loop"; .one.run.seconds / .two.run.seconds)'
