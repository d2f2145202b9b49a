"""The file object that open returns for reading."""

import io
import operator
import sys
import threading
from collections.abc import Callable
from contextlib import ExitStack
from typing import IO, Any, Self, TypeVar

from ._errors import DataError
from ._raw import RawReader
from ._source import Source
from ._wrapped import Wrapper, can_seek

_Buffer = io.BufferedReader
_Result = TypeVar("_Result", bytes, int)

# io.BufferedReader allocates all that it is asked for, however little there is.
_MAX_REQUEST = 1 << 24


class Reader(Wrapper):
    """Decompresses a file. As in gzip, an io.BufferedReader does the buffering.

    A read that fails takes nothing, and so can be repeated. The exception is read() without a size,
    whose DataError carries the data. Threads take turns.
    """

    mode = "rb"

    def __init__(self, file: IO[bytes], source: Source, owned: ExitStack) -> None:
        self._file, self._owned = file, owned
        self._lock = threading.RLock()
        self._raw, self._buffer_size = RawReader(source), source.buffer_size
        self._buffer = _Buffer(self._raw, self._buffer_size)

    def _call(self, method: Callable[[Any, Any], _Result], argument: int | None) -> _Result:
        """Calls a method of the buffer, and raises any failure that has cut its result short."""
        with self._lock:
            try:
                result = method(self._buffer, argument)
            except (TypeError, ValueError, OverflowError):
                raise  # The call was refused, and has not begun.
            except BaseException:
                self._raw.has_lost_data, self._raw.failure = True, None
                raise
            failure = self._raw.failure
            if failure is None:
                return result
            self._raw.failure = None
            if isinstance(failure, DataError):
                failure.output = b""
            if isinstance(result, bytes):
                is_to_the_end = method is _Buffer.read and argument == -1
                if isinstance(failure, BlockingIOError) and method is _read_up_to:
                    # As with Python's own files, a non-blocking one gives what it has, or None.
                    return result or None  # type: ignore[return-value]
                if isinstance(failure, DataError) and is_to_the_end:
                    failure.output = result
                else:
                    self._raw.put_back(result)
                    self._buffer.tell()  # The buffer remembers the raw position from this.
            raise failure

    def read(self, size: int | None = -1, /) -> bytes:
        if size is None or size < 0:
            return self._call(_Buffer.read, -1)
        return self._call(_read_up_to, size)

    def read1(self, size: int | None = -1, /) -> bytes:
        return self._call(_Buffer.read1, -1 if size is None else min(size, _MAX_REQUEST))

    def peek(self, size: int = 0, /) -> bytes:
        """At least one byte, unless the file has ended. The position does not move."""
        return self._call(_Buffer.peek, size)

    def readline(self, size: int | None = -1, /) -> bytes:
        return self._call(_Buffer.readline, size)

    def readlines(self, hint: int | None = -1, /) -> list[bytes]:
        is_unlimited = hint is None or hint <= 0
        data = self.read() if is_unlimited else self._call(_read_whole_lines, hint)
        return io.BytesIO(data).readlines()

    def tell(self) -> int:
        with self._lock:
            if self.closed:
                raise ValueError("tell on a closed file")
            return self._buffer.tell()

    def seek(self, offset: int, whence: int = io.SEEK_SET, /) -> int:
        """Decodes up to the place. To go back far, it starts again from the beginning."""
        if whence not in (io.SEEK_SET, io.SEEK_CUR, io.SEEK_END):
            raise ValueError(f"invalid whence: {whence}")
        with self._lock:
            if self._raw.has_lost_data and not self.closed:
                # A seek within the buffer would not get the data back.
                self._buffer.detach()
                self._buffer = _Buffer(self._raw, self._buffer_size)
            if whence == io.SEEK_END:
                self._call(_Buffer.seek, sys.maxsize)
            target = operator.index(offset) + (0 if whence == io.SEEK_SET else self.tell())
            return self._call(_Buffer.seek, min(max(target, 0), sys.maxsize))

    def rewind(self) -> None:
        self.seek(0)

    @property
    def raw(self) -> Self:
        """For callers that expect an io.BufferedReader."""
        return self

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        """Whether it can go back. It can always go forwards."""
        return can_seek(self._file)

    def close(self) -> None:
        with self._lock, self._owned:
            self._buffer.close()
            super().close()


def _read_up_to(buffer: io.BufferedIOBase, size: int) -> bytes:
    if size <= _MAX_REQUEST:
        return buffer.read(size)
    pieces = []
    while size > 0 and (piece := buffer.read(min(size, _MAX_REQUEST))):
        pieces.append(piece)
        size -= len(piece)
    return b"".join(pieces)


def _read_whole_lines(buffer: io.BufferedIOBase, least: int) -> bytes:
    return _read_up_to(buffer, least - 1) + buffer.readline()
