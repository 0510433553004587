#!/usr/bin/env bash
# drive_exec.sh DB
# Converses with `gabbro exec` over a pipe: a line of JSON in, a line of JSON out. Any language can do the same.
# DB holds a social network, such as `gabbro generate data --sf 0.003 && gabbro load db data` makes.
set -euo pipefail

coproc gabbro exec "${1:?usage: drive_exec.sh DB}"
server=$COPROC_PID requests=${COPROC[1]} answers=${COPROC[0]}

# Sets $answer. An update is on disk by the time that it is answered.
ask() {
    echo "$1" >&"$requests"
    read -r answer <&"$answers"
    [[ $answer != '{"error"'* ]] || { echo "$answer" >&2 && exit 1; }
}

is_friend() {
    ask "{\"LdbcShortQuery3PersonFriends\": {\"personIdSQ3\": $1}}"
    [[ $answer == *"\"personId\":$2,"* ]]
}

ask '{"LdbcShortQuery1PersonProfile": {"personIdSQ1": 1}}'
echo "person 1: $answer"

# What is sent next may depend on an answer.
if ! is_friend 1 2; then
    ask '{"LdbcInsert8AddFriendship": {"person1Id": 1, "person2Id": 2, "creationDate": 1356998400000}}'
fi
is_friend 2 1 && echo 'persons 1 and 2 are friends'

exec {requests}>&- # the end of its input ends gabbro
wait "$server"
