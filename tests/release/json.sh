#!/usr/bin/env bash
# scripts/postgres.sh run -- json.sh record|check GABBRO
# Runs each command, and lists the keys and types of the JSON that it prints and writes. `record` makes that list the
# baseline. `check` fails if a key of the baseline is gone or has another type; new keys pass.
# A line of the list is "DOCUMENT PATH TYPE", such as "audit .crashes[].lost number".
source tests/release/common.sh
shopt -s inherit_errexit
root=$PWD baseline=$PWD/tests/release/baseline/json.txt
action=${1:?record or check} gabbro=$(realpath -e "${2:?the command to run}")

# keys_of DOCUMENT: lists the JSON on standard input, of which there must be some. The entries of "by_operation"
# are all alike, and are listed as "*". Their names are listed only for the runs that are long enough to have them all.
keys_of() {
    jq -rs --arg document "$1" '
        def line($path): "\($document) \(if $path == "" then "." else $path end) \(type)";
        def keys_below($path): line($path),
            (arrays | .[] | keys_below($path + "[]")),
            (objects | keys[] as $key | .[$key] |
                if $path | endswith(".by_operation") then
                    keys_below($path + ".*"), (select($document | IN("run", "bi", "validate")) | line($path + "." + $key))
                else
                    keys_below($path + "." + ($key | split(" ") | join("_")))
                end);
        if . == [] then error("\($document) is empty") else [.[] | keys_below("")] | unique[] end'
}

# quietly STATUSES ARGUMENT...: runs the command, which must exit with one of STATUSES, such as 0 or [01].
quietly() {
    local status=0
    "$gabbro" "${@:2}" 2>stderr.txt || status=$?
    # shellcheck disable=SC2053 # it is a pattern
    [[ $status == $1 ]] || fail "gabbro ${*:2} exited with $status: $(<stderr.txt)"
}

# printed_by STATUSES COMMAND ARGUMENT...: lists what the command prints with --json. $document may name it.
printed_by() {
    quietly "$@" --json >printed.json
    (($(jq -s length printed.json) == 1)) || fail "gabbro ${*:2} --json did not print one document"
    keys_of "${document:-$2}" <printed.json
}

# written_in FOLDER: lists each JSON file there, under its own path.
written_in() {
    local file
    # shellcheck disable=SC2094 # the argument is only a name
    for file in "$1"/*.json; do keys_of "$file" <"$file"; done
}

list_own_graph() {
    tar -xzf "$root/tests/release/format1/library.tar.gz" # it has every kind of value, index and edge
    document=export-graph printed_by 0 export library exported
    written_in exported
    printed_by 0 init copy exported/schema.json
    printed_by 0 import copy exported
    document=init-extend printed_by 0 init copy exported/schema.json --extend
    document=get-label printed_by 0 get copy Book
    printed_by 0 get copy Book 1
    printed_by 0 cypher copy 'MATCH (book:Book) RETURN count(book)'
    printed_by 0 backup copy backup
    printed_by 0 alter copy rename label Book Volume
    printed_by 0 compact copy
    printed_by 0 check copy
}

# With no broker, `follow` waits until it is told to stop.
list_replicas() {
    printed_by 0 detach copy
    "$gabbro" follow replica --log kafka://127.0.0.1:1/none --log-timeout 0.05 --json >printed.json 2>waiting.txt &
    until grep -qs 'Waiting for Kafka' waiting.txt; do
        kill -0 $! || fail "gabbro follow ended: $(<waiting.txt)"
        sleep 0.05
    done
    kill $!
    wait $!
    keys_of follow <printed.json
}

list_data_set() {
    printed_by 0 generate data --sf 0.02
    printed_by 0 load db data
    document=load-postgresql printed_by 0 load "$POSTGRES_URL" data
    printed_by 0 stats db
    printed_by 0 export db snb-exported
    document=export-graph printed_by 0 export db snb-as-graph --layout graph
    written_in snb-as-graph
    printed_by 0 parameters db data --out parameters
    document=parameters-try printed_by 0 parameters db data --try
}

list_workloads() {
    local run=(run db data --threads 2 --updates 3000)
    printed_by 0 "${run[@]}" --out run
    written_in run
    document=run-scheduled printed_by '[01]' run db data --updates 1000 --tcr 0.000005 --out run-scheduled
    written_in run-scheduled
    document=run-auto printed_by '[01]' run db data --updates 100 --tcr auto
    printed_by 0 audit db data --crashes 2 --alternate --during commit --threads 2 --out audit
    written_in audit
    document=audit-failed printed_by 1 audit db data --crashes 2 --relaxed --power-loss --during commit --threads 2
    printed_by 0 bi db data --batches 1 --bindings 5 --price 1000 --out bi
    written_in bi
    printed_by 0 report bi
    printed_by 0 acid --duration 0.05 --isolation read-committed --out acid
    written_in acid
    document=acid-violated printed_by 1 acid --target raw --test lu --isolation serializable
    printed_by 0 demo --sf 0.003 --out demo
}

# The operations and their results, as `run --record` writes them, and `validate`, `exec` and `query` take them.
list_operations() {
    local person op parameters
    quietly 0 run db data --updates 3000 --record v2.json >/dev/null
    jq '.[] | {(.operation | keys[0]): .}' v2.json | keys_of record-v2
    quietly 0 run db data --updates 1000 --workload v1 --record v1.csv >/dev/null
    sed 's/^/[/; s/}|/},/; s/$/]/' v1.csv | jq '{(.[0] | keys | join("+")): {operation: .[0], result: .[1]}}' |
        keys_of record-v1

    printed_by 0 validate db v2.json --out validate
    written_in validate
    jq '[first(.[] | select(.operation.LdbcShortQuery1PersonProfile)) | .operationResult.gender = "wrong"]' \
        v2.json >wrong.json
    document=validate-failed printed_by 1 validate db wrong.json

    jq -c '.[].operation' v2.json >requests.txt
    echo '{"unknown": {}}' >>requests.txt
    quietly 0 backup db changed >/dev/null
    quietly 2 exec changed requests.txt >answers.txt
    paste -d ' ' requests.txt answers.txt | jq '{(keys[0]): input}' | keys_of exec

    person=$(jq '.[0].operation[].personIdSQ1' wrong.json)
    document=query-is1 printed_by 0 query db is1 "personId=$person"
    document=query-is3 printed_by 0 query db is3 "personId=$person"
    printed_by 0 neighbors db Person "$person" knows
    sed -E 's/^([0-9]+)\|\w+\|([^|]*)\|(.*)/{"bi\1": {"parameters": \2, "rows": \3}}/' bi/results.csv >bi.json
    keys_of bi/results.csv <bi.json
    # For each BI query, the binding that gave the most rows.
    jq -sr 'map(to_entries[]) | group_by(.key)[] | max_by(.value.rows | length) |
        [.key, (.value.parameters | to_entries[] | "\(.key)=\(.value)")] | @tsv' bi.json >bindings.txt
    while IFS=$'\t' read -r op parameters; do
        IFS=$'\t' read -ra parameters <<<"$parameters"
        document=query-$op printed_by 0 query db "$op" "${parameters[@]}"
    done <bindings.txt
    printed_by 0 apply db data --threads 2
}

# first_row ENTITY TYPE: the id and the name of the data set's first static node of that type.
first_row() {
    awk -F '|' -v type="$2" '$2 == type { print $1, $3; exit } $4 == type { print $1, $2; exit }' \
        data/initial_snapshot/static/"$1"/*.csv
}

# BI 20 has no row on so small a graph, until two friends are added who studied and work together.
list_bi20() {
    local city university company company_name id
    read -r city _ < <(first_row Place City)
    read -r university _ < <(first_row Organisation University)
    read -r company company_name < <(first_row Organisation Company)
    for id in -1 -2; do
        document=query-ins1 printed_by 0 query db ins1 "personId=$id" personFirstName=A personLastName=B gender=male \
            birthday=1990-01-01 creationDate=2013-01-01 locationIP=192.0.2.1 browserUsed=C "cityId=$city" \
            "studyAt=$university,2010" "workAt=$company,2011"
    done
    quietly 0 query db ins8 person1Id=-1 person2Id=-2 creationDate=2013-01-02 >/dev/null
    document=query-bi20 printed_by 0 query db bi20 "company=$company_name" person2Id=-2
}

# Whether a value is null may depend on timing or data, so null is listed only for a key that had no other type.
list_all() {
    for part in own_graph replicas data_set workloads operations bi20; do "list_$part"; done >all.txt
    awk 'NR == FNR { if ($3 != "null") is_typed[$1, $2] = 1; next } $3 != "null" || !(($1, $2) in is_typed)' \
        all.txt all.txt | sort -u
}

# is_compatible OLD NEW: a key that was only ever null may have any type.
is_compatible() {
    awk 'function refuse(message) { print message; failed = 1 }
        FILENAME == ARGV[1] { old[$0] = 1; if ($3 != "null") is_typed[$1, $2] = 1; next }
        { new[$0] = has_key[$1, $2] = 1 }
        ($1, $2) in is_typed && !($0 in old) { refuse("has a new type: " $0) }
        END {
            for (line in old) {
                split(line, field, " ")
                if (field[3] == "null" ? !((field[1], field[2]) in has_key) : !(line in new))
                    refuse("no longer there: " line)
            }
            exit failed
        }' "$1" "$2" | sort
}

# expect passes|'WORDS OF THE REPORT' FILTER: judges what `gabbro stats` prints, after jq's FILTER has changed it.
expect() {
    local verdict=passes
    quietly 0 stats db --json | jq "$2" | keys_of stats >after.txt
    is_compatible <(grep '^stats ' "$baseline") after.txt >verdict.txt || verdict=$(<verdict.txt)
    [[ $verdict == *"$1"* ]] || fail "the check is itself broken. After $2, expected \"$1\", and got: $verdict"
}

check_the_check() {
    trap - ERR
    expect passes '.more = [1] | .nodes.More = 1'
    expect 'no longer there: stats .nodes.Person number' 'del(.nodes.Person)'
    expect 'has a new type: stats .edges.knows string' '.edges.knows |= tostring'
    expect 'has a new type: stats .edges.knows null' '.edges.knows = null'
    expect 'has a new type: stats .nodes array' '.nodes |= [.]'
}

cd "$work"
list_all >now.txt
# `changes` prints nothing without a broker, so tests/cli/changes pins its lines.
for command in $("$gabbro" --help | sed -nE '/^  changes /d; s/^  ([a-z]+) .*/\1/p'); do
    grep -q "^${command}[ -]" now.txt || fail "nothing here runs gabbro $command"
done
if [[ $action == record ]]; then
    cp now.txt "$baseline"
    exit
fi
is_compatible "$baseline" now.txt >&2 || fail 'this build breaks the JSON of a release'
check_the_check
echo "json: all $(wc -l <"$baseline") keys and types of $(cut -d ' ' -f 1 "$baseline" | uniq | wc -l) documents are kept"
