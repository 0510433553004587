"""The durable mix for as long as the stream or a time limit lasts. PostgreSQL's is with its other phases."""

import json
import shlex
import shutil
import sys

from bench.lib.machine import CORES, MEMORY
from bench.lib.process import GABBRO, Json, run
from bench.lib.throughput import summary
from bench.lib.workspace import Workspace
from bench.phases.graphs import database_name
from bench.phases.native import IN_CYPHER, copy_of, player
from bench.systems.gabbro import Gabbro
from bench.systems.neo4j import Neo4j

CYPHER_SECONDS = 30
WARM_UP_SECONDS = {"Gabbro": 3, "Neo4j": 90}  # Neo4j plans each statement, and its JVM compiles


def in_c(work: Workspace) -> Json:
    (step,) = player(work)([f"mix:{CORES}:0:1"])
    return summary(step, [])


def in_cypher(work: Workspace) -> Json:
    (step,) = player(work, *IN_CYPHER)([f"mix:{CORES}:{CYPHER_SECONDS}:1"])
    return summary(step, [])


def over_pipe(work: Workspace, system: str, *command: object) -> Json:
    """Runs the portable statements. A worker waits for each answer, so there are two for each core."""
    target = f"pipe:{shlex.join(map(str, command))}"
    times = ("--warmup", WARM_UP_SECONDS[system], "--duration", CYPHER_SECONDS)
    # The status is 1 if an operation failed, as a read that races a delete may on Neo4j. The report counts those.
    flags = ("--in-place", "--threads", 2 * CORES, "--json", *times)
    result = json.loads(run(GABBRO, "run", target, work.data(), *flags, statuses=(0, 1)))
    kept = ("throughput", "operations", "updates", "seconds", "errors", "by_operation")
    return {"threads": 2 * CORES} | {key: result[key] for key in kept}


def on_open_gabbro(work: Workspace) -> Json:
    with copy_of(work, database_name(Gabbro, "snb")) as copy:
        return over_pipe(work, Gabbro.name, GABBRO, "exec", copy, "--warm", *MEMORY)


def on_neo4j(work: Workspace) -> Json:
    with work.scratch() as copy:
        shutil.copytree(work.path(database_name(Neo4j, "snb")), copy)
        with Neo4j.serve(copy) as url:
            return over_pipe(work, Neo4j.name, sys.executable, "clients/adapters/bolt.py", url)
