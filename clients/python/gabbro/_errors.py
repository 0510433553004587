"""The exceptions, and which of them each status of the C API becomes."""


class Error(Exception):
    """The base of all Gabbro's exceptions.

    For a failed statement, `type` and `detail` are openCypher's names for the failure, such as "SyntaxError" and
    "UndefinedVariable". Otherwise they are empty.
    """

    type: str = ""
    detail: str = ""


class QueryError(Error):
    """The statement is wrong, or met a value that it cannot use. It changed nothing."""


class DataError(Error):
    """An import, a schema or a path is wrong: for instance a malformed file, or a database that is missing."""


class ConstraintError(Error):
    """The change would break a key, a unique index or another constraint. It was not made."""


class ConflictError(Error):
    """A concurrent commit invalidated the transaction, which wrote nothing. Run it again."""


class CancelledError(Error):
    """The work was stopped by its timeout, or because the database was closed. It changed nothing."""


class UsageError(Error):
    """The database is closed or read-only, the transaction has ended, or a forked child used either."""


class BusyError(Error):
    """Another process or `Database` has the database open for writing."""


class OutOfMemoryError(Error, MemoryError):
    """The work needs more than the memory budget, or than the machine has."""


class StorageError(Error):
    """A read or a write failed, or the stored data is damaged or is of a later release."""


class UnavailableError(Error):
    """Kafka cannot be reached, or a position did not arrive in time. Nothing was committed, so try again later."""


class UncertainError(Error):
    """Kafka did not confirm the commit in time, so it may or may not take effect. Look before you repeat it."""


class FencedError(Error):
    """Another writer has taken over the log. Nothing was committed, and this `Database` will never commit again."""


_NOT_FOUND, _DUPLICATE, _INVALID = 1, 3, 6
_BY_STATUS: dict[int, type[Error]] = {
    _NOT_FOUND: DataError,
    2: ConflictError,
    _DUPLICATE: DataError,
    4: ConstraintError,
    5: ConstraintError,
    _INVALID: DataError,
    7: UsageError,
    8: UsageError,
    9: BusyError,
    10: OutOfMemoryError,
    11: StorageError,
    12: StorageError,
    13: StorageError,
    14: CancelledError,
    15: UnavailableError,
    16: UncertainError,
    17: FencedError,
}
_OF_STATEMENTS = {**_BY_STATUS, _NOT_FOUND: QueryError, _DUPLICATE: ConstraintError, _INVALID: QueryError}


def make_error(status: int, message: str, cypher_type: str, detail: str) -> Error:
    """The exception for a gb_status. Only the failures of statements have a `cypher_type`."""
    error: Error = (_OF_STATEMENTS if cypher_type else _BY_STATUS).get(status, Error)(message)
    error.type, error.detail = cypher_type, detail
    return error
