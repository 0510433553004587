"""Works out results.json from the saved phases. A figure is left out if a phase that it needs has not run."""

from collections.abc import Callable
from dataclasses import dataclass, field
from statistics import geometric_mean
from typing import Any

from bench.lib.machine import describe_machine
from bench.lib.process import Json
from bench.report.comparisons import (
    IMPORT_PEERS,
    OPEN_PEERS,
    PATTERN_PEERS,
    READ_PEERS,
    Phases,
    comparisons_of,
    present,
)

UNTIMED = ("graphs", "load-neug", "load-duckdb", "bi-reads", "scale", "thirtyfold")  # prefixes; two are run apart


@dataclass(frozen=True)
class Measure:
    key: str
    description: str
    needs: tuple[str, ...]  # Gabbro's phases, or those without which there is no figure
    value: Callable[[Json], Any]  # of the saved phases and the comparisons together
    peers: dict[str, str] = field(default_factory=dict)  # those that count if they have run, with their phases
    floor: float | None = None
    goal: float | None = None


def over(table: str, summary: Callable[[list[float]], float], key: str = "ratio") -> Callable[[Json], Any]:
    """Summarises a comparison, unless some row has no figure: leaving a query out could only flatter Gabbro."""

    def value(known: Json) -> float | None:
        values = [row[key] for row in known["comparisons"][table]]
        return summary(values) if values and None not in values else None

    return value


def quotient(above: str, below: str) -> Callable[[Json], Any]:
    """Divides two saved values, each named by its phase and its keys, as "throughput.mix.throughput"."""

    def find(known: Any, path: str) -> Any:
        for key in path.split("."):
            known = known[key]
        return known

    return lambda known: find(known, above) / find(known, below)


def of_phases(key: str, description: str, above: str, below: str, *aims: float) -> Measure:
    return Measure(key, description, (above.split(".")[0], below.split(".")[0]), quotient(above, below), {}, *aims)


DUCKDB = {"duckdb": "bi-duckdb"}
LOAD_PEERS = {"postgresql": "load-postgresql", "ladybug": "load-ladybug"}

# Each is above 1 when Gabbro is better.
# fmt: off
RATIOS = [
    Measure("cypher_reads_geomean_vs_best_peer", "Interactive reads in Cypher",
            ("cypher",), over("cypher_reads", geometric_mean), READ_PEERS, 15, 40),
    Measure("cypher_worst_read_vs_best_peer", "The least of those",
            ("cypher",), over("cypher_reads", min), READ_PEERS, 2, 5),
    Measure("open_reads_geomean_vs_best_peer", "The same reads with no schema and nothing precomputed",
            ("open",), over("open_reads", geometric_mean), OPEN_PEERS, 5, 20),
    Measure("cypher_bi_geomean_vs_best_peer", "BI in Cypher",
            ("bi-cypher",), over("cypher_bi", geometric_mean), DUCKDB, 3, 15),
    Measure("cypher_patterns_geomean_vs_best_peer", "Counting ten patterns on two graphs",
            ("patterns-gabbro",), over("patterns", geometric_mean), PATTERN_PEERS, 1.5, 5),
    Measure("import_vs_best_peer", "Import with no schema, the worse of CSV and Parquet",
            ("import-gabbro",), over("imports", min), IMPORT_PEERS, 1.5, 5),
    of_phases("sustained_vs_postgresql", "The durable mix in C plans, over the whole stream",
              "sustained-c.throughput", "sustained-postgresql.throughput", 75, 150),
    Measure("reads_geomean_vs_best_peer", "Interactive reads in C plans",
            ("reads",), over("reads", geometric_mean), READ_PEERS, 60, 100),
    Measure("worst_read_vs_best_peer", "The least of those", ("reads",), over("reads", min), READ_PEERS),
    Measure("bi_geomean_vs_best_peer", "BI in C plans", ("bi-c",), over("bi", geometric_mean), DUCKDB),
    of_phases("sustained_cypher_vs_neo4j", "The durable mix in Cypher, in the caller's process",
              "sustained-cypher.throughput", "sustained-neo4j.throughput"),
    of_phases("sustained_open_vs_neo4j", "The same with Neo4j's statements and graph, over a pipe",
              "sustained-open.throughput", "sustained-neo4j.throughput"),
    of_phases("throughput_vs_postgresql", "The durable mix in C plans, on a short window",
              "throughput.mix.throughput", "postgresql.mix.throughput"),
    of_phases("updates_vs_postgresql", "Updates alone, durable, with cascades",
              "throughput.updates.throughput", "postgresql.updates.throughput"),
    Measure("load_vs_best_peer", "SNB's CSV to ready, with its schema", ("load", *LOAD_PEERS.values()),
            lambda known: min(known[phase]["seconds"] for phase in LOAD_PEERS.values()) / known["load"]["seconds"]),
    of_phases("size_vs_postgresql", "Bytes on disk", "load-postgresql.bytes", "load.bytes"),
]


def last_fifth_vs_first(known: Json) -> Any:
    fifths = known["stream"]["fifths"]
    return fifths[4]["throughput"] / fifths[0]["throughput"] if len(fifths) == 5 else None


def miss_percent(known: Json) -> Any:
    stream = known["stream"]
    return 100 * stream["cache_misses"] / (stream["cache_hits"] + stream["cache_misses"])


LIMITS = [
    Measure("cypher_reads_vs_c", "Read time in Cypher over that in C plans, geometric mean",
            ("cypher", "reads"), over("cypher_reads", geometric_mean, "over_c")),
    of_phases("two_hop_vs_array", "Two-hop time, public API over plain array",
              "two-hop.api_us", "two-hop.array_us"),
    of_phases("two_threads_vs_one", "Read throughput, two threads over one", "threads.two", "threads.one"),
    Measure("last_fifth_vs_first", "Throughput, last fifth of the stream over first",
            ("stream",), last_fifth_vs_first),
    of_phases("tombstones_warm", "Read time after deletes over after compaction",
              "deletes.deleted.warm_us", "deletes.compacted.warm_us"),
    of_phases("tombstones_uncached", "The same with the cache off",
              "deletes.deleted.uncached_us", "deletes.compacted.uncached_us"),
    of_phases("tombstones_settled", "The same, after a dozen more passes",
              "deletes.deleted.settled_us", "deletes.compacted.settled_us"),
    Measure("warm_miss_percent", "Cache misses in 2 GiB, % of look-ups", ("stream",), miss_percent),
    of_phases("warm_peak_vs_budget", "Peak memory over a 2 GiB budget",
              "stream.peak_bytes", "stream.budget_bytes"),
    of_phases("capped_peak_vs_budget", "Peak memory over a 256 MiB budget",
              "capped.peak_bytes", "capped.budget_bytes"),
    of_phases("capped_rate_vs_warm", "Throughput in 256 MiB over that in 2 GiB",
              "capped.throughput", "capped.warm_throughput"),
    of_phases("tenfold_rate", "Throughput in 4 GiB, ten times the data over the data",
              "scale.throughput", "scale.small_throughput"),
    of_phases("tenfold_load_time", "Load time in 4 GiB, ten times the data",
              "scale.load_seconds", "scale.small_load_seconds"),
    Measure("tenfold_peak_vs_budget", "Its peak memory over the budget, load or run", ("scale",),
            lambda k: max(k["scale"]["load_peak_bytes"], k["scale"]["peak_bytes"]) / k["scale"]["budget_bytes"]),
]
# fmt: on


def is_of_one_run(measure: Measure, phases: Phases) -> bool:
    used = [*(phases[name] for name in measure.needs), *present(phases, measure.peers).values()]
    return len({phase["run"] for phase in used}) == 1


def with_earlier_keys(phases: Phases) -> Phases:
    """Copies each peer's load and latencies to where release 1.0's results.json has them."""
    merged = dict(phases)
    for peer in {"postgresql", "ladybug"} & phases.keys():
        load = phases.get(f"load-{peer}", {})
        described = {key: load[key] for key in ("version", "settings") if key in load}
        merged[peer] = phases.get(f"{peer}-reads", {}) | described | phases[peer] | {"load": load}
    return merged


def results_of(scale_factor: float, phases: Phases) -> Json:
    comparisons = comparisons_of(phases)
    known = {**phases, "comparisons": comparisons}

    def values(measures: list[Measure]) -> dict[str, float]:
        found = {each.key: each.value(known) for each in measures if set(each.needs) <= phases.keys()}
        return {key: value for key, value in found.items() if value is not None}

    return {
        "scale_factor": scale_factor,
        "machine": describe_machine(),
        "is_one_run": len({phase["run"] for name, phase in phases.items() if not name.startswith(UNTIMED)}) == 1,
        "ratios": values(RATIOS),
        "limits": values(LIMITS),
        **comparisons,
        "phases": with_earlier_keys(phases),
    }
