"""The numbers of the C API's enums, which no release changes."""

from typing import Final

# gb_type
DATE: Final = 4
TIMESTAMP: Final = 5
LOCAL_TIME: Final = 9
TIME: Final = 10
LOCAL_DATETIME: Final = 11
DATETIME: Final = 12
DURATION: Final = 13
ANY: Final = 14
NODE: Final = 16
EDGE: Final = 17
PATH: Final = 18

# gb_open_flags
OPEN_READ_ONLY: Final = 1 << 5
OPEN_RELAXED: Final = 1 << 7
OPEN_CREATE: Final = 1 << 10
OPEN_REPLICA: Final = 1 << 30

# gb_txn_flags
ISOLATIONS: Final = {"snapshot": 0, "read_committed": 1 << 0, "serializable": 1 << 1}
TXN_READ_ONLY: Final = 1 << 2

# gb_source_kind
SOURCE_NODES: Final = 0
SOURCE_EDGES: Final = 1
SOURCE_GRAPH: Final = 2

# gb_export_format
EXPORT_FORMATS: Final = {"csv": 0, "parquet": 1, "graphml": 2, "neo4j": 3}

# gb_change and gb_counter, in order
CHANGES: Final = (
    "nodes_created",
    "nodes_deleted",
    "edges_created",
    "edges_deleted",
    "properties_set",
    "labels_added",
    "labels_removed",
    "indexes_added",
    "indexes_removed",
)
COUNTERS: Final = (
    "commits",
    "conflicts",
    "syncs",
    "checkpoints",
    "cache_hits",
    "cache_misses",
    "cache_bytes",
    "memory_bytes",
    "disk_bytes",
    "lag_ms",
    "lag_messages",
)
