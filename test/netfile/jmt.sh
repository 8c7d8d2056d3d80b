#!/bin/bash
# The command on JMT files: the measures that they ask for, what-if analyses, JMVA and --yaml.
# The single quotes hold jq programs.
# shellcheck disable=SC2016
# shellcheck source=test/support/tap.sh
. "${PDES_SOURCE:-.}/test/support/tap.sh"
# shellcheck source=test/netfile/jsim.sh
. "$PDES_SOURCE/test/netfile/jsim.sh"

# answers REPORT VALUES: `asked` has these, in order. An exact one is right to 9 digits; any other
# is within 3 half-widths, and one of those is within 10%.
answers() {
    jq -c "[$2] as \$values | .asked | if length != (\$values | length) then \"\(length) answers\" else
        to_entries[] | .value + {expected: \$values[.key]} | select(.mean == null or
            (.mean - .expected | fabs) > 3 * (.ci95 // 0) + 1e-9 * .expected or .ci95 > 0.1 * .expected)
        end" "$1" >wrong
    same '' "$(cat wrong)"
}

# written_as_yaml FILE: and gives the same digest
written_as_yaml() {
    pdes "$1" --yaml >written.yaml
    same "$(pdes "$1" --until 200 --format json | jq .digest)" \
        "$(pdes written.yaml --until 200 --format json | jq .digest)"
}

# gives UNTIL VALUES: the model on standard input answers so, and can be written as YAML
gives() {
    archive >model.jsimg
    pdes model.jsimg --warmup 100 --until "$1" --format json >out
    answers out "$2"
    written_as_yaml model.jsimg
}

# single RATE [QUEUE_ARGUMENT...]: one class, from `in` through `q` to `out`
single() {
    open_class A
    source_node in "$(rate "$1")"
    queue q "${2:-$(rate 1)}" "${@:3}"
    sink out
    path in q out
}

the_current_jmt_wraps_a_plain_servers_options() {
    local preemptive options
    preemptive=$(part LCFSPRStrategy)
    options="<parameter name='advancedFeatures'>
        <subParameter array='true' name='preemptiveStrategies'>$preemptive</subParameter>
        <subParameter array='true' name='classParallelism'>$(value 1)</subParameter>
        <subParameter name='vacationStrategy' classPath='jmt.NoVacationStrategy'/></parameter>"
    # With constant times, only LCFS-PR gives the response of M/M/1.
    {
        single 0.5 "$(part ServiceTimeStrategy "$(law DeterministicDistr 1)")" '' "$options" PreemptiveServer
        measure 'Response Time' q
        measure 'System Power'
        measure 'Response Time per Sink' out A
        measure 'Arrival Rate' q A
    } | gives 50000 '2, 0.25, 2, 0.5'
    holds '.asked[0] | .type == "Response Time" and .at == "q" and .class == null and .step == null' out
    pdes model.jsimg --until 100 | sed -n 3p | grep -q '^asked  '
    cp model.jsimg model.jsimw
    cp model.jsimg model.JSIM
    pdes model.jsimw --dot | cmp - <(pdes model.JSIM --dot)
    sed 's/NoVacation/SingleVacation/' model.jsimg >away.jsimg
    fails 2 "station 'q': cannot simulate server vacations" pdes away.jsimg
    echo '<solutions/>' >results.jsim
    fails 2 "results.jsim:1: the file holds JMT's results" pdes results.jsim
}

# The source holds one job more, so this is M/M/1/3 at a load of 1 with a fifth state: all five are
# equally likely, and have 0, 1, 2, 3 and 3 jobs.
a_blocked_source_draws_one_more_arrival() {
    {
        single 1 '' "$(setting size 2)$(list dropStrategies "$(value 'BAS blocking')")"
        measure 'System Throughput'
        measure 'System Response Time'
        measure 'Number of Customers' q
        measure 'Response Time' q
    } | gives 50000 '0.8, 2.25, 1.8, 2.25'
}

# Two queues of one place, with all rates 1. The first takes another job while one is blocked in
# it, which gives six states, and the second is busy in 7/15 of the time; else it would be 4/9.
a_blocked_job_leaves_its_place() {
    {
        open_class A
        source_node in "$(rate 1)"
        queue a "$(rate 1)" "$(setting size 1)$(list dropStrategies "$(value drop)")"
        queue b "$(rate 1)" "$(setting size 1)$(list dropStrategies "$(value 'BAS blocking')")"
        sink out
        path in a b out
        measure 'System Throughput'
        measure 'Number of Customers' a
        measure 'Number of Customers' b
    } | gives 100000 '7 / 15, 8 / 15, 9 / 15'
}

a_disabled_service_takes_no_time() {
    { single 1 "$(part DisabledServiceTimeStrategy)" && measure 'Response Time' q; } | gives 200 0
    holds 'any(.notes[]; contains("service is disabled"))' out
}

# One job at a time between fork and join is M/G/1, with the moments 3/2 and 7/2.
a_fork_can_have_a_capacity() {
    {
        open_class A
        source_node in "$(rate 0.4)"
        fork f "$(setting jobsPerLink 2)$(setting block 1)"
        delay a "$(rate 1)"
        join_node j
        sink out
        path in f a j out
        measure 'Fork Join Response Time' f
        measure 'Number of Customers' f
    } | gives 100000 '1.5 + 1.75, 0.4 * 1.75'
}

# region RULES: around `q`
region() {
    echo "<blockingRegion name='q'><regionNode nodeName='q'/>$1</blockingRegion>"
    echo '<measure type="Number of Customers" referenceNode="q" nodeType="region"/>'
}

a_region_makes_jobs_wait_or_drops_them() {
    # Two at a time at a delay are M/M/2.
    {
        single 1 '' '' '' Delay
        region '<globalConstraint maxJobs="5"/><classWeight jobClass="A" weight="2"/>'
        measure 'Number of Customers' q
        echo '<measure type="FCR Capacity" referenceNode="q" nodeType="region"/>'
    } | gives 40000 '4 / 3, 1, 2'
    # M/M/1/2 at a load of 1.
    {
        single 1
        region '<classConstraint jobClass="A" maxJobsPerClass="2"/><dropRules jobClass="A" dropThisClass="true"/>'
        measure 'System Drop Rate'
    } | gives 40000 '1, 1 / 3'
}

# range FROM LAW FORMULA
range() { part LDParameter "$(value "$1")$2$(value "$3")"; }

jobs_renege_and_balk() {
    # With patience as long as service, the number present is Poisson.
    {
        single 1 '' "$(list Impatience "$(part Reneging "$(law Exponential 1)")")"
        measure 'Number of Customers' q
        measure 'Reneging Rate' q
    } | gives 40000 '1, (-1 | exp)'
    # To balk at two who wait is M/M/1/3.
    local ranges
    ranges=$(part LoadDependentStrategy "$(part LDParameter "$(range 2 "$(law Exponential 1)" 1.0)")")
    {
        single 1 '' "$(list Impatience "$(part Balking "$ranges$(value false)")")"
        measure 'Number of Customers' q
        measure 'System Balking Rate'
    } | gives 40000 '1.5, 0.25'
}

# Pairs at a load of 1/2: (E[X^2] + E[X]) / 2 E[X] = 3/2 times the jobs of M/M/1.
arrivals_come_in_batches() {
    {
        open_class A
        source_node in "$(part ServiceTimeStrategy "$(part Batch "$(part DistributionContainer \
            "$(law Exponential 0.25)")$(value 2)$(value true)")$(part BatchPar)")"
        queue q "$(rate 1)"
        sink out
        path in q out
        measure 'Number of Customers' q
    } | gives 100000 1.5
}

# All four jobs are always there, so a service takes 6 / 4.
service_follows_a_formula_in_the_load() {
    local ranges
    ranges=$(range 3 "$(law Erlang 5 2)" '6 / N')$(range 1 "$(law Exponential 1)" 7)
    {
        closed_class A 4 q
        routing=$(part PowerOfKRoutingStrategy) delay q "$(part LoadDependentStrategy "$(part LDParameter "$ranges")")"
        path q q
        measure Throughput q
    } | gives 20000 '4 / 1.5'
}

# Two tasks at delays take 3/2, and the first waits 1 of that at the join.
a_forked_job_counts_once_but_its_join_counts_tasks() {
    {
        closed_class A 3 think
        delay think "$(rate 2)"
        fork f
        delay a "$(rate 1)"
        delay b "$(rate 1)"
        join_node j
        path think f a j think
        path f b j
        measure 'System Number of Customers'
        measure 'Fork Join Response Time' f
        measure 'Fork Join Number of Customers' f A
        measure 'Response Time' j
        measure 'Number of Customers' j
        measure 'Arrival Rate' j
        measure 'Utilization' j
        measure 'Residence Time' j
    } | gives 20000 '3, 1.5, 2.25, 0.5, 1.5, 3, 1 - 1 / 8, 0.5'
}

# forks STRATEGY [JOIN_STRATEGY] RESPONSE
forks() {
    {
        open_class A
        open_class B
        source_node in "$(rate 1)"
        fork f "$(setting jobsPerLink 7)$(setting isSimplifiedFork false)$(list ForkStrategy "$1")"
        delay a "$(rate 1)$(rate 0.5)"
        delay b "$(rate 1)$(rate 0.5)"
        join_node j "$(list JoinStrategy "$2")"
        sink out
        path in f a j out
        path f b j
        measure 'System Response Time' '' A
    } | gives 10000 "$3"
}

# branch STATION PROBABILITY TASKS; switched STATION TASKS_OF_B
branch() { part OutPath "$(pair "$1" "$2")$(part EmpiricalEntry "$(pair "$3" 1.0)")"; }
switched() { part ClassJobNum "$(value "$1")$(part String "$(value A)$(value B)")$(part String "$(value 0)$(value "$2")")"; }

forks_and_joins_follow_their_strategies() {
    forks "$(part ProbabilitiesFork "$(part OutPath "$(branch a 1.0 1)$(branch b 0.5 2)")")" '' '(1 + 11 / 6) / 2'
    forks "$(part CombFork "$(part EmpiricalEntry "$(pair 1 0.5)$(pair 2 0.5)")")" '' 1.25
    forks "$(part CombFork "$(part EmpiricalEntry "$(pair 2 1.0)")")" \
        "$(part GuardJoin "$(part String "$(value A)$(value B)")$(part String "$(value 1)$(value 0)")")" 0.5
    forks "$(part MultiBranchClassSwitchFork "$(part ClassJobNum "$(switched a 2)$(switched b 1)")")" \
        "$(part PartialJoin "$(value 2)")" '2 * (1 / 3 + 1 / 2)'
}

routes_take_turns_by_weight_and_switch_classes() {
    {
        open_class A
        open_class B
        routing=$(part WeightedRoundRobinStrategy "$(part WeightEntry "$(pair a 6)$(pair b 2)")") source_node in "$(rate 1)"
        routing=$(part ClassSwitchRoutingStrategy "$(part Parameter "$(pair out 1.0 \
            "$(part EmpiricalEntry "$(pair A 0.2)$(pair B 0.8)")")")") delay a "$(rate 1)"
        delay b "$(rate 1)"
        sink out
        path in a out
        path in b out
        measure Throughput b
        measure 'Throughput per Sink' out B
    } | gives 20000 '0.25, 0.6'
}

# One job spends 1 as A and 3 as B in turn, and each ends a cycle.
a_residence_time_counts_cycles_as_the_files_jmt_did() {
    {
        closed_class A 1 d
        closed_class B 0 d
        delay d "$(rate 1)$(rate 0.3333333333333333)"
        class_switch s "$(part Float "$(value 0)$(value 1)")$(part Float "$(value 1)$(value 0)")"
        path d s d
        measure 'Residence Time' d B
        measure 'System Number of Customers' '' A
        measure 'Drop Rate' d B
    } >model
    archive <model >new.jsimg
    year=2017 archive <model >old.jsimg
    pdes solve new.jsimg --format json >out
    answers out '0.75 / 0.5, 0.25, 0'
    sed -i 's/Drop Rate/Tardiness/; s/Residence Time" referenceNode="d"/System Response Time"/' old.jsimg
    pdes solve old.jsimg --format json >out
    holds '(.asked[0].mean - 1.5 | fabs) < 1e-9 and .asked[2].mean == null and
        any(.notes[]; contains("2017")) and any(.notes[]; contains("Tardiness"))' out
}

# varies VALUES FIELD...: of the file `model`
varies() {
    archive "${@:2}" <model >model.jsimg
    pdes solve model.jsimg --what-if --format json >out
    answers out "$1"
}

a_what_if_analysis_takes_jmts_steps() {
    { single 0.2 && measure 'Response Time' q; } >model
    varies '1.25, 2, 5' 'Type=Arrival rates' Steps=3 To=0.8 'Is single class=true' Class=A
    holds '[.asked[].step] == [0, 1, 2] and .what_if.values[2] == 0.8' out
    varies '1.25, 1 / 0.7' 'Type=Arrival rates' Steps=2 To=150 'Is single class=false'
    archive 'Type=Arrival rates' Steps=2 To=2 'Is single class=true' Class=A <model >model.jsimg
    fails 2 'is unstable.*with arrival rate of A at 2' pdes solve model.jsimg --what-if
    varies '1.25, 7.5' 'Type=Service times' Steps=2 To=3 'Is single class=true' Class=A Station=q
    {
        closed_class A 2 d
        closed_class B 4 d
        delay d "$(rate 1)$(rate 1)"
        path d d
        measure Throughput d A
    } >model
    varies '2, 4, 6' 'Type=Number of customers' Steps=3 To=10 'Is single class=true' Class=A
    varies '2, 3, 4' 'Type=Number of customers' Steps=3 To=13 'Is single class=false'
    varies '6, 3, 0' 'Type=Population mix' Steps=3 From=1 To=0 Class=A
    archive <model >model.jsimg
    fails 2 'model.jsimg: the file has no what-if analysis' pdes model.jsimg --what-if
    fails 2 'what-if needs a JMT file' pdes "$PDES_SOURCE/examples/mm1.yaml" --what-if
}

a_simulated_analysis_has_one_answer_a_plot_and_checkpoints() {
    { single 0.2 && measure 'Response Time' q; } |
        archive 'Type=Arrival rates' Steps=2 To=0.5 'Is single class=true' Class=A >model.jsimg
    local run=(model.jsimg --what-if --warmup 100 --until 30000)
    pdes "${run[@]}" --format json >out
    answers out '1.25, 2'
    launch 2 "$PDES" "${run[@]}" --format json --checkpoint saved | jq .digest,.asked | cmp - <(jq .digest,.asked out)
    rm -r saved/step-0
    pdes "${run[@]}" --format json --checkpoint saved >again
    holds '.run.resumed_at > 0' again
    jq .digest,.asked again | cmp - <(jq .digest,.asked out)
    pdes "${run[@]}" --format csv | grep -q '^Response Time,q,,1,0.5,'
    fails 2 'log follows one run' pdes "${run[@]}" --log log
    command -v gnuplot >/dev/null || return 0
    pdes "${run[@]}" --format html >page
    same 1 "$(grep -c '<svg' page)"
    grep -q 'arrival rate of A' page
}

# station KIND NAME TIMES VISITS: for class A
station() {
    echo "<$1 name='$2'><servicetimes><servicetime customerclass='A'>$3</servicetime></servicetimes>"
    echo "<visits><visit customerclass='A'>$4</visit></visits></$1>"
}

# jmva CLASS WHAT_IF: wraps the stations on standard input
jmva() {
    echo "<model><parameters><classes>$1</classes><stations>$(cat)</stations></parameters>$2</model>" >model.jmva
}

jmva_is_solved() {
    station listation q 0.25 2 |
        jmva '<openclass name="A" rate="1"/>' '<whatIf type="Service Demands" stationName="q" className="A" values="0.2;0.8"/>'
    pdes solve model.jmva --format json >out
    answers out '1, 1, 1, 2, 1, 0.5'
    written_as_yaml model.jmva
    pdes solve model.jmva --what-if --format json >out
    answers out '0.25, 1, 0.25, 2, 0.25, 0.2, 4, 1, 4, 2, 4, 0.8'

    # 0, 1 and 2 jobs at `q` weigh 1/2, 2 and 2 * 3.
    { station delaystation d 1 1 && station ldstation q '2; 3' 1; } | jmva '<closedclass name="A" population="2"/>' ''
    pdes solve model.jmva --format json >out
    answers out '17 / 3, 6 / 17, 6 / 17, 28 / 17, 6 / 17, 6 / 17, 1, 14 / 3, 6 / 17, 16 / 17'
    fails 2 'only .pdes solve. answers' pdes model.jmva
    sed -i 's/2; 3/2; 3,5/' model.jmva
    fails 2 "model.jmva:3: station 'q': a service time is '3,5', with a decimal comma" pdes solve model.jmva
}

every_example_is_written_as_yaml() {
    local example
    for example in "$PDES_SOURCE"/examples/*.yaml "$PDES_SOURCE/test/netfile/repair-shop.jsimg"; do
        written_as_yaml "$example"
    done
}

written_yaml_keeps_names_as_text_and_can_be_swept() {
    local names=('a: [b, #c' null 1.50 '*x' "it's \&quot;q\&quot;" 'é &lt;窓')
    {
        open_class no
        source_node "${names[0]}" "$(rate 0.25)"
        for name in "${names[@]:1:4}"; do queue "$name" "$(rate 1)"; done
        sink "${names[5]}"
        path "${names[@]}"
    } | archive >model.jsimg
    written_as_yaml model.jsimg
    pdes model.jsimg --dot | cmp - <(pdes written.yaml --dot)
    pdes solve written.yaml --set load=2 --format json >out
    holds '.results[] | select(.at == "system" and .class == null and .measure == "response").mean - 8 | fabs < 1e-9' out
}

# --verify moves the stations about, as a checkpoint does, and tries the policies.
an_example_has_one_answer() {
    local run=("$PDES_SOURCE/examples/$1" --warmup 0 --until "$2" --format json)
    pdes "${run[@]}" --verify | jq .digest,.results >one
    pdes "${run[@]}" --virtual 3 --policy speculate | jq .digest,.results | cmp - one
}

check the_current_jmt_wraps_a_plain_servers_options
check a_blocked_source_draws_one_more_arrival
check a_blocked_job_leaves_its_place
check a_disabled_service_takes_no_time
check a_fork_can_have_a_capacity
check a_region_makes_jobs_wait_or_drops_them
check jobs_renege_and_balk
check arrivals_come_in_batches
check service_follows_a_formula_in_the_load
check a_forked_job_counts_once_but_its_join_counts_tasks
check forks_and_joins_follow_their_strategies
check routes_take_turns_by_weight_and_switch_classes
check a_residence_time_counts_cycles_as_the_files_jmt_did
check a_what_if_analysis_takes_jmts_steps
check a_simulated_analysis_has_one_answer_a_plot_and_checkpoints
check jmva_is_solved
check every_example_is_written_as_yaml
check written_yaml_keeps_names_as_text_and_can_be_swept
check an_example_has_one_answer print-shop.yaml 3000
check an_example_has_one_answer shared-link.yaml 100
check an_example_has_one_answer replicas.yaml 1000
finish
