# shellcheck shell=bash
# Writes the XML of JSIM models. Lists by class have an entry for each class, in their order.

# part CLASS BODY...; value TEXT; setting NAME TEXT; list NAME ENTRY...
part() { printf '<subParameter classPath="jmt.%s">%s</subParameter>' "$1" "${*:2}"; }
value() { part String "<value>$1</value>"; }
setting() { printf '<parameter name="%s"><value>%s</value></parameter>' "$1" "$2"; }
list() { printf '<parameter array="true" classPath="jmt.%s" name="%s">%s</parameter>' "$1" "$1" "${*:2}"; }
section() { printf '<section className="%s">%s</section>' "$1" "${*:2}"; }

# law NAME PARAMETER...: a distribution and its parameters
law() {
    local name=$1 parameter values=''
    shift
    for parameter; do values+=$(value "$parameter"); done
    part "$name"
    part "${name}Par" "$values"
}
rate() { part ServiceTimeStrategy "$(law Exponential "$1")"; }
none() { part ServiceTimeStrategy '<value>null</value>'; }
# pair TEXT TEXT: a station, class or number, and its probability
pair() { part EmpiricalEntry "$(value "$1")$(value "$2")${3-}"; }

# The output section has $routing, or else random routing for two classes.
router() { section Router "$(list RoutingStrategy "${routing:-$(part RandomStrategy)$(part RandomStrategy)}")"; }
node() { printf '<node name="%s">%s</node>\n' "$1" "${*:2}"; }

open_class() { printf '<userClass name="%s" type="open" priority="0"/>\n' "$1"; }
# closed_class NAME JOBS REFERENCE
closed_class() { printf '<userClass name="%s" type="closed" customers="%s" referenceSource="%s"/>\n' "$@"; }

# source_node NAME TIMES; queue NAME TIMES [INPUT_PARAMETERS [SERVER_PARAMETERS [SERVER]]]
source_node() { node "$1" "$(section RandomSource "$(list ServiceStrategy "$2")")$(section ServiceTunnel)$(router)"; }
queue() { node "$1" "$(section Queue "${3-}")$(section "${5-Server}" "$(list ServiceStrategy "$2")${4-}")$(router)"; }
delay() { queue "$1" "$2" '' '' Delay; }
sink() { node "$1" "$(section JobSink)"; }
fork() { node "$1" "$(section Queue)$(section ServiceTunnel)$(section Fork "${2-}")"; }
join_node() { node "$1" "$(section Join "${2-}")$(section ServiceTunnel)$(router)"; }
class_switch() { node "$1" "$(section Queue)$(section ClassSwitch "$(list matrix "$2")")$(router)"; }

# path STATION...: connects each to the next
path() {
    while (($# > 1)); do
        printf '<connection source="%s" target="%s"/>\n' "$1" "$2"
        shift
    done
}

# measure TYPE [STATION [CLASS]]
measure() { printf '<measure type="%s" referenceNode="%s" referenceUserClass="%s"/>\n' "$1" "${2-}" "${3-}"; }

# archive [FIELD=VALUE...]: wraps its input, with a what-if analysis of these fields
archive() {
    local field
    printf '<archive timestamp="Mon Jan 01 12:00:00 UTC %s"><sim>\n' "${year:-2024}"
    cat
    printf '</sim><jmodel><parametric enabled="%s">' "$( (($# > 0)) && echo true)"
    for field; do printf '<field name="%s" value="%s"/>' "${field%%=*}" "${field#*=}"; done
    printf '</parametric></jmodel></archive>\n'
}
