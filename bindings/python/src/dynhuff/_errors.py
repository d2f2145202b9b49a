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
DATA_SKIPPED = -87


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
    dictionary_id: int | None = None
    """The id of the dictionary that the frame needs, if it needs one."""


class SkippedDataError(DataError):
    """With recover=True, all that could be read has been given, but the input was not sound."""

    skipped: Sequence[tuple[int, int]] = ()
    """The start and end of each range of the input that was skipped."""


class TruncatedError(DataError, EOFError):
    """The input ends too early."""


class TrailingDataError(DataError):
    """Other bytes follow the compressed data. The output is complete and checked."""


def error_for(
    status: int,
    message: str,
    output: bytes | None = None,
    dictionary_id: int | None = None,
    skipped: Sequence[tuple[int, int]] = (),
) -> Exception:
    """A decoder passes its output if the input is at fault, whatever the status."""
    if status == OUT_OF_MEMORY:
        return MemoryError(message)
    error: Error = UsageError(message)
    if output is not None or status <= UNKNOWN_FORMAT or status == OUTPUT_LIMIT:
        kinds = {
            TRUNCATED: TruncatedError,
            TRAILING_DATA: TrailingDataError,
            DATA_SKIPPED: SkippedDataError,
        }
        error = kinds.get(status, DataError)(message)
        error.output, error.dictionary_id = output or b"", dictionary_id
    if isinstance(error, SkippedDataError):
        error.skipped = skipped
    error.status = status
    return error


def in_range(name: str, value: SupportsIndex, most: int) -> int:
    number = operator.index(value)
    if not 0 <= number <= most:
        raise UsageError(f"{name} is out of range: {number}")
    return number
