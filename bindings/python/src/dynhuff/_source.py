"""The decoded contents of a file, piece by piece."""

import io
import sys
from collections import deque
from collections.abc import Callable
from typing import IO

from . import _native
from ._errors import AMBIGUOUS_HEADER, DataError, TruncatedError
from ._types import ByteOptions
from ._wrapped import READ_SIZE, bytes_left, go_back, known_position, would_block


class Source:
    """The end of the file is never final: if the file grows, the next piece comes from there.

    Ctrl-C is noticed when a long call returns, and its result would be lost. So such calls are made
    by extend(map(...)), which stores the result first.
    """

    def __init__(self, file: IO[bytes], length: int | None, options: ByteOptions) -> None:
        self._file, self._length, self._options = file, length, options
        self._input_size: int | None = None
        self.pieces: deque[bytes | memoryview] = deque()
        """What has been decoded. The caller takes it from here."""
        self._bytes_read = 0
        self._restart()
        threads = self._decoder.threads()
        memory = options.get("memory") or sys.maxsize
        self.buffer_size = min(READ_SIZE, memory // 16)
        """A size for buffers that suits the limit for memory."""
        self._read_size = self.buffer_size if threads == 1 else threads * _native.PART_SIZE
        self._most_output = (8 if threads == 1 else 2) * self._read_size
        self._start = known_position(file)
        self.is_plain_file = self._start is not None
        """Whether it is known to be able to seek."""
        # Any other read may wait until it has its whole size. With threads, that is worth it,
        # unless the class has a read1 and so is meant for live data.
        returns_what_is_there = self.is_plain_file or isinstance(file, io.RawIOBase)
        self._may_wait = not returns_what_is_there and (
            threads == 1 or hasattr(type(file), "read1")
        )

    def _restart(self) -> None:
        self._decoder = _native.Decoder(
            self._length, self._input_size, self._options, skips_zero_tail=True
        )
        self._error: DataError | None = None
        self._has_ended = False
        # The input, for as long as its format is not known.
        self._header = b""
        # The input that waits to be decoded, with its earliest piece last.
        self._undecoded: list[bytes | memoryview] = []
        self.pieces.clear()

    def rewind(self) -> None:
        go_back(self._file, self._start, self._bytes_read)
        self._bytes_read = 0
        self._restart()

    def fill(self) -> bool:
        """Whether there is a piece. What was decoded before a fault comes before the error."""
        while True:
            while self.pieces and not self.pieces[0]:
                self.pieces.popleft()
            if self.pieces or self._has_ended:
                return bool(self.pieces)
            if self._error is not None:
                raise self._error.with_traceback(None)
            if self._undecoded or self._read():
                self._decode()
            elif self._decoder.format() == "dh" and not self._options.get("recover"):
                self._decoder.check_frame_is_whole()
                return False
            else:
                self._finish()

    def _read(self) -> bool:
        file, size = self._file, self._read_size
        if type(file) in (io.BufferedReader, io.BufferedRWPair):
            # This is Python's own read1. Only read tells "no data yet" from the end of the file.
            read1 = file.read1  # type: ignore[attr-defined]
            return self._read_with(read1, size) or (
                not file.isatty() and self._read_with(file.read, 1)
            )
        if self._may_wait:
            # No more than is sure to come, so that a flushed message is seen at once.
            size = min(size, self._decoder.bytes_expected())
        return self._read_with(file.read, size)

    def _read_with(self, read: Callable[[int], bytes | None], size: int) -> bool:
        results: list[bytes | None] = []
        try:
            results.extend(map(read, [size]))
        finally:
            if results and results[0]:
                self._undecoded += [results[0]]
                self._bytes_read += len(results[0])
        if results[0] is None:
            raise would_block()
        return bool(results[0])

    def _decode(self) -> None:
        data = memoryview(self._undecoded[-1])
        if (length := self._decoder.length_to_decode(data, self._most_output)) < len(data):
            self._undecoded[-1:] = [data[length:], data[:length]]
        if self._decoder.format() == "auto":
            self._header += self._undecoded[-1]
        try:
            self.pieces.extend(map(self._decoder.decode_all, map(list.pop, [self._undecoded])))
        except DataError as error:
            # The size is asked for only now, because to seek a wrapped pipe would drain it.
            is_size_wanted = error.status == AMBIGUOUS_HEADER and self._input_size is None
            if is_size_wanted and (left := bytes_left(self._file)) is not None:
                header, self._input_size = self._header, self._bytes_read + left
                self._restart()
                self._undecoded.append(header)
            else:
                self._stop_at(error)

    def _finish(self) -> None:
        """Raises TruncatedError if the file ends too early, and can still go on if it grows."""
        try:
            self.pieces.append(self._decoder.copy().finish())
            self._has_ended = True
        except DataError as error:
            if isinstance(error, TruncatedError) and not error.output:
                raise
            self._stop_at(error)

    def _stop_at(self, error: DataError) -> None:
        self.pieces.append(error.output)
        error.output, self._error = b"", error
