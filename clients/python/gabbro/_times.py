"""Dates, times and durations between Python and the C API, with nothing lost either way.

A value becomes a plain object of `datetime` if that holds it exactly; an instance of a subclass if only a detail,
such as its nanoseconds, is left over; and a `Duration` or a `DistantTime` otherwise.
"""

import functools
import zoneinfo
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta, timezone, tzinfo
from typing import Any, ClassVar, SupportsIndex, TypeVar

from gabbro._constants import DATE, DATETIME, DURATION, LOCAL_DATETIME, LOCAL_TIME, TIME, TIMESTAMP

# The members of a gb_temporal: months, days, seconds, nanoseconds, offset_seconds and zone. For a date or a
# timestamp, `seconds` holds its milliseconds instead.
Parts = tuple[int, int, int, int, int, str | None]

# The extension converts dates and timestamps itself, with these.
UTC_EPOCH = datetime(1970, 1, 1, tzinfo=timezone.utc)
EPOCH_DATE = date(1970, 1, 1)
MILLISECOND = timedelta(milliseconds=1)

_EPOCH = datetime(1970, 1, 1)
_SECOND = timedelta(seconds=1)
_MICROSECOND = timedelta(microseconds=1)
_SECONDS_PER_DAY = 86_400
_MS_PER_DAY = 86_400_000
_BILLION = 1_000_000_000
_Self = TypeVar("_Self", bound="_Exact")


class _Exact:
    """Adds `nanosecond`, from 0 to 999, to a class of `datetime`. Arithmetic drops it, and comparisons count it."""

    _plain: ClassVar[Any]
    nanosecond: int = 0

    def __new__(cls: type[_Self], *arguments: Any, nanosecond: int = 0, **keywords: Any) -> _Self:
        if not 0 <= nanosecond <= 999:
            raise ValueError("nanosecond must be in 0..999")
        made: _Self = cls._plain.__new__(cls, *arguments, **keywords)
        made.nanosecond = nanosecond
        return made

    def _compare(self, name: str, other: object) -> Any:
        if self._plain.__eq__(self, other) is True:
            return getattr(self.nanosecond, name)(_nanosecond_of(other))
        return getattr(self._plain, name)(self, other)

    __eq__ = functools.partialmethod(_compare, "__eq__")
    __ne__ = functools.partialmethod(_compare, "__ne__")
    __lt__ = functools.partialmethod(_compare, "__lt__")
    __le__ = functools.partialmethod(_compare, "__le__")
    __gt__ = functools.partialmethod(_compare, "__gt__")
    __ge__ = functools.partialmethod(_compare, "__ge__")

    def __hash__(self) -> int:
        return int(self._plain.__hash__(self))

    def __reduce_ex__(self, protocol: SupportsIndex) -> tuple[Any, ...]:
        return *super().__reduce_ex__(protocol)[:2], vars(self)

    def __repr__(self) -> str:
        plain = super().__repr__()
        return f"{plain[:-1]}, nanosecond={self.nanosecond})" if self.nanosecond else plain


class DateTime(_Exact, datetime):
    """A `datetime` that also has `nanosecond`, from 0 to 999. Arithmetic drops it."""

    _plain = datetime


class Time(_Exact, time):
    """A `time` that also has `nanosecond`, from 0 to 999."""

    _plain = time


class TimeDelta(_Exact, timedelta):
    """A `timedelta` that also has `nanosecond`, from 0 to 999. Arithmetic drops it.

    One from a result remembers how many of its days were days, since Cypher tells P1DT12H from PT36H.
    """

    _plain = timedelta
    _whole_days: int | None = None


@dataclass(frozen=True, slots=True)
class Duration:
    """A duration in Cypher's own parts. Results have one where a `timedelta` cannot serve, as for months."""

    months: int = 0
    days: int = 0
    seconds: int = 0
    nanoseconds: int = 0


@dataclass(frozen=True, slots=True)
class DistantTime:
    """A date or datetime outside Python's years 1 to 9999. It can be compared, and passed back as a parameter."""

    text: str
    _type: int = field(repr=False)
    _parts: Parts = field(repr=False)

    def __str__(self) -> str:
        return self.text


@dataclass(frozen=True)
class _StoredZone(tzinfo):
    """A named zone that this machine does not know, or knows with another offset than the stored one."""

    key: str
    offset: timedelta

    def utcoffset(self, moment: datetime | None) -> timedelta:
        return self.offset

    def dst(self, moment: datetime | None) -> timedelta:
        return timedelta()

    def tzname(self, moment: datetime | None) -> str:
        return self.key

    def __reduce__(self) -> tuple[Any, ...]:
        return _StoredZone, (self.key, self.offset)


def _nanosecond_of(value: object) -> int:
    """pandas calls it `nanosecond` in a Timestamp, and `nanoseconds` in a Timedelta."""
    return int(getattr(value, "nanosecond", 0) or getattr(value, "nanoseconds", 0))


# ---- From the database ----


@functools.lru_cache(maxsize=1024)
def _zone_named(name: str) -> tzinfo | None:
    try:
        return zoneinfo.ZoneInfo(name)
    except (KeyError, ValueError, OSError):
        return None


def _in_zone(local: datetime, offset: timedelta, name: str | None) -> datetime:
    if name is None:
        return local.replace(tzinfo=timezone(offset))
    for fold in (0, 1):
        zoned = local.replace(tzinfo=_zone_named(name), fold=fold)
        if zoned.utcoffset() == offset:
            return zoned
    return local.replace(tzinfo=_StoredZone(name, offset))


def _decode_moment(kind: int, parts: Parts) -> date:
    _, _, seconds, nanoseconds, offset, zone = parts
    if kind == DATE:
        return date.fromordinal(_EPOCH.toordinal() + seconds // _MS_PER_DAY)
    if kind == TIMESTAMP:
        return (_EPOCH + timedelta(milliseconds=seconds)).replace(tzinfo=timezone.utc)
    moment = _EPOCH + timedelta(0, seconds + offset, nanoseconds // 1000)
    if kind == DATETIME:
        moment = _in_zone(moment, offset * _SECOND, zone)
    if nanoseconds % 1000:
        fields = (*moment.timetuple()[:6], moment.microsecond, moment.tzinfo)
        return DateTime(*fields, fold=moment.fold, nanosecond=nanoseconds % 1000)
    return moment


def _decode_distant(kind: int, parts: Parts) -> DistantTime:
    """The calendar repeats every 400 years, so the text is that of a near time with another year."""
    counts_ms = kind in (DATE, TIMESTAMP)
    if kind == DATE and parts[2] % _MS_PER_DAY:
        return DistantTime("a date more than 292 million years from 1970", kind, parts)
    cycles, near = divmod(parts[2], 146_097 * (_MS_PER_DAY if counts_ms else _SECONDS_PER_DAY))
    text = _decode_moment(kind, (0, 0, near, parts[3], parts[4], None)).isoformat()
    return DistantTime(f"{int(text[:4]) + 400 * cycles:+05d}{text[4:]}", kind, parts)


def _decode_duration(months: int, days: int, seconds: int, nanoseconds: int) -> timedelta | Duration:
    if months or abs(days + seconds // _SECONDS_PER_DAY) > timedelta.max.days:
        return Duration(months, days, seconds, nanoseconds)
    plain = timedelta(days, seconds, nanoseconds // 1000)
    if _encode_duration(plain)[1:4] == (days, seconds, nanoseconds):
        return plain
    exact = TimeDelta(days, seconds, nanoseconds // 1000, nanosecond=nanoseconds % 1000)
    exact._whole_days = days
    return exact


def decode_time(
    kind: int, months: int, days: int, seconds: int, nanoseconds: int, offset: int, zone: str | None
) -> object:
    """The Python object for a gb_type and its `Parts`."""
    if kind == DURATION:
        return _decode_duration(months, days, seconds, nanoseconds)
    if kind in (LOCAL_TIME, TIME):
        clock = (seconds // 3600, seconds // 60 % 60, seconds % 60, nanoseconds // 1000)
        held_in = timezone(offset * _SECOND) if kind == TIME else None
        return Time(*clock, held_in, nanosecond=nanoseconds % 1000) if nanoseconds % 1000 else time(*clock, held_in)
    try:
        return _decode_moment(kind, (months, days, seconds, nanoseconds, offset, zone))
    except (OverflowError, ValueError):
        return _decode_distant(kind, (months, days, seconds, nanoseconds, offset, zone))


# ---- To the database ----


def _offset_of(value: datetime | time) -> int | None:
    offset = value.utcoffset()
    if offset is None and value.tzinfo is not None:
        raise ValueError(f"{value!r} has a zone with no fixed offset, which a time with no date cannot use")
    if offset is not None and offset.microseconds:
        raise ValueError(f"{value!r} has an offset that is not whole seconds")
    return None if offset is None else offset // _SECOND


def _encode_clock(value: datetime | time) -> tuple[int, int]:
    return value.hour * 3600 + value.minute * 60 + value.second, value.microsecond * 1000 + _nanosecond_of(value)


def _encode_datetime(value: datetime) -> tuple[int, Parts]:
    seconds, nanoseconds = _encode_clock(value)
    seconds += (value.toordinal() - _EPOCH.toordinal()) * _SECONDS_PER_DAY
    offset = _offset_of(value)
    if offset is None:
        return LOCAL_DATETIME, (0, 0, seconds, nanoseconds, 0, None)
    zone = getattr(value.tzinfo, "key", None) or getattr(value.tzinfo, "zone", None)  # zoneinfo, then pytz
    if offset == 0 and zone is None and nanoseconds % 1_000_000 == 0:
        return TIMESTAMP, (0, 0, seconds * 1000 + nanoseconds // 1_000_000, 0, 0, None)
    return DATETIME, (0, 0, seconds - offset, nanoseconds, offset, zone)


def _encode_duration(value: timedelta) -> Parts:
    """Days and seconds get the same sign, so that minus one second is PT-1S, and not P-1DT23H59M59S."""
    total = (timedelta(value.days, value.seconds, value.microseconds) // _MICROSECOND) * 1000 + _nanosecond_of(
        value
    )
    days = getattr(value, "_whole_days", None)
    if days is None:
        days = abs(total) // (_SECONDS_PER_DAY * _BILLION) * (-1 if total < 0 else 1)
    seconds, nanoseconds = divmod(total - days * _SECONDS_PER_DAY * _BILLION, _BILLION)
    return 0, days, seconds, nanoseconds, 0, None


def encode_time(value: object) -> tuple[int, Parts] | None:
    """The gb_type and the `Parts` of a date, a time or a duration; None for any other object."""
    if isinstance(value, datetime):
        return _encode_datetime(value)
    if isinstance(value, date):
        return DATE, (0, 0, (value.toordinal() - _EPOCH.toordinal()) * _MS_PER_DAY, 0, 0, None)
    if isinstance(value, time):
        offset = _offset_of(value)
        return LOCAL_TIME if offset is None else TIME, (0, 0, *_encode_clock(value), offset or 0, None)
    if isinstance(value, timedelta):
        return DURATION, _encode_duration(value)
    if isinstance(value, Duration):
        carried, nanoseconds = divmod(value.nanoseconds, _BILLION)
        return DURATION, (value.months, value.days, value.seconds + carried, nanoseconds, 0, None)
    return (value._type, value._parts) if isinstance(value, DistantTime) else None
