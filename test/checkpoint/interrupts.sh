#!/bin/bash
# What a run leaves when it is ended early.
# shellcheck source=test/checkpoint/common.sh
source "${PDES_SOURCE:-$PWD}/test/checkpoint/common.sh"

examples=$PDES_SOURCE/examples

# end_early RANKS SIGNAL PROGRAM [ARGUMENT...]: signals the last rank once the run is under way.
end_early() {
    begin "$1" "${@:3}" --checkpoint saved --checkpoint-every 0.03 --format json
    await has_other_save saved 0
    kill "-$2" "${pids[-1]}"
    await_end
    same "$(($1 > 1 ? 1 : 128 + $(kill -l "$2")))" "$status"
}

# a_paused_run_has_the_results_of_a_run_to_that_time RANKS MODEL [ARGUMENT...]
a_paused_run_has_the_results_of_a_run_to_that_time() {
    end_early "$1" INT "$PDES" "${@:2}" --work 20
    holds '.complete == false and .run.simulated_time > 0 and (.notes | any(test("^Incomplete")))' stdout
    report "${@:2}" --until "$(jq .run.simulated_time stdout)" >whole
    holds .complete whole
    same "$(jq -c '[.digest, .results, .run.events]' whole)" "$(jq -c '[.digest, .results, .run.events]' stdout)"
}

a_partial_report_goes_beside_the_output() {
    echo old >shop.json
    fails 1 '^pdes: time limit of 0.1 s reached; .* shop.partial.json$' \
        pdes ring --until 1e12 --time-limit 0.1 --format json --output shop.json
    same old "$(cat shop.json)"
    same '' "$(cat stdout)"
    holds '.complete == false and (.results | length > 0)' shop.partial.json
}

a_partial_report_replaces_no_input() {
    cp "$examples/mm1.yaml" a.partial.yaml
    fails 1 'time limit.*standard output' pdes a.partial.yaml --until 1e12 --time-limit 0.1 --output a.yaml
    cmp "$examples/mm1.yaml" a.partial.yaml
    grep -q INCOMPLETE stdout
}

# On one rank they finish in order, so those that have are a whole run of fewer.
finished_replications_are_kept() {
    begin 1 "$SHOP" plain --until 3000 --replications 1e5 --progress --format json
    await grep -qs '^replication \([3-9]\|[0-9][0-9]\)' stderr
    kill -INT "${pids[0]}"
    await_end
    holds '.complete == false and .run.replications_finished >= 2' stdout
    shop plain --until 3000 --replications "$(jq .run.replications_finished stdout)" --format json >whole
    same "$(jq -c .results whole)" "$(jq -c .results stdout)"
}

running_replications_are_reported_if_none_has_finished() {
    end_early 2 TERM "$SHOP" plain --until 1e12 --replications 4
    holds ".run.replications_finished == 0 and $(mean system served) > 0" stdout
    holds '.notes | any(test("2 replications under way")) and all(test("Concluded") | not)' stdout
}

an_interrupt_in_the_pilot_reports_the_pilot() {
    end_early 1 TERM "$SHOP" steady --work 100
    holds ".run.warmup == 0 and $(mean system gap) > 0 and (.notes | any(test(\"pilot\")))" stdout
    holds '.notes | any(. == "Concluded.")' stdout
}

# Left to itself, the second rank would be at the end of the run at once, and the pause with it.
a_rank_with_little_to_do_does_not_put_the_pause_off() {
    end_early 2 INT "$SHOP" plain --apart --until 1e12
    holds '.complete == false and .run.simulated_time < 1.1e10' stdout
}

a_measurement_that_gives_up_is_no_result() {
    fails 1 'time limit' shop plain --slip polls --time-limit 0.2 --format json --output report
    same 'stderr stdout' "$(echo *)"
}

the_virtual_time_is_that_of_the_whole_run() {
    shop plain --virtual 3 --checkpoint saved --format json >first
    shop plain --virtual 3 --checkpoint saved --format json >again
    holds ".run.virtual_time == $(jq .run.virtual_time first) and .run.virtual_time > 0" again
}

a_second_interrupt_ends_it_at_once() {
    begin 1 "$SHOP" plain --slip stuck --until 1e12 --progress
    await grep -qs '^time' stderr
    kill -INT "${pids[0]}"
    await grep -qs stuck stderr
    sleep 0.1
    local began=$SECONDS
    kill -INT "${pids[0]}"
    await_end
    same 130 "$status"
    ((SECONDS - began < 20)) # its patience is 30 s
    same 'pdes-shop: interrupted by SIGINT' "$(messages)"
}

sigusr1_saves_and_the_run_goes_on() {
    local first
    begin 2 "$SHOP" plain --until 1e12 --checkpoint saved --progress
    await grep -qs '^time' stderr
    same 0 "$(save_id saved)"
    kill -USR1 "${pids[1]}"
    await has_other_save saved 0
    first=$(save_id saved)
    kill -TERM "${pids[0]}"
    await_end
    has_other_save saved "$first"
    grep -q '^pdes-shop: interrupted by SIGTERM; the same command goes on from saved$' stderr
}

a_run_gets_through_by_time_limits() {
    local runs=1
    until shop plain --until 3000 --work 30 --checkpoint saved --time-limit 0.1 --format json >last; do
        ((++runs < 200))
    done
    ((runs > 1))
    same "$(answer shop plain --until 3000)" "$(jq -c 'del(.run)' last)"
}

a_report_that_cannot_be_written_is_not_thrown_away() {
    answer pdes ring >expected
    fails 1 'No space left on device; the report went to standard output' \
        pdes ring --format json --output /dev/full
    same "$(cat expected)" "$(jq -c 'del(.run)' stdout)"
    TMPDIR=$PWD pdes ring --format json >/dev/full 2>stderr || same 1 $?
    same "$(cat expected)" "$(jq -c 'del(.run)' "$(sed 's/.*the report went to //' stderr)")"
}

# The script calls srun and scontrol, for which stand-ins do here. Slurm would signal the ranks.
the_slurm_job_requeues_itself_until_it_is_complete() {
    mkdir bin
    printf '#!/bin/sh\nexec "$@" --work 30 --time-limit 0.15\n' >bin/srun
    printf '#!/bin/sh\necho "$*" >>requeued\n' >bin/scontrol
    chmod +x bin/*
    local runs=0
    until [[ -f report.json ]]; do
        ((++runs < 200))
        SLURM_JOB_ID=7 PATH=$PWD/bin:$PATH bash "$examples/requeue.sbatch" "$SHOP" plain --until 3000
    done
    ((runs > 1))
    same "$((runs - 1))" "$(grep -c '^requeue 7$' requeued)"
    same "$(answer shop plain --until 3000)" "$(jq -c 'del(.run)' report.json)"
    [[ ! -e report.partial.json ]]
    rm requeued
    SLURM_JOB_ID=7 PATH=$PWD/bin:$PATH bash "$examples/requeue.sbatch" "$SHOP" plain --seed 2 || same 2 $?
    [[ ! -f requeued ]]
}

paused=a_paused_run_has_the_results_of_a_run_to_that_time
check $paused 3 model2 --customers 1e9
check $paused 1 model1 --customers 1e9 --warmup 10
check $paused 1 model3 --customers 1e9 --virtual 4
check $paused 2 phold --lps 64 --until 1e9 --cancel 0.2
check $paused 1 ring --until 1e12
check $paused 1 graph --lps 64 --until 1e9
check $paused 1 dragonfly --concentration 2 --group-size 4 --global-links 2 --until 1e9 --warmup 1
check $paused 1 cqn --until 1e9 --warmup 0
check $paused 1 bus --until 1e9
check $paused 1 forkjoin --until 1e9
for file in web-shop production-line call-centre striped-disks time-sharing; do
    check $paused 1 "$examples/$file.yaml" --until 1e9
done
check a_partial_report_goes_beside_the_output
check a_partial_report_replaces_no_input
check finished_replications_are_kept
check running_replications_are_reported_if_none_has_finished
check an_interrupt_in_the_pilot_reports_the_pilot
check a_rank_with_little_to_do_does_not_put_the_pause_off
check_unless_sanitized a_measurement_that_gives_up_is_no_result
check the_virtual_time_is_that_of_the_whole_run
check a_second_interrupt_ends_it_at_once
check sigusr1_saves_and_the_run_goes_on
check a_run_gets_through_by_time_limits
check a_report_that_cannot_be_written_is_not_thrown_away
check the_slurm_job_requeues_itself_until_it_is_complete
finish
