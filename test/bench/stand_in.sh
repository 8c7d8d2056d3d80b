#!/bin/bash
# Stands in for pdes, a launcher or a peer, by the name of the link to it, with figures that a test
# can predict. Each call is a line of the file $CALLS.
echo "${0##*/} $*" >>"$CALLS"

case ${0##*/} in
mpirun)
    RANKS=$2 exec "${@:3}"
    ;;
ns3)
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
seconds=0
while read -r line; do
    [[ $line == "pdes $*" ]] && seconds=$((seconds + 12 / ${RANKS:-1}))
done <"$CALLS"
[[ -n ${STEADY-} ]] && seconds=$((2 / ${RANKS:-1}))
digest=0123456789abcdef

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
  "setup_seconds": 0.5, "virtual_time": null, "per_rank": [
    {"lps": 1, "events": 1, "nulls": 0, "efficiency": 0.25, "peak_rss_kib": 1000},
    {"lps": 1, "events": 1, "nulls": 0, "efficiency": 0.75, "peak_rss_kib": 100000},
    {"lps": 0, "events": 0, "nulls": 0, "efficiency": 0, "peak_rss_kib": 1000}]}}'
