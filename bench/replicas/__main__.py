"""What a log on Kafka costs, and how replicas and failover perform, on the broker at $GABBRO_TEST_KAFKA."""

import argparse
import os
import sys
import tempfile
import time
from pathlib import Path

from bench.lib.files import write_json
from bench.lib.machine import describe_machine
from bench.lib.process import BenchError, Json
from bench.replicas.measures import MEASURES, Copies

RESULT = Path("build/bench/replicas.json")


def table_of(result: Json) -> list[tuple[str, str]]:
    def rates(key: str, first: str, second: str) -> str:
        rate = result[key]
        return f"{rate['ratio']:.2f} = {rate[first]:,.0f} / {rate[second]:,.0f} a second"

    def times(spread: Json, unit: str) -> str:
        return f"median {spread['median']:.2f}, 99% {spread['p99']:.2f}, worst {spread['max']:.2f} {unit}"

    return [
        ("Interactive mix, with the log over without", rates("mix_per_second", "with_log", "without")),
        ("Updates alone, with the log over without", rates("updates_per_second", "with_log", "without")),
        ("A replica's apply rate over the writer's", rates("applied_per_second", "replica", "writer")),
        ("Reads, on a replica over with no log", rates("reads_per_second", "replica", "without")),
        ("One client's commit, with the log", times(result["commit_ms"]["with_log"], "ms")),
        ("One client's commit, without", times(result["commit_ms"]["without"], "ms")),
        ("From acknowledged to readable on a replica", times(result["acknowledged_to_readable_ms"], "ms")),
        (f"Lag, at {result['lag_at_updates_per_second']:,.0f} updates a second", times(result["lag_ms"], "ms")),
        ("From a writer's death to the next commit", times(result["failover_seconds"], "s")),
        ("The initial graph, into the log", f"{result['into_log_seconds']:.1f} s"),
        ("A new replica, from the log", f"{result['from_log_seconds']:.1f} s"),
    ]


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m bench.replicas", description=__doc__)
    parser.add_argument("--sf", type=float, default=0.3, help="the scale factor")
    scale_factor = parser.parse_args().sf
    start = time.monotonic()
    RESULT.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=RESULT.parent, prefix="replicas-") as folder:
        copies = Copies(Path(folder), scale_factor, os.environ["GABBRO_TEST_KAFKA"])
        result: Json = {"machine": describe_machine(), "scale_factor": scale_factor, **copies.first_copy}
        for measure in MEASURES:
            print(f"{time.monotonic() - start:4.0f} s  {measure.__name__.replace('_', ' ')}", file=sys.stderr)
            result |= measure(copies)
    write_json(RESULT, {**result, "seconds": time.monotonic() - start})
    for name, figure in table_of(result):
        print(f"{name:46}{figure}")
    print(
        f"SF{scale_factor:g}. One broker shares this machine's cores, and does not sync its disk. Wrote {RESULT}."
    )


try:
    main()
except BenchError as error:
    sys.exit(str(error))
