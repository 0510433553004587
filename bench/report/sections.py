"""results.json as Markdown and a chart. A section is empty if the phases behind it have not run."""

import textwrap
from collections.abc import Callable

from bench.lib.process import Json
from bench.report.chart import dot_chart
from bench.report.comparisons import IMPORT_PEERS, NAMES, OPEN_PEERS, PATTERN_PEERS, READ_PEERS, Phases, present
from bench.report.results import LIMITS, RATIOS, Measure, is_of_one_run
from bench.report.tables import figure, format_table, listed, mebibytes

# The comparison behind each of the README's figures.
HEADLINES = {
    "cypher_reads_geomean_vs_best_peer": "cypher_reads",
    "open_reads_geomean_vs_best_peer": "open_reads",
    "cypher_bi_geomean_vs_best_peer": "cypher_bi",
    "cypher_patterns_geomean_vs_best_peer": "patterns",
    "import_vs_best_peer": "imports",
    "sustained_vs_postgresql": None,
    "sustained_open_vs_neo4j": None,
    "reads_geomean_vs_best_peer": "reads",
}


def paragraphs(*texts: str) -> str:
    return "\n\n".join(filter(None, texts))


def bullets(notes: list[str]) -> str:
    return "\n".join(textwrap.fill(f"- {note}", 120, subsequent_indent="  ") for note in notes)


def setting(results: Json) -> str:
    machine, phases = results["machine"], results["phases"]
    versions = {}
    for phase, saved in phases.items():
        if "version" in saved:
            versions[next((name for key, name in NAMES.items() if key in phase), "Gabbro")] = saved["version"]
    days = listed(sorted({saved["run"][:10] for saved in phases.values()}))
    return (
        f"SF{results['scale_factor']:g} on {machine['cores']} cores of {machine['cpu']}, with "
        f"{figure(machine['memory_bytes'] / 2**30)} GiB of memory and {machine['file_system']}, on {days}.\n"
        f"{', '.join(' '.join(each) for each in versions.items())}; "
        f"{'one run' if results['is_one_run'] else 'the phases come from several runs'}."
    )


def remarks(measure: Measure, results: Json) -> str:
    if measure.key not in results["ratios"]:
        return "not measured"
    absent = [NAMES[peer] for peer, phase in measure.peers.items() if phase not in results["phases"]]
    said = {
        "below its floor": results["ratios"][measure.key] < (measure.floor or 0),
        f"without {listed(absent)}": bool(absent),
        "from several runs": not is_of_one_run(measure, results["phases"]),
    }
    return "; ".join(words for words, holds in said.items() if holds)


def ratio_table(results: Json) -> str:
    rows = [
        [
            f"`{each.key}`",
            each.description,
            *map(figure, (results["ratios"].get(each.key), each.floor, each.goal)),
            remarks(each, results),
        ]
        for each in RATIOS
    ]
    return format_table([["key", "measure", "figure", "floor", "goal", "remarks"], *rows])


def wins(rows: list[Json], max_names: int = 100) -> str:
    """Names the rows on which a peer is faster than Gabbro, or counts them if they are too many."""
    lost: dict[str, list[str]] = {}
    for row in rows:
        if row["ratio"] is not None and row["ratio"] < 1:
            lost.setdefault(NAMES[row["best_peer"]], []).append(row["name"])
    return "; ".join(
        f"{peer} on {listed(names) if len(names) <= max_names else f'{len(names)} of {len(rows)}'}"
        for peer, names in lost.items()
    )


def comparison(rows: list[Json], unit: str, more: dict[str, list[float | None]] | None = None) -> str:
    """A table with a column of times for each system that has any, and then `more` columns."""
    if not rows:
        return ""
    systems = [system for system in NAMES if any(f"{system}_{unit}" in row for row in rows)]
    shown = {"us": "µs", "seconds": "s"}.get(unit, unit)
    columns = {"": [row["name"] for row in rows]}
    for system in systems:
        columns[f"{NAMES[system]}, {shown}"] = [
            ("> " if system in row.get("cut_off", []) else "") + figure(row.get(f"{system}_{unit}")) for row in rows
        ]
    columns["ratio"] = [figure(row["ratio"]) for row in rows]
    columns |= {name: list(map(figure, values)) for name, values in (more or {}).items() if any(values)}
    table = format_table([list(columns), *map(list, zip(*columns.values(), strict=True))])
    return paragraphs(table, wins(rows) and textwrap.fill(f"Faster than Gabbro: {wins(rows)}.", 120))


def column(rows: list[Json], key: str) -> list[float | None]:
    return [row[key] for row in rows]


def read_notes(results: Json, table: str, is_plain: bool) -> str:
    """Says which reads each peer has no time for, and why."""
    notes = []
    for peer, saved in present(results["phases"], OPEN_PEERS).items():
        tried = [each for each in saved["statements"] if not (is_plain and each["is_precomputed"])]
        latencies = saved["plain_latencies" if is_plain else "latencies"]
        reasons: dict[str, list[str]] = {}
        for name in [row["name"] for row in results[table]]:
            own = [each for each in tried if each["read"] == name]
            if name not in latencies:
                reasons.setdefault(
                    own[0]["fault"].split(":")[0] + " on" if own else "has no statement for", []
                ).append(name)
            elif own and all(each["is_cut_off"] for each in own):
                reasons.setdefault("was cut off, and counts as having taken the limit, on", []).append(name)
        faults = "".join(f" It {reason} {listed(names)}." for reason, names in reasons.items())
        counts = [len(times) for times in latencies.values()] or [0]
        overhead = f"an empty statement takes {figure(saved['empty_query_us'])} µs"
        notes.append(f"{NAMES[peer]} ran {min(counts)} to {max(counts)} bindings of each read; {overhead}.{faults}")
    return bullets(notes if results[table] else [])


def pattern_notes(phases: Phases) -> str:
    notes = []
    for system, saved in present(phases, {"gabbro": "patterns-gabbro"} | PATTERN_PEERS).items():
        faults = {name: each["fault"].split(":")[0] for name, each in saved["patterns"].items() if "fault" in each}
        for fault in dict.fromkeys(faults.values()):
            notes.append(
                f"{NAMES[system]} {fault} on {listed([name for name in faults if faults[name] == fault])}."
            )
    return bullets(notes)


def import_notes(phases: Phases) -> str:
    without = [NAMES[peer] for peer, saved in present(phases, IMPORT_PEERS).items() if "parquet" not in saved]
    return f"Parquet was not run on {listed(without)}." if without and "import-gabbro" in phases else ""


def sustained_table(phases: Phases) -> str:
    systems = {
        "sustained-c": "Gabbro, C plans",
        "sustained-postgresql": "PostgreSQL",
        "sustained-cypher": "Gabbro, Cypher",
        "sustained-open": "Gabbro, open, over a pipe",
        "sustained-neo4j": "Neo4j, over a pipe",
    }
    headings = ["", "operations/s", "seconds", "updates", "threads", "errors"]
    percentiles = {
        f"{kind}s {name}, µs": (f"{kind}_latency", key)
        for kind in ("read", "update")
        for name, key in (("p99", "p99_us"), ("p99.9", "p999_us"))
    }
    rows = [
        [words, *(figure(phases[phase].get(key, 0)) for key in ("throughput", *headings[2:]))]
        + [figure(phases[phase].get(kind, {}).get(key)) for kind, key in percentiles.values()]
        for phase, words in systems.items()
        if phase in phases
    ]
    return format_table([[*headings, *percentiles], *rows]) if rows else ""


def system_table(phases: Phases) -> str:
    if not {"load", "throughput", "postgresql"} <= phases.keys():
        return ""

    def row(words: str, values: list[Json], describe: Callable[[Json], str]) -> list[str]:
        return [words, *(describe(value) if value else "" for value in values)]

    loads = [phases.get(name, {}) for name in ("load", "load-postgresql", "load-ladybug")]
    rows = [
        ["", "Gabbro", "PostgreSQL", "LadybugDB"],
        row("Load", loads, lambda load: f"{figure(load['seconds'])} s"),
        row(
            "- precomputing, not counted",
            [{}, {}, loads[2]],
            lambda load: f"{figure(load['precompute_seconds'])} s",
        ),
        row("Size", loads, lambda load: mebibytes(load["bytes"])),
    ]
    for mode, words in (("mix", "Interactive v2 mix"), ("updates", "Updates alone")):
        runs: list[Json] = [phases["throughput"][mode], phases["postgresql"][mode], {}]
        rows += [
            row(words, runs, lambda run: f"{figure(run['throughput'])}/s"),
            row("- threads", runs, lambda run: str(run["threads"])),
            row("- window", runs, lambda run: f"{figure(run['updates'])} updates, {figure(run['seconds'])} s"),
        ]
    return format_table(rows)


def limit_section(results: Json) -> str:
    phases, limits, notes = results["phases"], results["limits"], []
    if stream := phases.get("stream"):
        notes.append(
            f"In 2 GiB, the mix ran at {figure(stream['throughput'])} operations/s "
            f"over {figure(stream['updates'])} of the stream's {figure(stream['stream_updates'])} updates, "
            f"with {mebibytes(stream['cache_bytes'])} of cache."
        )
    if deletes := phases.get("deletes"):
        notes.append(f"The deletes removed {figure(100 * deletes['deleted_share'])}% of the nodes.")
    if capped := phases.get("capped"):
        rate = figure(capped["throughput"])
        notes.append(
            f"In 256 MiB, every result equalled the uncapped run's, and the mix ran at {rate} operations/s."
        )
    if scale := phases.get("scale"):

        def reached(key: str) -> str:
            return "stayed below 90% of that" if scale[key] is None else f"reached 90% after {scale[key]:.1f} s"

        notes.append(
            f"SF{10 * results['scale_factor']:g} loaded in {figure(scale['load_seconds'])} s, to "
            f"{mebibytes(scale['bytes'])}. Its full speed, on {scale['threads']} threads, was "
            f"{figure(scale['throughput'])} operations/s. From an empty cache it {reached('cold_start_seconds')}. "
            f"After a restart, with the hot set, it {reached('restart_seconds')}."
        )
    if not notes and not {"two-hop", "threads"} & phases.keys():
        return ""
    rows = [[f"`{each.key}`", each.description, figure(limits.get(each.key)) or "not measured"] for each in LIMITS]
    return paragraphs(format_table([["key", "measure", "figure"], *rows]), bullets(notes))


def sections_of(results: Json) -> dict[str, str]:
    """By the name of each one's place in docs/performance.md."""
    phases, cypher = results["phases"], results["cypher_reads"]
    over_c = figure(results["limits"].get("cypher_reads_vs_c"))
    in_c = {"C plans, ms": column(results["bi"], "gabbro_ms"), "their ratio": column(results["bi"], "ratio")}
    sections = {
        "setting": setting(results),
        "cypher-reads": paragraphs(
            comparison(cypher, "us", {"time over C plans'": column(cypher, "over_c")}),
            over_c and f"As a geometric mean, Cypher takes {over_c} times as long as the plans in C.",
            read_notes(results, "cypher_reads", False),
        ),
        "open-reads": paragraphs(comparison(results["open_reads"], "us"), read_notes(results, "open_reads", True)),
        "reads": comparison(results["reads"], "us"),
        "bi": comparison(results["cypher_bi"], "ms", in_c),
        "patterns": paragraphs(
            comparison(results["patterns"], "seconds", {"count": column(results["patterns"], "count")}),
            pattern_notes(phases),
        ),
        "imports": paragraphs(comparison(results["imports"], "seconds"), import_notes(phases)),
        "sustained": sustained_table(phases),
        "systems": system_table(phases),
        "limits": limit_section(results),
        "ratios": ratio_table(results),
    }
    return {name: text for name, text in sections.items() if text}


def headline(results: Json) -> str:
    """The README's figures."""
    rows = [["measure", "times as fast", "as the fastest of", "where a peer wins"]]
    measures = {each.key: each for each in RATIOS}
    for key, table in HEADLINES.items():
        if key in results["ratios"]:
            measure = measures[key]
            peers = [NAMES[peer] for peer in present(results["phases"], measure.peers) or [key.rpartition("_")[2]]]
            lost = wins(results[table], max_names=4) if table else ""
            words = "The durable mix in plain Cypher, over a pipe" if "neo4j" in key else measure.description
            rows.append([words, figure(results["ratios"][key]), ", ".join(peers), lost])
    cores = results["machine"]["cores"]
    return paragraphs(
        f"On a generated SNB graph of scale factor {results['scale_factor']:g}, with {cores} cores. "
        "A figure for several queries is the\ngeometric mean of their ratios to the fastest peer on each.",
        "\n".join(f"| {' | '.join(row)} |" for row in (rows[0], ["---", "--:", "---", "---"], *rows[1:])),
        "![Median latency of each Interactive read, in Cypher on Gabbro and on each peer](docs/performance.svg)",
    )


def chart_of(results: Json) -> str:
    rows = results["cypher_reads"]
    systems = ["gabbro", *present(results["phases"], READ_PEERS)]
    return dot_chart(
        f"Median latency at SF{results['scale_factor']:g}; further left is faster",
        ["Gabbro, Cypher", *(NAMES[peer] for peer in systems[1:])],
        {row["name"]: [row.get(f"{system}_us") for system in systems] for row in rows},
    )
