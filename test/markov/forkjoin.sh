#!/bin/bash
# forkjoin.csv holds values from an independent program. Those written out below come from the paper,
# from theory, or from another program, which lists each chain's states and solves its matrix.

# shellcheck source=test/markov/results.sh
source "${PDES_SOURCE:-$PWD}/test/markov/results.sh"

mixed=$PDES_SOURCE/test/markov/mixed.yaml

# reference CASE METHOD: its rows, as arguments for `is` or `covers`
reference() {
    awk -F, -v name="$1" -v method="$2" 'tolower($1) $2 == name && $4 == method {
        if ($5 == "cycles_per_second") $5 = "throughput_system"
        split($5, part, "_")
        print part[2], "-", part[1], $6, $7 == "" ? 1e-7 : $7 }' \
        "$PDES_SOURCE/test/markov/forkjoin.csv"
}

# network STATION...: writes net.yaml, in which the first of these stations is on line 4
network() {
    printf '%s\n' 'version: 1' stations: '  done: sink' "${@/#/  }" >net.yaml
}

solver_matches_the_reference() {
    local method=$1 name values
    shift
    for name; do
        read -ra values <<<"$(reference "$name" "$method" | xargs)"
        ((${#values[@]} >= 15))
        run solve forkjoin --case "$name" --method "$method"
        is "${values[@]}"
    done
}

# CASE, then the SIM column of the paper's Table 1: five queue lengths and five utilizations
simulation_matches_the_reference_and_the_paper() {
    local name=$1 lengths=("${@:2:5}") utilizations=("${@:7:5}") values rows=() i
    run forkjoin --case "$name" --until 20000
    read -ra values <<<"$(reference "$name" simulated | xargs)"
    same 20 ${#values[@]}
    covers "${values[@]}"
    for i in 0 1 2 3 4; do
        rows+=("server$((i + 1))" - waiting "1 + .mean | near(${lengths[i]}; 0.04)")
        rows+=("server$((i + 1))" - utilization ".mean | near(${utilizations[i]}; 0.04)")
    done
    row "${rows[@]}"
}

# For each case the paper's value, and that of an independent program.
throughput_per_task_is_that_of_table_1() {
    local entry name paper exact
    for entry in dcp1:1.42:1.438 dcp2:1.15:1.165 tcp2:1.19:1.207 vcp1:1.49:1.500 vcp2:1.10:1.122; do
        IFS=: read -r name paper exact <<<"$entry"
        run solve forkjoin --case "$name"
        holds ".run.throughput_per_task | (. - $exact | fabs) < 0.0006 and (. / $paper - 1 | fabs) < 0.025" out.json
    done
}

direct_method_matches_its_matrix() {
    run solve forkjoin --case vcp2 --method direct
    is server3 - utilization 0.57718747492 1e-9 server3 - jobs 1.19627059187 1e-9 \
        system 1 throughput 0.61975777292 1e-9 system 3 cycle_time '1 / 0.69044035977' 1e-9
}

# The mean concurrency and the number of programs, which is throughput times cycle time.
cases_are_those_of_the_paper() {
    local entry name mean programs
    for entry in dcp3:10/4:4 dcp4:14/5:5 tcp3:11/4:4 tcp4:12/5:5 vcp3:27/13:4 VCP4:43/16:5; do
        IFS=: read -r name mean programs <<<"$entry"
        run solve forkjoin --case "$name"
        is system - concurrency "$mean" 1e-12
        holds "[.results[].class | values] | unique | length == $programs" out.json
    done
}

state_counts_are_those_of_table_3() {
    local entry plain ours programs
    for entry in '21 10 1 2 3' '315 54 2 3 4' '49 15 2:1 2:3' '2025 105 2:2 2:4'; do
        read -r plain ours programs <<<"$entry"
        read -ra programs <<<"$programs"
        run solve forkjoin "${programs[@]/#/--program=}"
        is system - states_decomposition "$plain" 0 system - states_interpolation "$ours" 0
    done
    run solve forkjoin --case tcp1
    is system - states_interpolation '(9 - 3) + (27 - 4)' 0
    holds '.results | all(.measure != "states_decomposition")' out.json
    run solve forkjoin --program 100:20
    row system - states_decomposition '.mean == null'
    holds '.notes | any(test("states_decomposition is about 1.15e602"))' out.json
}

# The paper's network is five equal demands of 0.1, so X(n) = 10 n / (n + 4) and each state weighs
# n + 4. A program with K tasks has them for H(K), the harmonic number, of its own time.
many_wide_programs_keep_their_digits() {
    local harmonic='([range(1; 17) | 1 / .] | add)' method
    local tasks="(50 * 16 / $harmonic)"
    for method in approx direct; do
        run solve forkjoin --program 50:16 --method $method
        is server5 - utilization "$tasks / ($tasks + 4)" 1e-11 \
            system - throughput "10 * $tasks / ($tasks + 4) / 16" 1e-11
    done
}

own_network_is_solved_and_simulated() {
    local arguments=(forkjoin --program '1,3' --program 2 --network "$mixed")
    local values=(cpu - jobs 0.651478896451 1e-9 disk - jobs 1.6629556173 1e-9
        user - jobs 0.480759098257 1e-9 system 1 throughput 0.199627125761 1e-9
        system 2 cycle_time '1 / 0.189222144888' 1e-9)
    run solve "${arguments[@]}" --method exact
    is "${values[@]}" system - states_exact 474 0
    run "${arguments[@]}" --until 100000 --compare --method exact
    covers "${values[@]}"
    holds '[.results[].error | values] | length > 20 and all(fabs < 0.06)' out.json
}

decomposition_is_exact_without_concurrency() {
    local arguments=(solve forkjoin --program 5:1 --network "$mixed" --set think=7) values
    run "${arguments[@]}" --method exact
    mapfile -t values < <(jq -r '.results[] | select(.measure != "states_exact")
        | .at, .class // "-", .measure, .mean, 1e-9' out.json)
    ((${#values[@]} > 100))
    run "${arguments[@]}"
    is "${values[@]}" user - response 7 1e-12
}

# Where nobody queues, a cycle lasts as long as the longest of its tasks.
cycle_waits_for_its_slowest_task() {
    network 'in: {type: source, rate: 9, to: work}' \
        'work: {type: delay, service: {exponential: 2}, to: done}'
    local method
    for method in direct exact; do
        run solve forkjoin --program 1,3 --network net.yaml --method $method
        is system - cycle_time '2 * (1 + 11 / 6) / 2' 1e-12
    done
}

# One server takes 1 for each task, and routes take 0.5 for each cycle: 2.5, 1.5, 3.5 and over again.
cycles_follow_the_vector() {
    network 'in: {type: source, rate: 9, delay: 0.5, to: work}' \
        'work: {service: {constant: 1}, to: done}'
    run forkjoin --program 2,1,3 --network net.yaml --until 10.1
    is system 1 cycle_time '10 / 4' 1e-12 system - throughput '4 / 10.1' 1e-12
    run forkjoin --program 2,1,3 --network net.yaml --warmup 3 --until 7.6
    is system 1 cycle_time '5 / 2' 1e-12 system - throughput '2 / 4.6' 1e-12
}

delays_on_routes_count_in_the_solution() {
    network 'in: {type: source, rate: 9, delay: 3, to: work}' \
        'work: {service: {exponential: 1}, to: done}'
    run solve forkjoin --program 1 --network net.yaml
    is system - cycle_time 4 1e-12 work - utilization 0.25 1e-12 system - jobs 1 1e-12
    fails 2 "net.yaml:4: 'in' has a route with a delay.*use --method direct" \
        pdes solve forkjoin --network net.yaml --method exact
}

compare_shows_where_interpolation_fails() {
    run forkjoin --case vcp2 --compare --until 10000
    row server1 - jobs '.analytic | near(1.0218924; 1e-7)' server1 - jobs '.error | near(-0.24; 0.1)'
    holds '.results | all(.mean != null or .analytic == null)' out.json
}

large_problems_are_refused_with_their_size() {
    # Nine programs of one task stand in five queues in 13! / 4! ways.
    fails 2 'has 259459200 states.*use --method direct' \
        pdes forkjoin --program 9:1 --method exact --compare --until 1e15
    fails 2 'states or more.*use --method direct' pdes solve forkjoin --program 2:50000 --method exact
    fails 2 'more tasks at once than the limit of 100000' pdes forkjoin --program 2:1,50001
    fails 2 'more programs than the limit of 10000' pdes forkjoin --program 10000:1 --program 1
    fails 2 'at their mean concurrency.*use --method direct' \
        pdes solve forkjoin --program 20:1 --program 90000,90000,90000
}

mistakes_are_named() {
    fails 2 "entry must be at least 1, not '0'" pdes forkjoin --program 2,0
    fails 2 "entry must be a number, not ''" pdes forkjoin --program 2,,3
    fails 2 "entry must be a whole number, not '2.5'" pdes solve forkjoin --program 2.5
    fails 2 'COUNT must be at least 1' pdes forkjoin --program 0:2
    fails 2 "case must be dcp1, .* or vcp4, not 'vcp5'" pdes forkjoin --case vcp5
    fails 2 'not both' pdes forkjoin --case vcp1 --program 2
    fails 2 'set needs a --network' pdes forkjoin --set a=1
    fails 2 'method needs --compare' pdes forkjoin --method direct
    fails 2 'compare needs a simulation' pdes solve forkjoin --compare
    fails 2 'missing.yaml' pdes forkjoin --network missing.yaml
}

# refused PATTERN STATION...: by the simulation and by the solver
refused() {
    network "${@:2}"
    fails 2 "$1" pdes forkjoin --network net.yaml
    fails 2 "$1" pdes solve forkjoin --network net.yaml
}

networks_that_lose_or_add_tasks_are_refused() {
    local in='in: {type: source, rate: 1, to: work}' work='work: {service: {exponential: 1}, to: done}'
    refused "net.yaml:5: queue 'work' could drop a task" "$in" "${work/\{/\{capacity: 2, }"
    refused "net.yaml:6: .*'more' makes a second stream" "$in" "$work" "${in/in/more}"
    refused "net.yaml:5: fork 'work' needs a join" "$in" 'work: {type: fork, tasks: 2, to: done}'
    refused "never leave" "$in" "${work/done/\{done: 0.5, trap: 0.5\}}" \
        'trap: {service: {exponential: 1}, to: trap}'
    refused 'takes no time' "${in/work/done}"
    fails 2 'no jobs of its own' pdes forkjoin --network "$PDES_SOURCE/examples/time-sharing.yaml"
    network "$in" "${work/exponential/constant}"
    fails 2 "not a product-form network: station 'work'" pdes solve forkjoin --network net.yaml
}

manual_plot_is_drawn() {
    "$PDES_SOURCE/doc/plots/forkjoin.sh" "$PDES" . 100 >table
    grep -q interpolation forkjoin.svg
    same 12 "$(grep -Ec '^\| .cp. \|( [0-9.]+: [-+][0-9.]+%, [-+][0-9.]+% \|){4}$' table)"
}

check solver_matches_the_reference approx {dcp,tcp,vcp}{1,2}
check solver_matches_the_reference exact {dcp,tcp,vcp}1
check simulation_matches_the_reference_and_the_paper dcp1 1.22 1.19 1.17 1.19 1.20 0.42 0.43 0.42 0.42 0.44
check simulation_matches_the_reference_and_the_paper dcp2 1.47 1.39 1.40 1.40 1.43 0.52 0.52 0.53 0.52 0.53
check simulation_matches_the_reference_and_the_paper tcp1 1.22 1.18 1.18 1.20 1.20 0.42 0.42 0.42 0.42 0.42
check simulation_matches_the_reference_and_the_paper tcp2 1.41 1.36 1.34 1.36 1.36 0.52 0.51 0.51 0.52 0.52
check simulation_matches_the_reference_and_the_paper vcp1 1.17 1.15 1.15 1.14 1.14 0.40 0.39 0.40 0.40 0.40
check simulation_matches_the_reference_and_the_paper vcp2 1.77 1.60 1.58 1.60 1.59 0.57 0.57 0.57 0.57 0.57
check throughput_per_task_is_that_of_table_1
check direct_method_matches_its_matrix
check cases_are_those_of_the_paper
check state_counts_are_those_of_table_3
check many_wide_programs_keep_their_digits
check own_network_is_solved_and_simulated
check decomposition_is_exact_without_concurrency
check cycle_waits_for_its_slowest_task
check cycles_follow_the_vector
check delays_on_routes_count_in_the_solution
check compare_shows_where_interpolation_fails
check one_answer_everywhere forkjoin --case vcp3 --until 10
check large_problems_are_refused_with_their_size
check mistakes_are_named
check networks_that_lose_or_add_tasks_are_refused
[[ ! ${PDES_THOROUGH-} ]] || check manual_plot_is_drawn
finish
