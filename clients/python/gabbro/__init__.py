"""Gabbro, an embedded transactional property-graph database.

with gabbro.open("shop.db") as db:
    db.execute("CREATE (:Account {id: $id})", {"id": 7})
    for row in db.execute("MATCH (a:Account) RETURN a.id AS id"):
        print(row["id"])
"""

from gabbro import _native
from gabbro._database import Database, Lag, open
from gabbro._display import Drawing
from gabbro._entities import Edge, Node, Path
from gabbro._errors import (
    BusyError,
    CancelledError,
    ConflictError,
    ConstraintError,
    DataError,
    Error,
    FencedError,
    OutOfMemoryError,
    QueryError,
    StorageError,
    UnavailableError,
    UncertainError,
    UsageError,
)
from gabbro._imports import Imported
from gabbro._result import Result
from gabbro._row import Row
from gabbro._times import DateTime, DistantTime, Duration, Time, TimeDelta
from gabbro._transaction import Transaction

__version__: str = _native.version

__all__ = [
    "BusyError",
    "CancelledError",
    "ConflictError",
    "ConstraintError",
    "DataError",
    "Database",
    "DateTime",
    "DistantTime",
    "Drawing",
    "Duration",
    "Edge",
    "Error",
    "FencedError",
    "Imported",
    "Lag",
    "Node",
    "OutOfMemoryError",
    "Path",
    "QueryError",
    "Result",
    "Row",
    "StorageError",
    "Time",
    "TimeDelta",
    "Transaction",
    "UnavailableError",
    "UncertainError",
    "UsageError",
    "open",
]

# Tracebacks and pickles then give the exceptions their public names.
for _exception in (Error, *Error.__subclasses__()):
    _exception.__module__ = __name__
