# How JSON reports are stored and compared.

# The stored form of a report: "*" stands for a value that depends on how the run went, and the
# results are rows under one list of columns.
def stored:
    (.results | map(keys_unsorted) | max_by(length) // []) as $columns
    | .results |= {$columns, rows: map([.[$columns[]]])}
    | .run |= with_entries(
        if .key == "per_rank" then .value |= map(map_values("*"))
        elif .value != null and (.key | IN("remote_events", "nulls", "rescues", "reductions",
            "moves", "undone", "virtual_time", "explain") or contains("second")) then .value = "*"
        else . end);

# A line for each place where the input departs from $old. Objects may have gained keys.
def departures($old; $path):
    if $old == "*" and . != null then empty
    elif type == "object" and ($old | type) == "object" then
        ($old | keys_unsorted[]) as $key
        | if has($key) then .[$key] | departures($old[$key]; "\($path).\($key)")
          else "\($path).\($key) is missing" end
    elif type == "array" and ($old | type) == "array" then
        if length != ($old | length) then "\($path) has \(length) entries, not \($old | length)"
        else keys[] as $i | .[$i] | departures($old[$i]; "\($path)[\($i)]") end
    elif . == $old then empty
    else "\($path) is \(tojson), not \($old | tojson)" end;

def departures($old):
    .results |= {columns: $old.results.columns, rows: map([.[$old.results.columns[]]])}
    | departures($old; "");
