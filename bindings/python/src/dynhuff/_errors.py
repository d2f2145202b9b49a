"""Statuses as exceptions."""

import operator

from . import _library
from ._library import library


class Error(Exception):
    """Any error of dynhuff."""

    status: int | None = None
    """The DYNHUFF_ERROR_* number, if the C library reported it."""


class UsageError(Error, ValueError):
    """An option, an argument or the order of calls is wrong."""


class DataError(Error):
    """The input cannot be decoded."""

    output: bytes = b""
    """What the failing call had decoded. No checksum vouches for it."""


class TruncatedError(DataError, EOFError):
    """The input ends too early."""


class TrailingDataError(DataError):
    """Other bytes follow the compressed data. The output is complete and checked."""


def error_for(status: int, message: str = "", output: bytes = b"") -> Exception:
    """A decoder gives its own message only for a fault of the input."""
    is_data = bool(message) or status <= _library.ERROR_UNKNOWN_FORMAT
    message = message or library.dynhuff_status_message(status).decode()
    if status == _library.ERROR_OUT_OF_MEMORY:
        return MemoryError(message)
    error: Error = UsageError(message)
    if is_data or status == _library.ERROR_OUTPUT_LIMIT:
        kinds: dict[int, type[DataError]] = {
            _library.ERROR_TRUNCATED: TruncatedError,
            _library.ERROR_TRAILING_DATA: TrailingDataError,
        }
        error = kinds.get(status, DataError)(message)
        error.output = output
    error.status = status
    return error


def check(status: int) -> int:
    if status < 0:
        raise error_for(status)
    return status


def unsigned(name: str, value: int, bits: int) -> int:
    """Refuses what ctypes would cut short without a word."""
    number = operator.index(value)
    if not 0 <= number < 1 << bits:
        raise UsageError(f"{name} is out of range: {number}")
    return number
