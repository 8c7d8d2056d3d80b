#!/bin/bash
# Usage: bus.sh PDES FOLDER [UNTIL]
# Draws FOLDER/bus.svg, and prints the table of errors in doc/bus.md.
set -euo pipefail
export LC_ALL=C
pdes=${1:?the path of pdes} folder=${2:?a folder for the plot} until=${3:-1000000}
data=$(mktemp -d)
trap 'rm -rf "$data"' EXIT

# scaled LOAD GROUP...: --group options whose COUNT * RATE * HOLD add up to LOAD
scaled() {
    printf '%s\n' "${@:2}" | awk -F: -v load="$1" '
        { count[NR] = $1; rate[NR] = $2; hold[NR] = $3; sum += $1 * $2 * $3 }
        END { for (i = 1; i <= NR; i++)
            printf "--group=%d:%.9g:%s\n", count[i], rate[i] * load / sum, hold[i] }'
}

# report ARGUMENT...: CSV, without the notes
report() {
    "$pdes" "$@" --format csv 2>"$data/errors" || { cat "$data/errors" >&2 && return 1; }
}

# One line: the utilization, then for each group the wait, its interval and the analytic wait.
waits() {
    report "$@" | awk -F, '
        $2 != "" && $3 == "wait" { line = line " " $4 " " $5 + 0 " " $6 + 0 }
        $2 == "" && $3 == "utilization" { print $4 line }'
}

for ratio in 0.1 1 5 10; do
    for load in 0.05 0.2 0.35 0.5 0.65 0.8 1 1.25 1.55 2; do
        mapfile -t groups < <(scaled $load "4:$ratio:1" 2:1:1)
        exact=$(waits solve bus "${groups[@]}" --method exact)
        simulated=$(waits bus "${groups[@]}" --compare --until "$until")
        echo "$exact $simulated"
    done >"$data/$ratio"
done

mkdir -p "$folder"
(cd "$data" && gnuplot) >"$folder/bus.svg" <<'END'
set terminal svg size 860,700 font "sans-serif,13" background "white"
set multiplot layout 2,2 title "Mean wait for the bus: 4 processors in group 1, 2 in group 2, holding time 1"
set xrange [0:1]; set yrange [0:2.5]; set grid; set key top left Left reverse
set xlabel "utilization of the bus"; set ylabel "mean wait"
set linetype 1 linecolor "#0072b2" linewidth 1.5 pointtype 7 pointsize 0.5
set linetype 2 linecolor "#d55e00" linewidth 1.5 pointtype 5 pointsize 0.5
do for [ratio in "0.1 1 5 10"] {
    set title "rate 1 / rate 2 = ".ratio
    plot for [g=1:2] ratio using 1:(column(6+3*g)):(column(7+3*g)) with yerrorbars linetype g \
            title "group ".g.", simulated", \
        for [g=1:2] ratio using 1:(column(3*g-1)) smooth mcsplines linetype g \
            title "group ".g.", exact", \
        for [g=1:2] ratio using 1:(column(8+3*g)) smooth mcsplines linetype g dashtype 2 \
            title "group ".g.", approximate"
    unset key
}
END

echo '| Groups, with relative rates | Load 0.2 | 0.5 | 0.8 | 1.2 |'
echo '| --- | --- | --- | --- | --- |'
for system in '4:1:1 2:10:1' '4:10:1 2:1:1' '4:1:1 2:1:4' '4:1:1 2:2:1 2:1:2' '32:1:1 32:2:1' \
    '32:1:1 2:1:1'; do
    read -ra shape <<<"$system"
    printf '| %s |' "${system// /, }"
    for load in 0.2 0.5 0.8 1.2; do
        mapfile -t groups < <(scaled $load "${shape[@]}")
        report bus "${groups[@]}" --compare --until $((4 * until)) | awk -F, '
            $2 != "" && $3 == "wait" && $7 * $7 > worst * worst { worst = $7 }
            $2 == "" && $3 == "utilization" { printf " %+.1f%% at %.2f |", 100 * worst, $4 }'
    done
    echo
done
