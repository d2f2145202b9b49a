"""The decoded contents as a raw stream, for an io.BufferedReader to buffer."""

import errno
import io
from collections import deque
from typing import Any

from ._source import Source
from ._wrapped import READ_SIZE


class RawReader(io.RawIOBase):
    """If this raised an exception, the buffer would drop what it has gathered. So it reports the
    end of the file instead, and leaves the exception in failure.
    """

    def __init__(self, source: Source) -> None:
        self._source = source
        # Even in a pipe, the caller can seek back this far.
        self._history_wanted = 4 * (source.buffer_size if source.is_plain_file else READ_SIZE)
        self._position = 0
        self._history: deque[memoryview] = deque()
        self._history_size = 0
        self.failure: BaseException | None = None
        self.has_lost_data = False

    def _take(self, size: int) -> memoryview:
        """Up to size bytes. There are none at the end, or after a failure."""
        try:
            if self.has_lost_data:
                raise OSError(errno.EIO, "an earlier read was interrupted, and data was lost")
            if self.failure is not None or not self._source.fill():
                return memoryview(b"")
        except BaseException as error:
            self.failure = error
            return memoryview(b"")
        whole = memoryview(self._source.pieces[0])
        piece, self._source.pieces[0] = whole[:size], whole[size:]
        self._position += len(piece)
        self._history.append(piece)
        self._history_size += len(piece)
        while self._history_size - len(self._history[0]) >= self._history_wanted:
            self._history_size -= len(self._history.popleft())
        return piece

    def readinto(self, buffer: Any, /) -> int:
        piece = self._take(len(buffer))
        buffer[: len(piece)] = piece
        return len(piece)

    def readall(self) -> bytes:
        return b"".join(iter(lambda: self._take(1 << 30), b""))

    def put_back(self, data: bytes) -> None:
        """Takes back the last bytes that were read."""
        if len(data) <= self._history_size:
            self._go_back(len(data))
        else:
            self._source.pieces.appendleft(data)
            self._position -= len(data)
            self._forget_history()

    def _go_back(self, count: int) -> None:
        """It stays within the history."""
        self._position -= count
        self._history_size -= count
        while count > 0:
            piece = self._history.pop()
            if len(piece) > count:
                self._history.append(piece[:-count])
            self._source.pieces.appendleft(piece[-count:])
            count -= len(piece)

    def _forget_history(self) -> None:
        self._history.clear()
        self._history_size = 0

    def seek(self, target: int, whence: int = io.SEEK_SET, /) -> int:
        """The target counts from the start."""
        if self.has_lost_data or target < self._position - self._history_size:
            self._source.rewind()
            self._forget_history()
            self._position, self.has_lost_data = 0, False
        if target < self._position:
            self._go_back(self._position - target)
        while self._position < target and self._take(target - self._position):
            pass
        return self._position

    def tell(self) -> int:
        return self._position

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True
