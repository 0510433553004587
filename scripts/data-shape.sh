#!/usr/bin/env bash
# data-shape.sh DATA...
# Prints, as Markdown, how friend counts and thread sizes are distributed in each data set's initial snapshot.
# It reads plain v1 merge-foreign and v2 composite-merged-fk files.
set -euo pipefail
export LC_ALL=C

(($#)) || { echo "usage: $0 DATA..." >&2; exit 2; }

# files DATA V2_NAME V1_NAME
files() {
    if [[ -d $1/initial_snapshot ]]; then
        printf '%s\n' "$1/initial_snapshot/dynamic/$2"/*.csv
    else
        printf '%s\n' "$1/dynamic/$3"_[0-9]*.csv
    fi
}

# Prints each value of the awk program's `size` array. `id` is the column of a node's id.
sizes() {
    awk -F'|' 'FNR == 1 { header = $0; id = $1 == "id" ? 1 : 2; first = $1 == "creationDate" ? 2 : 1; next }'"$1"'
        END { for (key in size) print size[key] }' "${@:2}"
}

# shellcheck disable=SC2016 # awk expands these
friend_counts() {
    mapfile -t paths < <(files "$1" Person person; files "$1" Person_knows_Person person_knows_person)
    sizes 'header ~ /firstName/ { size[$id] = 0; next } { size[$first]++; size[$(first + 1)]++ }' "${paths[@]}"
}

# The comments below each post that is not a photo.
# shellcheck disable=SC2016
thread_sizes() {
    mapfile -t paths < <(files "$1" Post post; files "$1" Comment comment)
    sizes 'header ~ /imageFile/ { if ($(id + 1) == "") size[$id] = 0; next }
        { parent[$id] = $(NF - 1) $NF }
        END { for (key in parent) { do key = parent[key]; while (key in parent); size[key]++ } }' "${paths[@]}"
}

summarise() {
    sort -n | awk -v name="$1" '{ value[NR] = $1; sum += $1 }
        function at(share) { return value[int(share * (NR - 1)) + 1] }
        END { printf "| %s | %d | %.1f | %d | %d | %d | %d | %d | %d | %d |\n", name, NR, sum / NR,
            at(0.1), at(0.25), at(0.5), at(0.75), at(0.9), at(0.99), at(1) }'
}

for data in "$@"; do
    [[ -f $(files "$data" Person person | head -1) ]] || { echo "$data is not such a data set" >&2; exit 2; }
done
for measure in friend_counts thread_sizes; do
    echo "| ${measure/_/ } | count | mean | p10 | p25 | p50 | p75 | p90 | p99 | most |"
    echo '|---|--:|--:|--:|--:|--:|--:|--:|--:|--:|'
    for data in "$@"; do
        "$measure" "$data" | summarise "$(basename "$data")"
    done
    echo
done
