"""The file object that open returns for reading."""

import io
import operator
import sys
import threading
from contextlib import ExitStack
from typing import IO, Self

from ._errors import DataError
from ._file_objects import READ_SIZE, Wrapper
from ._source import Source

# A larger buffer is let go as soon as it has been read.
_MAX_IDLE_BUFFER = 16 * READ_SIZE


class Reader(Wrapper):
    """Decompresses a file. Threads take turns at it.

    A read that fails takes nothing, and so can be repeated. io.BufferedReader would drop what it
    had gathered. The exception is read() without a size, whose DataError carries the data.
    """

    mode = "rb"

    def __init__(self, file: IO[bytes], source: Source, owned: ExitStack) -> None:
        self._file, self._source, self._owned = file, source, owned
        self._lock = threading.RLock()
        # Once this is closed, it raises the ValueError for every call.
        self._buffer = io.BytesIO()
        self._buffer_size = 0
        self._offset_of_buffer = 0

    def _available(self) -> int:
        return self._buffer_size - self._buffer.tell()

    def _drop_what_was_read(self) -> None:
        if count := self._buffer.tell():
            self._buffer = io.BytesIO(self._buffer.read())
            self._buffer_size -= count
            self._offset_of_buffer += count

    def _decode_more(self) -> bytes:
        """Adds a piece to the buffer, and returns it. It is empty at the end of the file."""
        piece = self._source.next_piece()
        if piece:
            self._drop_what_was_read()
            if self._buffer_size == 0:
                self._buffer = io.BytesIO(piece)
            else:
                self._buffer.seek(0, io.SEEK_END)
                self._buffer.write(piece)
                self._buffer.seek(0)
            self._buffer_size += len(piece)
        self._source.is_mid_piece = False
        return piece

    def _fill(self, size: int) -> None:
        while self._available() < size and self._decode_more():
            pass

    def _take(self, size: int) -> bytes:
        data = self._buffer.read(size)
        if len(data) > _MAX_IDLE_BUFFER and self._available() < len(data):
            self._drop_what_was_read()
        return data

    def read(self, size: int | None = -1, /) -> bytes:
        size = _limit(size)
        with self._lock:
            try:
                self._fill(size)
            except BlockingIOError:
                if size == sys.maxsize:
                    raise
                # As with Python's own files, a non-blocking one gives what it has, or None.
                return self._take(size) or None  # type: ignore[return-value]
            except DataError as error:
                error.output = self._take(size) if size == sys.maxsize else b""
                raise
            return self._take(size)

    def read1(self, size: int | None = -1, /) -> bytes:
        size = _limit(size)
        with self._lock:
            self._fill(min(size, 1))
            return self._take(size)

    def peek(self, size: int = 0, /) -> bytes:
        """At least one byte, unless the file has ended. The position does not move."""
        with self._lock:
            self._fill(1)
            data = self._buffer.read(max(size, io.DEFAULT_BUFFER_SIZE))
            self._buffer.seek(-len(data), io.SEEK_CUR)
            return data

    def readline(self, size: int | None = -1, /) -> bytes:
        with self._lock:
            line = self._buffer.readline(size)
            if line.endswith(b"\n"):
                return line
            self._buffer.seek(-len(line), io.SEEK_CUR)
            while self._available() < _limit(size):
                piece = self._decode_more()
                if not piece or b"\n" in piece:
                    break
            return self._buffer.readline(size)

    def readlines(self, hint: int | None = -1, /) -> list[bytes]:
        lines: list[bytes] = []
        with self._lock:
            end = self.tell() + (_limit(hint) or sys.maxsize)
            if end >= sys.maxsize:
                return io.BytesIO(self.read()).readlines()
            self._fill(end - self.tell())
            while self.tell() < end and (line := self.readline()):
                lines.append(line)
        return lines

    def tell(self) -> int:
        with self._lock:
            return self._offset_of_buffer + self._buffer.tell()

    def seek(self, offset: int, whence: int = io.SEEK_SET, /) -> int:
        """Decodes up to the place. To go back far, it starts again from the beginning."""
        if whence not in (io.SEEK_SET, io.SEEK_CUR, io.SEEK_END):
            raise ValueError(f"invalid whence: {whence}")
        with self._lock:
            if whence == io.SEEK_END:
                self._skip_to(sys.maxsize)
            target = max(operator.index(offset) + (0 if whence == io.SEEK_SET else self.tell()), 0)
            if (target < self._offset_of_buffer or self._source.is_mid_piece) and not self.closed:
                self._source.rewind()
                self._buffer, self._buffer_size, self._offset_of_buffer = io.BytesIO(), 0, 0
            self._skip_to(target)
            return self.tell()

    def rewind(self) -> None:
        self.seek(0)

    def _skip_to(self, target: int) -> None:
        while True:
            self._buffer.seek(min(target - self._offset_of_buffer, self._buffer_size))
            if self.tell() == target or not self._decode_more():
                return

    @property
    def raw(self) -> Self:
        """For callers that expect an io.BufferedReader."""
        return self

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        """Whether it can go back. It can always go forwards."""
        return self._source.can_rewind()

    def close(self) -> None:
        with self._lock, self._owned:
            self._buffer.close()
            super().close()


def _limit(size: int | None) -> int:
    return sys.maxsize if size is None or size < 0 else operator.index(size)
