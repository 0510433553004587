"""Every phase, with its time budget and the phases that it needs, and the names that stand for several."""

from functools import partial

from bench.lib.workspace import Phase
from bench.phases import bi, graphs, limits, native, postgresql, sustained
from bench.phases.patterns import time_patterns
from bench.phases.reads import time_reads
from bench.systems.client import Client
from bench.systems.duckdb import DuckDB
from bench.systems.gabbro import Gabbro
from bench.systems.ladybug import Ladybug
from bench.systems.neo4j import Neo4j
from bench.systems.neug import NeuG

CLIENTS: dict[str, type[Client]] = {
    "gabbro": Gabbro,
    "duckdb": DuckDB,
    "neug": NeuG,
    "ladybug": Ladybug,
    "neo4j": Neo4j,
}
LOADED = ("load",)

GROUPS: dict[str, dict[str, Phase]] = {
    # These are measures too, so they want a quiet machine.
    "loads": {
        "load": Phase(native.load, 600),
        "load-postgresql": Phase(postgresql.load, 900, LOADED),
        "load-ladybug": Phase(graphs.load_ladybug_reads, 900, LOADED),
    },
    # Nothing in these is timed.
    "prepare": {
        "graphs": Phase(graphs.write_graphs, 900, LOADED),
        **{
            f"graphs-{key}": Phase(partial(graphs.load_graphs, kind), 1200, ("graphs",))
            for key, kind in CLIENTS.items()
        },
        "load-neug": Phase(graphs.load_neug_reads, 900, ("graphs",)),
        "load-duckdb": Phase(bi.load_duckdb, 900, LOADED),
        "bi-reads": Phase(bi.draw_reads, 600, LOADED),
    },
    "latency": {
        "reads": Phase(native.reads, 120, LOADED),
        "cypher": Phase(native.cypher_reads, 180, LOADED),
        "open": Phase(partial(time_reads, Gabbro, "snb"), 240, ("graphs-gabbro",)),
        "postgresql-reads": Phase(postgresql.reads, 180, ("load-postgresql",)),
        "neug": Phase(partial(time_reads, NeuG, "reads"), 240, ("load-neug",)),
        "ladybug": Phase(partial(time_reads, Ladybug, "reads"), 600, ("load-ladybug",)),
        "neo4j": Phase(partial(time_reads, Neo4j, "snb"), 900, ("graphs-neo4j",)),
    },
    "bi": {
        "bi-c": Phase(bi.time_gabbro, 120, ("bi-reads",)),
        "bi-cypher": Phase(bi.in_cypher, 300, ("bi-reads",)),
        "bi-duckdb": Phase(bi.time_duckdb, 180, ("bi-reads", "load-duckdb")),
    },
    "patterns": {
        f"patterns-{key}": Phase(
            partial(time_patterns, kind), 600, (f"graphs-{key}", *([] if kind is Gabbro else ["patterns-gabbro"]))
        )
        for key, kind in CLIENTS.items()
    },
    "import": {
        f"import-{key}": Phase(partial(graphs.time_import, kind), 300, ("graphs",))
        for key, kind in CLIENTS.items()
        if kind is not DuckDB
    },
    "sustained": {
        "sustained-c": Phase(sustained.in_c, 480, LOADED),
        "sustained-postgresql": Phase(postgresql.sustained, 240, ("load-postgresql",)),
        "sustained-cypher": Phase(sustained.in_cypher, 120, LOADED),
        "sustained-open": Phase(sustained.on_open_gabbro, 180, ("graphs-gabbro",)),
        "sustained-neo4j": Phase(sustained.on_neo4j, 420, ("graphs-neo4j",)),
    },
    "windows": {
        "postgresql": Phase(postgresql.windows, 300, ("load-postgresql",)),
        "throughput": Phase(native.throughput, 180, ("postgresql",)),
    },
    "limits": {
        "two-hop": Phase(limits.two_hop, 120, LOADED),
        "threads": Phase(limits.threads, 120, LOADED),
        "stream": Phase(limits.stream, 240, LOADED),
        "deletes": Phase(limits.deletes, 240, LOADED),
        "capped": Phase(limits.capped, 240, LOADED),
    },
}
USUAL_PHASES = {name: phase for group in GROUPS.values() for name, phase in group.items()}
PHASES = USUAL_PHASES | {"scale": Phase(limits.scale, 3600), "thirtyfold": Phase(limits.thirtyfold, 7200)}
