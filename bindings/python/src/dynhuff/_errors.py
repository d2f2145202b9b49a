"""The exceptions. The native module raises them through error_for."""

import operator
from collections.abc import Sequence
from typing import SupportsIndex

# These are the numbers of DYNHUFF_ERROR_* in dynhuff.h.
OUT_OF_MEMORY = -2
OUT_OF_ORDER = -7
OUTPUT_LIMIT = -54
UNKNOWN_FORMAT = -70
TRUNCATED = -71
TRAILING_DATA = -74
AMBIGUOUS_HEADER = -80


class Error(Exception):
    """Any error of dynhuff."""

    status: int | None = None
    """The DYNHUFF_ERROR_* number of the C library, if it has one for this error."""


class UsageError(Error, ValueError):
    """An option, an argument or the order of calls is wrong."""


class DataError(Error):
    """The input cannot be decoded."""

    output: bytes = b""
    """The bytes that the failing call had decoded. No checksum vouches for them."""
    letters: Sequence[int] = ()
    """The letters that a failing call of Coder.decode_letters had decoded."""


class TruncatedError(DataError, EOFError):
    """The input ends too early."""


class TrailingDataError(DataError):
    """Other bytes follow the compressed data. The output is complete and checked."""


def error_for(status: int, message: str, output: bytes | None = None) -> Exception:
    """A decoder passes its output if the input is at fault, whatever the status."""
    if status == OUT_OF_MEMORY:
        return MemoryError(message)
    error: Error = UsageError(message)
    if output is not None or status <= UNKNOWN_FORMAT or status == OUTPUT_LIMIT:
        kinds = {TRUNCATED: TruncatedError, TRAILING_DATA: TrailingDataError}
        error = kinds.get(status, DataError)(message)
        error.output = output or b""
    error.status = status
    return error


def in_range(name: str, value: SupportsIndex, most: int) -> int:
    number = operator.index(value)
    if not 0 <= number <= most:
        raise UsageError(f"{name} is out of range: {number}")
    return number
