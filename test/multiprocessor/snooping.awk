# A second opinion on `--order file`: snooping caches with time stamps and no directory.
# Reads "PROCESSOR r|w ADDRESS # BLOCK" lines; needs -v cpus=N -v sets=N -v ways=N.
function make_room(cpu, block,    key, part, held, oldest) {
    for (key in state) {
        split(key, part, SUBSEP)
        if (part[1] == cpu && part[2] % sets == block % sets && (!held++ || used[key] < used[oldest]))
            oldest = key
    }
    if (held < ways)
        return
    count["writebacks", cpu] += state[oldest] == "M"
    delete state[oldest]
}

function snoop(cpu, block, writes,    other, copies) {
    for (other = 0; other < cpus; other++) {
        if (other == cpu || !((other, block) in state))
            continue
        copies++
        count["writebacks", other] += state[other, block] == "M"
        count["invalidations", other] += writes
        if (writes)
            delete state[other, block]
        else
            state[other, block] = "S"
    }
    return copies
}

{
    cpu = $1; block = $NF; writes = $2 == "w"
    count[writes ? "writes" : "reads", cpu]++
    if (!((cpu, block) in state)) {
        count[writes ? "write_misses" : "read_misses", cpu]++
        make_room(cpu, block)
        copies = snoop(cpu, block, writes)
        state[cpu, block] = copies ? "S" : "E"
    } else if (writes && state[cpu, block] == "S") {
        count["upgrades", cpu]++
        snoop(cpu, block, writes)
    }
    if (writes)
        state[cpu, block] = "M"
    used[cpu, block] = NR
}

END {
    for (key in count) {
        split(key, part, SUBSEP)
        if (count[key])
            print "cpu" part[2], part[1], count[key]
    }
}
