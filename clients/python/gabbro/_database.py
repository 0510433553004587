"""Opening a database, and all that is done with an open one."""

import itertools
import json
import os
import re
import time
from collections.abc import Callable, Mapping
from types import TracebackType
from typing import Any, Literal, NamedTuple, TypeVar

from gabbro import _constants, _native
from gabbro._errors import ConflictError, UnavailableError
from gabbro._imports import End, FilePath, Imported, Option, Source, end_options, load, path_bytes
from gabbro._networkx import GraphImport
from gabbro._result import Result
from gabbro._transaction import Transaction, milliseconds_of

Isolation = Literal["snapshot", "serializable", "read_committed"]
Role = Literal["none", "writer", "replica", "offline"]
_Outcome = TypeVar("_Outcome")

_MAX_OPTIMISTIC_ATTEMPTS = 4
_MIN_FAVOUR_SECONDS = 0.05
_ROLES: tuple[Role, ...] = ("none", "writer", "replica", "offline")  # gb_role, in order
_MAX_LOG_TIMEOUT_MS = 2**32 - 1
_MAX_WAIT_MS = 100  # of one call of the library, so that Ctrl-C and close() can end a long wait


class Lag(NamedTuple):
    """How far a replica is behind: the time since it last knew that it had every commit, and the messages left."""

    seconds: float
    messages: int


def _choose(what: str, choices: Mapping[str, int], name: str) -> int:
    if name not in choices:
        raise ValueError(f"{what} must be one of {', '.join(map(repr, choices))}, not {name!r}")
    return choices[name]


def _bytes_of(memory: int | str) -> int:
    size = re.fullmatch(r"(\d+(?:\.\d+)?) ?(?:([KMGT])i?)?B?", str(memory), re.IGNORECASE)
    count = int(float(size[1]) * 1024 ** " KMGT".index((size[2] or " ").upper())) if size else 0
    if not 0 < count < 2**63:
        raise ValueError(f"memory must be a number of bytes, or a size such as '512M' or '4G', not {memory!r}")
    return count


def open(
    path: FilePath,
    *,
    read_only: bool = False,
    create: bool = True,
    memory: int | str | None = None,
    durable: bool = True,
    schema: Mapping[str, Any] | None = None,
    log: str | None = None,
    replica: bool = False,
    log_settings: FilePath | None = None,
    log_timeout: float = 10,
) -> "Database":
    """Opens the database in the folder `path`.

    Args:
        read_only: Read the graph as it is now, even while another process writes it.
        create: If the folder is missing or empty, make an open database, which learns its schema from the data.
        memory: The memory budget, in bytes or as "4G". By default it is a quarter of what the process may use.
        durable: If false, commits are not synced: they survive a crash of the process, but not of the machine.
        schema: A declared schema, as in a schema file, to create the database with or to add to it.
        log: A log on Kafka, as "kafka://HOST:PORT/TOPIC". The folder catches up, and becomes the log's one writer.
        replica: Follow the log and serve reads, instead of becoming its writer.
        log_settings: A file of librdkafka's settings, such as those for TLS and SASL, one `name=value` a line.
        log_timeout: How many seconds a call waits while Kafka makes no progress.
    """
    if log is None and (replica or log_settings is not None):
        raise ValueError(f"{'replica' if replica else 'log_settings'} needs a log")
    if log is not None and read_only:
        raise ValueError("read_only cannot go with a log; replica=True follows the log, and refuses writes")
    if replica and schema is not None:
        raise ValueError("a replica takes its schema from the log")
    flags = 0 if durable else _constants.OPEN_RELAXED
    if read_only:
        flags = _constants.OPEN_READ_ONLY
    elif replica:
        flags |= _constants.OPEN_REPLICA
    elif create and schema is None:
        flags |= _constants.OPEN_CREATE
    if schema is not None and not create:  # the library would create a database that has a schema
        if log is None:
            open(path, read_only=True).close()
        else:
            open(path, create=False, log=log, log_settings=log_settings, log_timeout=log_timeout).close()
    schema_json = None if schema is None else json.dumps(schema)
    handle = _native.open(
        path_bytes(path),
        flags,
        schema_json,
        0 if memory is None else _bytes_of(memory),
        log,
        b"" if log_settings is None else path_bytes(log_settings),
        min(milliseconds_of(log_timeout), _MAX_LOG_TIMEOUT_MS),
    )
    return Database(handle, os.fspath(path), read_only, log_timeout)


class Database:
    """An open database, from `gabbro.open()`. Any number of threads may share it.

    It closes at the end of a `with` block, when it is collected, or when the program exits.
    """

    __slots__ = ("__weakref__", "_handle", "_log_timeout", "path", "read_only")

    def __init__(self, handle: _native.Database, path: str, read_only: bool, log_timeout: float) -> None:
        self._handle = handle
        self._log_timeout = log_timeout
        self.path = path
        self.read_only = read_only

    # ---- Statements and transactions ----

    def execute(
        self, statement: str, parameters: Mapping[str, object] | None = None, *, timeout: float | None = None
    ) -> Result:
        """Runs a Cypher statement as a transaction of its own, which is retried on conflicts.

        After `timeout` seconds, the statement stops with CancelledError.
        """
        timeout_ms = 0 if timeout is None else milliseconds_of(timeout)
        return Result(self._handle.execute(statement, parameters, timeout_ms), statement)

    def transaction(self, isolation: Isolation = "snapshot", *, read_only: bool = False) -> Transaction:
        """Begins a transaction. A read-only one never conflicts."""
        flags = _choose("isolation", _constants.ISOLATIONS, isolation)
        return Transaction(
            self._handle.begin(flags | (_constants.TXN_READ_ONLY if read_only or self.read_only else 0))
        )

    def run(
        self, body: Callable[[Transaction], _Outcome], isolation: Isolation = "snapshot", *, read_only: bool = False
    ) -> _Outcome:
        """Calls `body` in a transaction, and again after each conflict, until it commits. Returns what `body` does.

        After four conflicts, other threads' commits wait while it runs, so that a long transaction cannot starve.
        """
        seconds = 0.0
        for attempt in itertools.count():
            if attempt >= _MAX_OPTIMISTIC_ATTEMPTS:
                self._handle.favour(2 * seconds + _MIN_FAVOUR_SECONDS)
            start = time.monotonic()
            try:
                with self.transaction(isolation, read_only=read_only) as transaction:
                    outcome = body(transaction)
                break
            except ConflictError:
                seconds = max(seconds, time.monotonic() - start)
            finally:
                self._handle.favour(0)
        return outcome

    # ---- Data in and out ----

    def import_nodes(
        self,
        label: str | None,
        data: Source,
        *,
        key: str | None = None,
        rename: Mapping[str, str | None] | None = None,
        skip_bad_rows: bool = False,
        **options: Option,
    ) -> Imported:
        """Adds a node for each row of a file, or of a table of pandas, Polars or Arrow: all of them, or none.

        Args:
            label: One label, or several as "A:B". With None, the column `_labels` gives them.
            key: The column by which edges name a node. It gets a unique index.
            rename: New names for columns. None leaves a column out.
            skip_bad_rows: Leave out the rows that cannot go in, and load the rest.
            options: How a file is written, such as `delimiter=";"` or `dates="day-first"`.
        """
        return load(
            self._handle, _constants.SOURCE_NODES, label, data, {**options, "key": key}, rename, skip_bad_rows
        )

    def import_edges(
        self,
        type: str | None,
        data: Source,
        *,
        source: End | None = None,
        target: End | None = None,
        rename: Mapping[str, str | None] | None = None,
        skip_bad_rows: bool = False,
        **options: Option,
    ) -> Imported:
        """Adds an edge for each row, as `import_nodes()` does nodes.

        `source` and `target` are each a label and the column that holds the keys of such nodes, or just the column.
        """
        settings = {**options, **end_options("from", source), **end_options("to", target)}
        return load(self._handle, _constants.SOURCE_EDGES, type, data, settings, rename, skip_bad_rows)

    def import_graph(self, path: FilePath) -> Imported:
        """Adds the graph in a GraphML file, or in a folder that `export()` wrote."""
        return load(self._handle, _constants.SOURCE_GRAPH, None, path, {}, None, False)

    def import_networkx(
        self, graph: Any, *, label: str = "Node", type: str = "EDGE", key: str | None = "id"
    ) -> Imported:
        """Adds a NetworkX graph in one transaction. Its attributes become properties.

        The attributes `_labels` and `_type` take the place of `label` and `type`. Each node's name is stored in the
        property `key`, which first gets a unique index. An undirected edge is stored once, in either direction.
        """
        planned = GraphImport(graph, label, type, key)
        for statement in planned.constraints():
            self.execute(statement)
        self.run(lambda transaction: planned.write(transaction.execute))
        return Imported(graph.number_of_nodes(), graph.number_of_edges())

    def export(self, folder: FilePath, format: Literal["csv", "parquet", "graphml", "neo4j"] = "csv") -> list[str]:
        """Writes one snapshot of the graph to a new folder. Returns notes on what the format holds only in part."""
        return self._handle.export(path_bytes(folder), _choose("format", _constants.EXPORT_FORMATS, format))

    # ---- Maintenance ----

    def backup(self, path: FilePath) -> None:
        """Copies the database to a new folder, with every commit so far. The copy opens as any database does."""
        self._handle.backup(path_bytes(path))

    def check(self) -> list[str]:
        """Checks every record, edge, index and count. Returns the first 1,000 problems: none, if all is well."""
        return self._handle.check()

    def compact(self) -> None:
        """Rewrites the files without deleted and overwritten data."""
        self._handle.compact()

    def warm(self) -> None:
        """Reads the graph into the cache, as far as the memory budget allows."""
        self._handle.warm()

    def schema(self) -> dict[str, Any]:
        """The labels, edge types, properties and indexes, as in a schema file."""
        return dict(json.loads(self._handle.schema()))

    def stats(self) -> dict[str, int]:
        """Counts of events since the database was opened, such as `commits`, and sizes, such as `memory_bytes`."""
        return {name: self._handle.counter(i) for i, name in enumerate(_constants.COUNTERS)}

    # ---- Replicas and failover ----

    @property
    def role(self) -> Role:
        """Its role in its log: "writer" or "replica"; "offline" if opened without it; "none" if it has no log."""
        return _ROLES[self._handle.standing()[0]]

    @property
    def position(self) -> int:
        """The number in the log of the last commit that a read sees, which is the same on every copy; or 0."""
        return self._handle.standing()[1]

    @property
    def lag(self) -> Lag:
        """How far a replica is behind its log. The time grows while Kafka is out of reach."""
        counts = self.stats()
        return Lag(counts["lag_ms"] / 1000, counts["lag_messages"])

    def wait_for(self, position: int, *, timeout: float | None = None) -> None:
        """Waits until reads see `position`, such as the writer's after a commit.

        After `timeout` seconds, by default the `log_timeout` of `open()`, it raises UnavailableError.
        """
        if not 0 <= position < 2**64:
            raise ValueError(f"a position is a whole number of 64 bits, not {position!r}")
        left_ms = milliseconds_of(self._log_timeout if timeout is None else timeout)
        deadline_ms = time.monotonic_ns() // 10**6 + left_ms
        while not self._handle.wait_for(position, min(left_ms, _MAX_WAIT_MS)):
            left_ms = deadline_ms - time.monotonic_ns() // 10**6
            if left_ms <= 0:
                raise UnavailableError(f"position {position} did not arrive in time: this is at {self.position}")

    def check_log(self) -> None:
        """Raises whatever keeps the database from its log. UnavailableError passes, and any other is final."""
        self._handle.check_log()

    def promote(self) -> None:
        """Makes a replica the log's writer, and fences the writer before. Open transactions stay read-only."""
        self._handle.promote()

    def detach(self) -> None:
        """Parts a database that was opened without its log from that log, for good. It then takes writes."""
        self._handle.detach()

    # ---- Closing ----

    @property
    def closed(self) -> bool:
        """Whether the database is closed. In a forked child it is."""
        return not self._handle.is_open()

    def close(self) -> None:
        """Cancels other threads' statements, aborts open transactions, and closes. Closing again does nothing."""
        self._handle.close()

    def __enter__(self) -> "Database":
        return self

    def __exit__(
        self, kind: type[BaseException] | None, error: BaseException | None, traceback: TracebackType | None
    ) -> None:
        self.close()

    def __repr__(self) -> str:
        return f"<gabbro.Database {self.path!r}{' (closed)' if self.closed else ''}>"
