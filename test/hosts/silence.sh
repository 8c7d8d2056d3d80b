#!/bin/bash
# A link between hosts is cut in the middle of a run.
# shellcheck source=common.sh
source "$(dirname "$0")/common.sh"

cut_and_mend() {
    "$@" >output &
    until [[ -f running ]]; do sleep 0.1; done
    cut-link host3
    until grep -q '^warning' output; do sleep 0.1; done
    touch end
    mend-link host3
    wait $!
}

# The last rank, cut off, has its own word on rank 0. That arrives only once the link is mended.
the_silent_rank_is_named_and_the_run_goes_on() {
    export -f cut_and_mend
    on_hosts 3 1 bash -c 'cut_and_mend "$@"' bash "$PDES_MPIRUN" -np 3 \
        "$PDES_BUILD/test/kernel/changes" run_until_told
    cat output
    head -1 output | grep '^warning: rank 2 has been silent for [0-9]* s: its host or the link'
    same 0 "$(grep -c 'rank 1' output)"
}

# It waits for half a minute, so only one of CI's builds runs it.
if [[ $PDES_SANITIZERS ]]; then
    check skip 'not under the sanitizers'
else
    check_on_hosts the_silent_rank_is_named_and_the_run_goes_on
fi
finish
