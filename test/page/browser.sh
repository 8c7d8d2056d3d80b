#!/bin/bash
# The pages as headless Chromium shows them, from their files. It is driven through the DevTools
# protocol on a pair of pipes, and opens no socket.
# shellcheck source=common.sh
source "$(dirname "$0")/common.sh"

chromium=$(command -v chromium-headless-shell chromium chromium-browser | head -1)

readonly SURVEY='({
    text: document.body.innerText,
    overflow: document.documentElement.scrollWidth - innerWidth,
    tags: [...new Set([...document.querySelectorAll("*")].map(node => node.localName))],
    ids: [...document.querySelectorAll("[id]")].map(node => node.id),
    dangling: [...document.querySelectorAll("use")]
        .filter(node => !document.getElementById(node.href.baseVal.slice(1))).length,
    pictures: [...document.querySelectorAll("svg")].map(svg => ({
        label: svg.ariaLabel,
        zoom: svg.getBoundingClientRect().width / svg.viewBox.baseVal.width,
        height: svg.getBoundingClientRect().height,
        shapes: svg.querySelectorAll("path, polygon").length,
        texts: [...svg.querySelectorAll("text")].map(node => node.textContent.trim())}))})'

# call METHOD PARAMETERS [AWAITED]: leaves the answer, or that event, in `message`.
call() {
    printf '{"id": 1, "method": "%s", "params": %s%s}\0' "$1" "$2" "${session-}" >&"$to_browser"
    while IFS= read -r -d '' -t 100 -u "$from_browser" message; do
        echo "$message" >>messages
        [[ $message != *${3:-'{"id":1,'}* ]] || return 0
    done
    return 1
}

# survey FILE: what it shows on a laptop and on a phone, as laptop.json and phone.json. Fails on
# any complaint of the browser's, any request for another file, and any picture too small to read.
survey() {
    [[ $chromium ]] || skip 'needs Chromium: install chromium-headless-shell'
    local flags=(--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking
        --disable-component-update --disable-sync '--host-resolver-rules=MAP * ~NOTFOUND'
        --remote-debugging-pipe "--user-data-dir=$PWD/profile")
    ((EUID != 0)) || flags+=(--no-sandbox)
    mkfifo commands answers
    HOME=$PWD timeout --kill-after=5 200 "$chromium" "${flags[@]}" 3<commands 4>answers >browser.log 2>&1 &
    local browser=$! to_browser from_browser message session='' screen domain
    exec {to_browser}>commands {from_browser}<answers

    call Target.createTarget '{"url": "about:blank"}'
    call Target.attachToTarget "$(jq -c '.result + {flatten: true}' <<<"$message")"
    session=", \"sessionId\": $(jq .result.sessionId <<<"$message")"
    for domain in Page Log Runtime Network; do
        call "$domain.enable" '{}'
    done
    call Page.navigate "$(jq -nc --arg url "file://$PWD/$1" '{$url}')" Page.loadEventFired
    for screen in laptop:1280 phone:360; do
        call Emulation.setDeviceMetricsOverride \
            "{\"width\": ${screen#*:}, \"height\": 800, \"deviceScaleFactor\": 1, \"mobile\": false}" '"result":{}'
        call Runtime.evaluate "$(jq -nc --arg expression "$SURVEY" '{$expression, returnByValue: true}')" '"pictures"'
        jq .result.result.value <<<"$message" >"${screen%:*}.json"
    done
    # It ends when its pipe is closed.
    exec {to_browser}>&-
    cat <&"$from_browser" >/dev/null
    wait "$browser"

    lacks 'Log.entryAdded|Runtime.(exceptionThrown|consoleAPICalled)|loadingFailed|DialogOpening' messages
    same "file://$PWD/$1" "$(jq -r 'select(.method == "Network.requestWillBeSent").params.request.url' messages | grep -v ^data:)"
    holds --slurp 'all(.overflow <= 0 and .dangling == 0 and (.ids | length == (unique | length))
        and (.text | contains("No picture") | not)
        and all(.pictures[]; .zoom > 0.65 and .height > 20 and .shapes > 1))' laptop.json phone.json
}

a_networks_page_has_its_pictures() {
    pdes "$EXAMPLES/web-shop.yaml" --until 200 --warmup 20 --virtual 2 --format html --output page.html
    survey page.html
    holds '.pictures | map(.label) == ["The network", "The distribution of response times",
            "Response times by class", "jobs over time", "Where each rank'"'"'s time went"]
        and (.[0].texts | index("database")) and (.[3].texts | index("warm-up"))' phone.json
    holds '.text | contains("--until 200 --warmup 20") and test("bottleneck: web"; "i")' laptop.json
}

# shellcheck disable=SC2016 # Nothing here is meant to expand.
names_stay_text() {
    pdes "$NAMES" --until 500 --format html >page.html
    survey page.html
    holds '["<script>alert(1)</script>", "\"]; x [URL=\"\\N", "`touch run`'"'"' --> </svg>", "受付窓口"] as $names
        | ($names - .pictures[0].texts) + ($names - .pictures[3].texts) == []
        and (.pictures[2].texts | index("<b>&amp;"))
        and (.text as $text | $names | all(inside($text)))
        and .tags - ["script", "b", "a"] == .tags' laptop.json
    [[ ! -e run ]]
}

# shellcheck disable=SC2016
a_users_pictures_keep_their_text() {
    local text='<img src=x onerror=alert(1)>&lt;"'\''\N%d{|}'
    artist --text "$text" --until 100 --format html >page.html
    survey page.html
    holds --arg text "$text" '(.pictures | map(.label) == ["flow", "means", "peaks", "piles", $text, "ticks over time"]
        and ([.[0, 4].texts | map(select(. == $text)) | length] == [3, 4]))
        and (.tags | index("img") | not)' laptop.json
}

a_studys_page_has_its_plots_and_its_winners() {
    timeout 100 "$PDES_BUILD/pdes-bench" policies --machine paper --models model1,model2 \
        --policies met,hcl --tmin 0.1,1 --customers 100 --out out
    survey out/policies.html
    holds '(.text | test("model1\t0.1 to 1\thcl\t") and test("model2\t0.1 to 1\thcl\t"))
        and (.pictures | map(select(.label == "speed-up over one processor").texts)
            | length == 2 and all(index("met") and index("hcl")))' laptop.json
}

check_unless_sanitized a_networks_page_has_its_pictures
check_unless_sanitized names_stay_text
check_unless_sanitized a_users_pictures_keep_their_text
check_unless_sanitized a_studys_page_has_its_plots_and_its_winners
finish
