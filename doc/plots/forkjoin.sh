#!/bin/bash
# Usage: forkjoin.sh PDES FOLDER [UNTIL]
# Draws FOLDER/forkjoin.svg, and prints the table of errors in doc/forkjoin.md.
set -euo pipefail
export LC_ALL=C
pdes=${1:?the path of pdes} folder=${2:?a folder for the plot} until=${3:-50000}
data=$(mktemp -d)
trap 'rm -rf "$data"' EXIT

# The SIM columns of the paper's Table 1: utilization and queue length at server 1, and the mean
# queue length of servers 2 to 5.
declare -A paper=([dcp1]='0.42 1.22 1.1875' [dcp2]='0.52 1.47 1.405' [tcp1]='0.42 1.22 1.19'
    [tcp2]='0.52 1.41 1.355' [vcp1]='0.40 1.17 1.145' [vcp2]='0.57 1.77 1.5925')

# figures ARGUMENT...: those three, and the throughput
figures() {
    "$pdes" "$@" --format csv | awk -F, '
        $1 == "server1" && $3 == "utilization" { utilization = $4 }
        $1 == "server1" && $3 == "waiting" { first = 1 + $4 }
        $1 ~ /^server[2-5]$/ && $3 == "waiting" { others += $4 / 4 }
        $1 == "system" && $2 == "" && $3 == "throughput" { throughput = $4 }
        END { print utilization, first, 1 + others, throughput }'
}

# Columns: the case, 4 simulated, 4 interpolated, 4 direct, 3 from the paper.
for name in {dcp,tcp,vcp}{1,2,3,4}; do
    simulated=$(figures forkjoin --case "$name" --until "$until")
    interpolated=$(figures solve forkjoin --case "$name")
    direct=$(figures solve forkjoin --case "$name" --method direct)
    echo "$name $simulated $interpolated $direct ${paper[$name]:-NaN NaN NaN}"
done >"$data/cases"

mkdir -p "$folder"
(cd "$data" && gnuplot) >"$folder/forkjoin.svg" <<'END'
set terminal svg size 960,700 font "sans-serif,13" background "white"
set multiplot layout 2,2 title "The twelve cases, simulated and solved"
set xrange [-0.6:11.6]; set xtics rotate by 45 right scale 0; set grid ytics
set boxwidth 0.8; set style fill solid noborder
array names = ["Utilization of server 1", "Queue length at server 1 (1 + tasks waiting)", \
    "Queue length at servers 2 to 5", "Throughput (cycles a second)"]
array lows = [0, 1, 1, 0]
array highs = [0.8, 3, 3, 3.5]
do for [p=1:4] {
    set title names[p]; set yrange [lows[p]:highs[p]]
    if (p == 2) { set key top left Left reverse opaque } else { unset key }
    plot "cases" using 0:(column(1+p)):xtic(1) with boxes linecolor "#c8d6e0" title "simulated", \
        "" using ($0-0.22):(column(5+p)) pointtype 9 pointsize 0.7 linecolor "#d55e00" \
            title "interpolation", \
        "" using ($0+0.22):(column(9+p)) pointtype 7 pointsize 0.6 linecolor "#0072b2" \
            title "direct", \
        for [q=p:(p < 4 ? p : 0)] "" using 0:(column(13+q)) pointtype 2 pointsize 0.7 linewidth 1.5 \
            linecolor "black" title "the paper's simulation"
}
END

echo '| Case | Utilization | Queue length, server 1 | Queue length, servers 2 to 5 | Throughput |'
echo '| --- | --- | --- | --- | --- |'
awk '{
    printf "| %s |", $1
    for (i = 2; i <= 5; i++)
        printf " %.3f: %+.1f%%, %+.1f%% |", $i, 100 * ($(i + 4) / $i - 1), 100 * ($(i + 8) / $i - 1)
    print ""
}' "$data/cases"
