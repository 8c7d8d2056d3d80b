#!/bin/bash
# A run that is killed at random moments, and goes on in other ways, gives the answer of an unbroken
# one. It spends much of its time in saves, so that many kills fall into one. PDES_KILLS sets their
# number for each model.
# shellcheck source=test/checkpoint/common.sh
source "${PDES_SOURCE:-$PWD}/test/checkpoint/common.sh"

: "${PDES_KILLS:=$([[ $PDES_THOROUGH ]] && echo 12 || echo 2)}"
examples=$PDES_SOURCE/examples

# kill_once NUMBER PROGRAM [ARGUMENT...]. Every other one is on real ranks.
kill_once() {
    local policies ranks=1 before transports=(auto mpi)
    read -ra policies <<<"$POLICIES"
    local way=(--policy "${policies[RANDOM % 5]}" --transport "${transports[RANDOM % 2]}")
    if (($1 % 2 == 0)); then
        ranks=$((2 + RANDOM % 2))
    elif ((RANDOM % 2 == 0)); then
        way+=(--virtual $((2 + RANDOM % 4)))
    fi
    before=$(save_id saved)
    begin "$ranks" "${@:2}" "${way[@]}" --checkpoint saved --checkpoint-every 0.002
    await has_other_save saved "$before"
    sleep "0.0$((RANDOM % ${LONGEST_WAIT:-3}))$((RANDOM % 10))"
    kill -KILL "${pids[@]}" 2>/dev/null || true
    await_end
    echo "kill $1, on $ranks ranks with ${way[*]}: $(find saved -name 'part-*' | wc -l) parts"
    same '' "$(messages | grep -v 'warning: the policy' || true)"
}

# survives_kills PROGRAM [ARGUMENT...]
survives_kills() {
    local number
    timeout 120 "$@" --format json >unbroken
    for ((number = 0; number < PDES_KILLS; number++)); do
        kill_once "$number" "$@" --format json
    done
    timeout 120 "$@" --checkpoint saved --format json >resumed
    same "$(jq -c 'del(.run)' unbroken)" "$(jq -c 'del(.run)' resumed)"
    same "$(jq -c '.run | [.events, .warmup, .simulated_time, .ended_at]' unbroken)" \
        "$(jq -c '.run | [.events, .warmup, .simulated_time, .ended_at]' resumed)"
    holds '.complete and .run.resumed_at != null' resumed
    holds '.run.resumed_at == null' unbroken
    same 1 "$(find saved -name 'part-*' | wc -l)"
}

a_model_survives_kills() {
    survives_kills "$PDES" "$@"
}

a_network_survives_kills() {
    survives_kills "$PDES" "$examples/$1" "${@:2}"
}

a_users_model_survives_kills() {
    survives_kills "$SHOP" "$@"
}

the_log_and_the_samples_survive_kills() {
    shop "$@" --log whole.log --samples whole.csv --sample-every 7 >/dev/null
    survives_kills "$SHOP" "$@" --log log --samples samples --sample-every 7
    cmp whole.log log
    cmp whole.csv samples
    (($(wc -c <log) > 65536 && $(wc -c <samples) > 65536))
}

# Each of the others has the same kinds of state as one of these.
check a_model_survives_kills model3 --customers 1e5 --warmup 50
check a_model_survives_kills phold --lps 2000 --until 30 --cancel 0.3 --far 0.1
check a_model_survives_kills dragonfly --concentration 2 --group-size 4 --global-links 2 --until 1500
check a_network_survives_kills web-shop.yaml --precision 0.05
check a_network_survives_kills production-line.yaml --until 4000 --replications 7
check the_log_and_the_samples_survive_kills plain --until 6e4 --end 5e4
if [[ $PDES_THOROUGH || ! $PDES_SANITIZERS ]]; then
    check a_model_survives_kills model1 --customers 1e5
    check a_model_survives_kills model2 --customers 1e5 --tmin 0
    check a_model_survives_kills ring --until 3e5
    check a_model_survives_kills graph --lps 1000 --until 200
    check a_model_survives_kills cqn --until 3000
    check a_model_survives_kills bus --precision 0.02
    check a_model_survives_kills forkjoin --until 4000
    check a_users_model_survives_kills steady --precision 0.003
    check the_log_and_the_samples_survive_kills plain --until 4e4 --replications 3
fi
if [[ $PDES_THOROUGH ]]; then
    for file in "$examples"/*.yaml; do
        LONGEST_WAIT=9 check a_network_survives_kills "${file##*/}"
    done
    check a_users_model_survives_kills steady --precision 0.001 --replications 3
    check a_users_model_survives_kills plain --precision 0.001
fi
finish
