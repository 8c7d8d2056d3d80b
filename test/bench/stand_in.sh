#!/bin/bash
# Stands in for pdes, a launcher or a peer, by the name of the link to it, with figures that a test
# can predict. Each run is a line of the file $CALLS.
[[ $* == --version ]] && echo 'pdes 0' && exit
[[ $* == list ]] && echo 'model' && exit
echo "${0##*/} $*" >>"$CALLS"

case ${0##*/} in
mpirun)
    RANKS=$2 exec "${@:3}"
    ;;
hosts.sh)
    [[ -z ${FORBIDDEN-} ]] && exec "${@:2}"
    echo 'hosts.sh: cannot make hosts here: not allowed' >&2
    exit 77
    ;;
part)
    printf 'seconds 0.25\npeak_kib 62500\n'
    exit
    ;;
ns3 | pingpong)
    printf 'events 4000000\nseconds 1.0\n'
    exit
    ;;
ross*)
    rate=1000000
    [[ $0 == *fast && $* == *--batch=16\ * ]] && rate=2000000
    printf '\tNet Events Processed  500\n\tEvent Rate (events/sec)  %s.0\n' "$rate"
    exit
    ;;
esac

# As pdes: 24 million events take 12 s on one rank, and the nth run of a command n times as long.
runs=0 call="pdes $*"
call=${call%%--time-limit=*}${call#*--time-limit=* }
while read -r line; do
    [[ ${line%%--time-limit=*}${line#*--time-limit=* } == "$call" ]] && runs=$((runs + 1))
done <"$CALLS"
seconds=$((runs * 12 / ${RANKS:-1}))
[[ -n ${STEADY-} ]] && seconds=$((${RANKS:-1} > 1 ? 1 : 2))
digest=0123456789abcdef
[[ $0 == *old ]] && seconds=3 digest=${OLD_DIGEST:-$digest}

# TIMES has words such as net=3,1,crawl: the seconds of each run under that policy.
if [[ $* =~ --policy\ ([a-z]+) && ${TIMES-} =~ ${BASH_REMATCH[1]}=([^ ]+) ]]; then
    IFS=, read -ra times <<<"${BASH_REMATCH[1]}"
    seconds=${times[runs - 1]}
    [[ $seconds == crawl ]] && set -- --fate=crawl
fi
virtual_time=null
[[ $* == *--virtual\ * ]] && virtual_time=$((seconds * seconds))

# A graph has 1,024 channels and takes 30 KiB for each unit of its degree.
peak=100000
if [[ $* =~ --degree\ ([0-9]+) ]]; then
    peak=$((peak + 30 * BASH_REMATCH[1]))
    RESULTS='{"measure": "channels", "mean": '$((1024 * BASH_REMATCH[1]))'}'
fi

case "$* " in
*--help*) exit ;;
*--fate=crawl\ *) echo 'pdes: time limit of 1 s reached' >&2 && exit 1 ;;
*--fate=refuse\ *) printf 'pdes: warning\npdes: no such thing\n' >&2 && exit 2 ;;
*--fate=crash\ *) kill -KILL $$ ;;
*--fate=babble\ *) echo 'no JSON' && exit ;;
*--fate=differ\ *) digest=${RANKS:-1} ;;
*--fate=hang\ *) echo $$ >"$CALLS.pid" && exec /bin/sleep 100 ;;
esac

echo '{"digest": "'"$digest"'", "results": ['"${RESULTS-}"'], "run": {"events": 24000000,
  "remote_events": 1000000, "nulls": 6000000, "rescues": 7, "seconds": '"$seconds"',
  "save_seconds": '"$((runs * 2))"'e-1, "restore_seconds": '"$((runs * 3))"'e-1,
  "first_half_seconds": 1, "second_half_seconds": 1,
  "setup_seconds": 0.5, "virtual_time": '"$virtual_time"', "per_rank": [
    {"lps": 1, "events": 1, "nulls": 0, "efficiency": 0.25, "peak_rss_kib": 1000},
    {"lps": 1, "events": 1, "nulls": 0, "efficiency": 0.75, "peak_rss_kib": '"$peak"'},
    {"lps": 0, "events": 0, "nulls": 0, "efficiency": 0, "peak_rss_kib": 1000}]}}'
