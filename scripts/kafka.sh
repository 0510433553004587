#!/usr/bin/env bash
# A throw-away Kafka broker for tests, from its Maven artifacts. It runs in KRaft mode, as its own controller, and
# listens on loopback ports. ADDRESS is the 127.0.0.1:PORT that `start` printed.
#
#   kafka.sh install                                 fetches the jars, as the other forms do if need be
#   kafka.sh start [OPTION ...] [SETTING=VALUE ...]  prints its address
#       --owner PID                                  it ends when that process does
#       --secure                                     a second listener asks for TLS and SASL
#   kafka.sh stop ADDRESS                            stops it and removes its folder
#   kafka.sh run [--secure] [SETTING=VALUE ...] -- COMMAND ...    runs COMMAND with the address in $GABBRO_TEST_KAFKA
#   kafka.sh kill ADDRESS                            kills it, and keeps its data
#   kafka.sh revive ADDRESS                          starts it again after `kill`
#   kafka.sh secure ADDRESS                          prints the second listener's address, then a file of settings for it
#   kafka.sh serve FOLDER [SETTING=VALUE ...]        becomes a broker with its data in FOLDER, which it keeps; the
#                                                    settings must name the listeners and the controllers
#
# $GABBRO_TOOLS replaces build/tools as the place of the jars. $KAFKA_HEAP replaces the heap's limit of 384m, and
# $KAFKA_JAVA_FLAGS the flags that make Java start quickly at the cost of its speed.
set -euo pipefail

version=4.1.1
scripts=$(cd "$(dirname "$0")" && pwd)
jars=$(realpath -m "${GABBRO_TOOLS:-$scripts/../build/tools}/kafka")
folder_prefix=${TMPDIR:-/tmp}/gabbro-kafka # a broker's folder is PREFIX.PORT.RANDOM
cluster_id=Z2FiYnJvLXRlc3Qta2Fmaw
max_start_seconds=300

fail() {
    echo "kafka.sh: $1" >&2
    exit 2
}

install() { "$scripts/maven.sh" "$jars" "org.apache.kafka:kafka_2.13:$version" org.slf4j:slf4j-simple:1.7.36; }

# Prints the first of three free ports in a row. They are below those that the kernel gives to outgoing connections.
free_ports() {
    local port
    while port=$((20000 + SRANDOM % 12000))
        grep -qsE "$(printf ':(%04X|%04X|%04X) ' $port $((port + 1)) $((port + 2)))" /proc/net/tcp{,6}; do :; done
    echo $port
}

check_settings() {
    local setting
    for setting in "$@"; do
        [[ $setting =~ ^[[:alnum:]_.-]+=[^$'\n']*$ ]] || fail "\"$setting\" is not SETTING=VALUE"
    done
}

# settings FOLDER [SETTING=VALUE ...]: of a repeated setting, Kafka takes the last.
settings() {
    printf '%s\n' node.id=1 process.roles=broker,controller controller.listener.names=CONTROLLER \
        listener.security.protocol.map=PLAINTEXT:PLAINTEXT,CONTROLLER:PLAINTEXT,SECURE:SASL_SSL \
        inter.broker.listener.name=PLAINTEXT "log.dirs=$1/data" auto.create.topics.enable=false \
        offsets.topic.{num.partitions,replication.factor}=1 \
        transaction.state.log.{num.partitions,replication.factor,min.isr}=1 \
        num.network.threads=2 num.io.threads=2 background.threads=2 log.cleaner.dedupe.buffer.size=2097152 \
        log.index.size.max.bytes=1048576 controller.quorum.append.linger.ms=1 controller.quorum.election.timeout.ms=500 \
        broker.heartbeat.interval.ms=500 broker.session.timeout.ms=3000 "${@:2}"
}

become_java() {
    local flags
    read -ra flags <<<"${KAFKA_JAVA_FLAGS:--XX:+UseSerialGC -XX:TieredStopAtLevel=1}"
    exec java "-Xmx${KAFKA_HEAP:-384m}" "${flags[@]}" -XX:-UsePerfData -Djava.net.preferIPv4Stack=true \
        -Dorg.slf4j.simpleLogger.{defaultLogLevel=warn,showDateTime=true,log.kafka.server.KafkaRaftServer=info} \
        -cp "$jars/*" "$@"
}

# With no settings, a folder that has served before keeps the ones that it had.
serve() {
    [[ -n ${1-} ]] || fail 'serve needs a folder'
    check_settings "${@:2}"
    install
    mkdir -p "$1"
    local folder
    folder=$(realpath "$1")
    (($# == 1)) || settings "$folder" "${@:2}" >"$folder/server.properties"
    [[ -f $folder/data/meta.properties ]] ||
        (become_java kafka.tools.StorageTool format --cluster-id $cluster_id --config "$folder/server.properties") >&2
    become_java kafka.Kafka "$folder/server.properties" >&2
}

# secure_listener FOLDER: makes a certificate and a password, and prints the broker's settings for them. A
# client's settings go in FOLDER/client.properties.
secure_listener() {
    local password=secret-$SRANDOM$SRANDOM
    local store=(-keystore "$1/keys.p12" -storepass "$password" -alias broker)
    {
        keytool -genkeypair "${store[@]}" -keyalg EC -dname CN=127.0.0.1 -ext san=ip:127.0.0.1 -startdate -1d
        keytool -exportcert "${store[@]}" -rfc -file "$1/certificate.pem"
    } >>"$1/log" 2>&1
    printf '%s\n' security.protocol=sasl_ssl "ssl.ca.location=$1/certificate.pem" sasl.mechanism=PLAIN \
        sasl.username=tester "sasl.password=$password" >"$1/client.properties"
    printf '%s\n' ssl.keystore.{type=PKCS12,"location=$1/keys.p12","password=$password"} sasl.enabled.mechanisms=PLAIN \
        "listener.name.secure.plain.sasl.jaas.config=org.apache.kafka.common.security.plain.PlainLoginModule required user_tester=\"$password\";"
}

# Whether the process that `launch` started for FOLDER still runs. Its id alone might be another's by now.
is_running() { [[ -f $1/pid ]] && grep -qsF -- "$1" "/proc/$(<"$1/pid")/cmdline"; }

halt() {
    ! is_running "$1" || kill -KILL "$(<"$1/pid")" || true
    while is_running "$1"; do sleep 0.05; done
}

remove() {
    halt "$1"
    rm -rf "$1"
}

# remove_after PID FOLDER: waits for the process to end, and then removes the broker.
remove_after() {
    while kill -0 "$1" && [[ -d $2 ]]; do sleep 0.2; done
    [[ ! -d $2 ]] || remove "$2"
}

# launch FOLDER [SETTING=VALUE ...]: returns once the broker takes requests.
launch() {
    local deadline=$((SECONDS + max_start_seconds))
    : >"$1/log"
    setsid "$scripts/kafka.sh" serve "$@" </dev/null >>"$1/log" 2>&1 &
    echo $! >"$1/pid"
    until grep -q 'Kafka Server started' "$1/log"; do
        if ! kill -0 "$(<"$1/pid")" 2>/dev/null || ((SECONDS >= deadline)); then
            grep -v '^[[:space:]]' "$1/log" | tail -n 8 >&2
            remove "$1"
            fail 'the broker did not start'
        fi
        sleep 0.1
    done
}

start() {
    local owner='' secure='' port folder listeners more=()
    while [[ ${1-} == --* ]]; do
        case $1 in
        --owner)
            [[ ${2-} =~ ^[1-9][0-9]*$ ]] || fail '--owner takes a process id'
            owner=$2
            shift
            ;;
        --secure) secure=yes ;;
        *) fail "there is no option $1" ;;
        esac
        shift
    done
    check_settings "$@"
    install
    port=$(free_ports)
    folder=$(realpath "$(mktemp -d "$folder_prefix.$port.XXXXXX")")
    if [[ -n $owner ]]; then
        (set -m && remove_after "$owner" "$folder" &) </dev/null >/dev/null 2>&1
    fi
    listeners=PLAINTEXT://127.0.0.1:$port
    if [[ -n $secure ]]; then
        listeners+=,SECURE://127.0.0.1:$((port + 2))
        secure_listener "$folder" >"$folder/secure.properties"
        mapfile -t more <"$folder/secure.properties"
    fi
    launch "$folder" "listeners=$listeners,CONTROLLER://127.0.0.1:$((port + 1))" "advertised.listeners=$listeners" \
        "controller.quorum.voters=1@127.0.0.1:$((port + 1))" "${more[@]}" "$@"
    echo "127.0.0.1:$port"
}

folder_of() {
    local folders=("$folder_prefix.${1##*:}".*)
    [[ $1 =~ ^127\.0\.0\.1:[0-9]+$ && -O ${folders[-1]}/pid ]] ||
        fail 'that address is not of a broker that this script started'
    realpath "${folders[-1]}"
}

# on_broker stop|kill|revive|secure ADDRESS
on_broker() {
    local folder
    folder=$(folder_of "$2")
    case $1 in
    stop) remove "$folder" ;;
    kill) halt "$folder" ;;
    revive) is_running "$folder" || launch "$folder" ;;
    secure)
        [[ -f $folder/client.properties ]] || fail 'that broker was started without --secure'
        printf '%s\n' "127.0.0.1:$((${2##*:} + 2))" "$folder/client.properties"
        ;;
    esac
}

run() {
    local given=()
    while (($#)) && [[ $1 != -- ]]; do
        given+=("$1")
        shift
    done
    (($# > 1)) || fail 'run needs "-- COMMAND"'
    GABBRO_TEST_KAFKA=$(start --owner $$ "${given[@]}")
    export GABBRO_TEST_KAFKA
    trap 'on_broker stop "$GABBRO_TEST_KAFKA"' EXIT
    "${@:2}"
}

shopt -s inherit_errexit
case ${1-} in
install) install ;;
start) start "${@:2}" ;;
stop | kill | revive | secure) on_broker "$1" "${2-}" ;;
run) run "${@:2}" ;;
serve) serve "${@:2}" ;;
*) fail 'usage: install | start [--owner PID] [--secure] [SETTING=VALUE ...] | stop|kill|revive|secure ADDRESS | run [--secure] [SETTING=VALUE ...] -- COMMAND ... | serve FOLDER [SETTING=VALUE ...]' ;;
esac
