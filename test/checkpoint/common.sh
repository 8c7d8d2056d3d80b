# shellcheck shell=bash
# Sourced by the tests of interrupts and checkpoints.
# shellcheck source=test/app/common.sh
source "${PDES_SOURCE:-$PWD}/test/app/common.sh"

export SHOP=$PDES_BUILD/test/checkpoint/shop

shop() {
    PDES=$SHOP pdes "$@"
}

# begin RANKS PROGRAM [ARGUMENT...]: in the background, as $job, without a launcher if RANKS is 1.
# Returns when the process ids of all ranks are in $pids.
begin() {
    # shellcheck disable=SC2016 # The inner shell expands these.
    local rank=(env --default-signal=INT sh -c 'echo $$ >pid.${PMIX_RANK:-${PMI_RANK:-0}}; exec "$@"' rank "${@:2}")
    rm -f pid.*
    if (($1 == 1)); then timeout --kill-after=5 120 "${rank[@]}"; else launch "$1" "${rank[@]}"; fi >stdout 2>stderr &
    job=$!
    until mapfile -t pids < <(cat pid.* 2>/dev/null || true) && ((${#pids[@]} == $1)); do
        kill -0 "$job"
        sleep 0.01
    done
}

# await COMMAND...: until it succeeds, or the job has ended.
await() {
    until "$@" || ! kill -0 "$job" 2>/dev/null; do sleep 0.005; done
}

# await_end: leaves the job's exit status in $status.
await_end() {
    status=0
    wait "$job" || status=$?
    echo "status $status" | cat - stderr
}

# save_id FOLDER: that of its last save, in hexadecimal; 0 or nothing if there is none
save_id() {
    od -An -j16 -N8 -tx8 "$1/index" 2>/dev/null | sed 's/^ 0*\(.\)/\1/' || true
}

# has_other_save FOLDER ID
has_other_save() {
    local id
    id=$(save_id "$1")
    [[ $id && $id != 0 && $id != "$2" ]]
}

# interrupted FOLDER PROGRAM [ARGUMENT...]: leaves a checkpoint from the middle of a run, which must
# take far longer than 0.1 s if each event costs a millisecond.
interrupted() {
    local before
    before=$(save_id "$1")
    begin 1 "${@:2}" --checkpoint "$1" --checkpoint-every 0.05 --work 1000 --format json
    await has_other_save "$1" "$before"
    kill -TERM "${pids[0]}"
    await_end
    same 143 "$status"
}
