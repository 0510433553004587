"""LadybugDB, with prepared statements."""

import importlib.metadata
import json
import re
import warnings
from pathlib import Path
from typing import Any

from bench.lib.agreement import Rows
from bench.lib.files import folder_bytes, read_sections
from bench.lib.graph import Graph
from bench.lib.machine import MEMORY_BYTES
from bench.lib.process import Json, seconds_of
from bench.systems.client import Client

ONE_THREAD = "// On one thread, which suits a short statement.\n"
SHORT_READS = re.compile(r"is\d|ic7|ic8|ic11")


def open_database(folder: Path, read_only: bool = False) -> Any:
    import ladybug

    folder.mkdir(parents=True, exist_ok=True)
    return ladybug.Database(str(folder / "graph"), buffer_pool_size=MEMORY_BYTES, read_only=read_only)


def connect(database: Any, threads: int = 0) -> Any:
    import ladybug

    return ladybug.Connection(database, num_threads=threads)


class Ladybug(Client):
    name = "LadybugDB"

    def __init__(self, location: str) -> None:
        warnings.simplefilter("ignore", DeprecationWarning)  # of prepare(), which is the faster way
        self.database = open_database(Path(location), read_only=True)
        self.connections = {False: connect(self.database), True: connect(self.database, 1)}
        self.prepared: dict[str, tuple[Any, Any]] = {}
        self.enforced_seconds = 0.0

    def version(self) -> str:
        return importlib.metadata.version("ladybug")

    def execute(self, statement: str, parameters: Json) -> Rows:
        if self.limit_seconds != self.enforced_seconds:
            self.enforced_seconds = self.limit_seconds
            for connection in self.connections.values():
                connection.set_query_timeout(round(1000 * self.limit_seconds))
        if statement not in self.prepared:
            connection = self.connections[statement.startswith(ONE_THREAD)]
            self.prepared[statement] = connection, connection.prepare(statement)
        connection, prepared = self.prepared[statement]
        rows: Rows = connection.execute(prepared, parameters).get_all()
        return rows

    @staticmethod
    def load(folder: Path, graph: Graph, extension: str) -> None:
        types = {"BIGINT": "INT64", "VARCHAR": "STRING", "VARCHAR[]": "STRING[]"}
        with open_database(folder) as database, connect(database) as connection:
            for statement in graph.copy_statements(extension, types, "header=true, auto_detect=false"):
                connection.execute(statement)

    @staticmethod
    def reads() -> dict[str, list[str]]:
        return {
            op: statements + [ONE_THREAD + text for text in statements if SHORT_READS.fullmatch(op)]
            for op, statements in read_sections("ladybug/reads.cypher").items()
        }


def type_of(column: str) -> str:
    if re.search(r"^id$|Id$|^classYear$|^workFrom$", column):
        return "INT64"
    return {"creationDate": "TIMESTAMP", "birthday": "DATE", "length": "INT32"}.get(column, "STRING")


def load_clause(files: list[Path]) -> str:
    """The clause that reads the files, with nothing left to guess."""
    with files[0].open() as first:
        columns = ", ".join(f"{column} {type_of(column)}" for column in first.readline().strip().split("|"))
    paths = json.dumps([str(file) for file in files])
    return f"LOAD WITH HEADERS ({columns}) FROM {paths} (header = true, delim = '|', auto_detect = false)"


def snapshot_files(data: Path, entity: str) -> list[Path]:
    return sorted(data.glob(f"initial_snapshot/*/{entity}/*.csv"))


def write_roots(data: Path, file: Path) -> Path:
    """Writes each comment's id with that of its thread's post. A recursive pattern takes LadybugDB far longer."""
    parents = {}
    for part in snapshot_files(data, "Comment"):
        for line in part.read_bytes().splitlines()[1:]:
            fields = line.split(b"|")
            parents[int(fields[1])] = int(fields[-2] or fields[-1])
    with file.open("w") as out:
        out.write("id|PostId\n")
        for comment, root in parents.items():
            while root in parents:
                root = parents[root]
            out.write(f"{comment}|{root}\n")
    return file


def load_for_reads(folder: Path, data: Path) -> Json:
    """The time and size leave out the precomputed edges, which is to LadybugDB's advantage."""
    sections = read_sections("ladybug/load.cypher")

    def run_section(name: str) -> None:
        for statement in sections[name]:
            text = re.sub(r"FILES\((\w+)\)", lambda match: load_clause(snapshot_files(data, match[1])), statement)
            connection.execute(
                re.sub("ROOTS", lambda _: load_clause([write_roots(data, folder / "roots.csv")]), text)
            )

    with open_database(folder) as database, connect(database) as connection:
        seconds = seconds_of(run_section, "tables") + seconds_of(run_section, "rows")
        loaded = {"seconds": seconds, "bytes": folder_bytes(folder)}
        return loaded | {"precompute_seconds": seconds_of(run_section, "precomputed")}
