"""The phases that measure Gabbro against itself, and against the machine."""

import json
import math
import shutil
from pathlib import Path
from statistics import geometric_mean, mean, median

from bench.lib.files import folder_bytes, write_text
from bench.lib.machine import CORES, GIB, MEMORY, MIB
from bench.lib.process import GABBRO, MEASURE, BenchError, Json, Measured, Word, measure, run, run_measured
from bench.lib.sample import Latencies, time_sample, time_stages
from bench.lib.workspace import Workspace
from bench.phases.native import DATABASE, copy_of, player

WARM_BYTES = 2 * GIB
CAPPED_BYTES = 256 * MIB
SCALE_BYTES = 4 * GIB
MAX_STREAM_SECONDS = 150
SMALL_SECONDS = 10
COLD_SECONDS = 60
RESTART_SECONDS = 30
THIRTYFOLD_BYTES = 12 * GIB  # the budget
THIRTYFOLD_DISK_BYTES = 48 * GIB  # at SF30
KEPT_DAYS = 2
RUN_UPDATES = 40_000  # at most, for each unit of the scale factor: about half of those days
DELETE_EVERY = 20
UNCACHED_ROUNDS = 3
UNCACHED_STAGES = 5


def two_hop(work: Workspace) -> Json:
    with copy_of(work) as copy:
        turns = measure("two-hop", copy, *MEMORY)
    return {key: median(turn[key] for turn in turns) for key in ("api_us", "array_us")}


def threads(work: Workspace) -> Json:
    _, *steps = player(work)([f"reads:{count}:1.5:1" for count in (2, 1, 2, 1, 2, 1, 2)])
    rates = [median(step["throughput"] for step in steps if step["threads"] == count) for count in (1, 2)]
    return {"one": rates[0], "two": rates[1]}


def stream(work: Workspace) -> Json:
    """The whole update stream, with a memory budget whose cache should hold all that it reads."""
    count = work.saved("throughput").get("mix", {}).get("threads", CORES)
    with copy_of(work) as copy:
        step = f"mix:{count}:{MAX_STREAM_SECONDS}:1"
        played = run_measured(MEASURE, "play", copy, work.data(), step, "--memory", WARM_BYTES)
    (figures,) = json.loads(played.output)
    del figures["timeline"]
    return {**figures, "budget_bytes": WARM_BYTES, "peak_bytes": played.peak_bytes}


def typical(latencies: Latencies) -> float:
    return geometric_mean(map(median, latencies.values()))


def deletes(work: Workspace) -> Json:
    """Deletes make the graph smaller, so the fair comparison is with the same graph once compaction has removed the
    tombstones: with the cache, straight after the deletes; and without it, when every read meets the tombstones."""

    def both(*flags: Word) -> Json:
        warm = time_sample(work, copy, *MEMORY, *flags)
        uncached = time_stages(
            work, copy, *MEMORY, "--cache", "off", rounds=UNCACHED_ROUNDS, stages=UNCACHED_STAGES
        )
        return {"warm_us": typical(warm), "uncached_us": typical(uncached[0]), "settled_us": typical(uncached[-1])}

    def nodes() -> int:
        return int(sum(json.loads(run(GABBRO, "stats", copy, "--json"))["nodes"].values()))

    with copy_of(work) as copy:
        before = nodes()
        deleted = both("--delete-every", DELETE_EVERY)
        run(GABBRO, "compact", copy, *MEMORY)
        return {"deleted_share": 1 - nodes() / before, "deleted": deleted, "compacted": both()}


def capped(work: Workspace) -> Json:
    """A difference from the uncapped run fails the phase."""
    database, sample = work.path(DATABASE), work.path("uncapped.v2")

    def play(budget: int) -> Measured:
        window = ("--warmup", 2, "--duration", 6)
        return run_measured(GABBRO, "run", database, work.data(), *window, "--json", "--memory", budget)

    write_text(sample, run(MEASURE, "sample", database, work.data(), "--rounds", 10, "--updates", 300, *MEMORY))
    validated = run_measured(GABBRO, "validate", database, sample, "--memory", CAPPED_BYTES)
    played = play(CAPPED_BYTES)
    return {
        "budget_bytes": CAPPED_BYTES,
        "peak_bytes": max(validated.peak_bytes, played.peak_bytes),
        "throughput": json.loads(played.output)["throughput"],
        "warm_throughput": json.loads(play(WARM_BYTES).output)["throughput"],
    }


def final_rate(timeline: list[Json]) -> float:
    """The mean throughput of the last quarter."""
    return float(mean(interval["throughput"] for interval in timeline[-math.ceil(len(timeline) / 4) :]))


def seconds_to_reach(rate: float, timeline: list[Json]) -> float | None:
    """When the first twentieth of the run whose mean throughput is 90% of `rate` starts, if there is one."""
    rates, span = [interval["throughput"] for interval in timeline], math.ceil(len(timeline) / 20)
    starts = (i for i in range(len(rates) - span + 1) if mean(rates[i : i + span]) >= 0.9 * rate)
    return next((timeline[i - 1]["seconds"] if i else 0.0 for i in starts), None)


def scale(work: Workspace) -> Json:
    """Loads and runs ten times the data within a fixed memory budget: from nothing, and again after a restart."""
    memory = ("--memory", SCALE_BYTES)
    small_data, large_data = work.data(), work.data(10)

    def from_empty_cache(seconds: float, share: float) -> tuple[Json, int]:
        step = f"mix:{2 * CORES}:{seconds}:{share}"
        played = run_measured(MEASURE, "play", database, large_data, step, "--cold", *memory)
        return json.loads(played.output)[0], played.peak_bytes

    with work.scratch() as database:
        small = run_measured(GABBRO, "load", database, small_data, *memory)
        (warm,) = measure("play", database, small_data, f"mix:{CORES}:{SMALL_SECONDS}:0.25", *memory)
    with work.scratch() as database:
        large = run_measured(GABBRO, "load", database, large_data, *memory)
        size = folder_bytes(database)
        cold, cold_peak = from_empty_cache(COLD_SECONDS, 0.25)
        if not (database / "HOT").exists():
            raise BenchError("the first run left no hot set for the restart")
        restarted, restarted_peak = from_empty_cache(RESTART_SECONDS, 0.5)
    rate = max(final_rate(cold["timeline"]), final_rate(restarted["timeline"]))
    return {
        "budget_bytes": SCALE_BYTES,
        "small_load_seconds": small.seconds,
        "small_throughput": warm["throughput"],
        "load_seconds": large.seconds,
        "bytes": size,
        "load_peak_bytes": large.peak_bytes,
        "peak_bytes": max(cold_peak, restarted_peak),
        "threads": cold["threads"],
        "seconds": cold["seconds"],
        "throughput": rate,
        "cold_start_seconds": seconds_to_reach(rate, cold["timeline"]),
        "restart_seconds": seconds_to_reach(rate, restarted["timeline"]),
        "timelines": {"cold": cold["timeline"], "restart": restarted["timeline"]},
    }


def shrink(data: Path) -> None:
    """Keeps only the first days of the update stream, and compresses the initial snapshot."""
    days = list(data.glob("*/dynamic/*/batch_id=*"))
    kept = sorted({day.name for day in days})[:KEPT_DAYS]
    for day in days:
        if day.name not in kept:
            shutil.rmtree(day)
    run("zstd", "-1", "--quiet", "--rm", "-r", data / "initial_snapshot")


def thirtyfold(work: Workspace) -> Json:
    """Generates, loads, runs and crashes thirty times the data, in as little disk space as it can."""
    scale_factor, steps = 30 * work.scale_factor, dict[str, Json]()

    def step(command: str, *words: Word) -> Json:
        ran = run_measured(GABBRO, command, *words, "--json")
        steps[command] = {"seconds": ran.seconds, "cpu_seconds": ran.cpu_seconds, "peak_bytes": ran.peak_bytes}
        return dict(json.loads(ran.output))

    needed = THIRTYFOLD_DISK_BYTES * work.scale_factor
    if shutil.disk_usage(work.folder).free < needed:
        raise BenchError(f"SF{scale_factor:g} needs {needed / GIB:.0f} GiB of free disk space in {work.folder}")
    with work.scratch() as folder:
        folder.mkdir()
        data, database, memory = folder / "data", folder / "db", ("--memory", THIRTYFOLD_BYTES)
        data_bytes = step("generate", data, "--sf", scale_factor)["bytes"]
        shrink(data)
        step("load", database, data, *memory)
        size = folder_bytes(database)
        shutil.rmtree(data / "initial_snapshot/dynamic")
        mix = (database, data, "--in-place", "--sf", scale_factor, "--threads", 2 * CORES, *memory)
        throughput = step("run", *mix, "--duration", 60, "--updates", round(RUN_UPDATES * scale_factor))[
            "throughput"
        ]
        (crash,) = step("audit", *mix, "--crashes", 1, "--during", "random", "--duration", 10)["crashes"]
    return {"steps": steps, "data_bytes": data_bytes, "bytes": size, "throughput": throughput, "crash": crash}
